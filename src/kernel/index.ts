// The only forwarder. It has no heap and no static data, so any number of threads can run it on one memory.
// `// @inline` above a function becomes AssemblyScript's decorator in the build; TypeScript's tools refuse it.
import { lookUp } from './lookup'
import { parse } from './parse'
import { selectSlots } from './select'

export { emit, emitInPlace } from './emit'
export { readsLink } from './link'

/** Fills a decision for each packet of the batch, whose frames lie at offsets from `input`. */
export function decide(lane: usize, ingress: usize, input: usize, batch: usize, count: u32): void {
  parse(lane, ingress, input, batch, count)
  lookUp(lane, count)
  selectSlots(lane, ingress, count)
}
