// Finds the input that each observed packet came from, in any order: first those whose forwarded part is
// exactly right, and then by less and less of it, so that a damaged packet is called wrong and not extra.
import { IdTable } from '../base/id-table.js'
import { Reason } from '../kernel/layout.js'
import type { Expected } from './expected.js'
import type { PacketStore } from './store.js'
import { Walk } from './walk.js'

const enum By {
  Everything,
  /** All but the first three words, which hold the TTL, the TOS and the checksum. */
  AddressesAndData,
  /** The addresses, the IPv4 ID and the first word of the transport header. */
  Flow,
  Data,
}
const ROUNDS = [By.Everything, By.AddressesAndData, By.Flow, By.Data]

export interface Pairing {
  /** For each observed packet, its input or -1, and where in it that input starts. */
  readonly inputs: Int32Array
  readonly starts: Uint32Array
  readonly isTaken: Uint8Array
}

class Key {
  high = 0
  low = 0

  /** `most` is how much of a packet is there in both captures. `head` stands in for its first three words. */
  of(by: By, frame: Buffer, start: number, length: number, most: number, head?: Int32Array): this {
    const isIpv6 = frame[start] >> 4 === 6
    const headerEnd = start + (isIpv6 ? 40 : 20)
    const end = Math.min(start + Math.min(length, most), frame.length)
    this.high = this.low = by
    if (by === By.Everything && start + 12 <= end) {
      for (let word = 0; word < 3; word++) this.#add(head ? head[word] : frame.readInt32LE(start + 4 * word))
    }
    if (by === By.Flow && !isIpv6) this.#addBytes(frame, start + 4, Math.min(start + 6, end))
    this.#addBytes(
      frame,
      by === By.Data ? headerEnd : start + 12,
      by === By.Flow ? Math.min(headerEnd + 4, end) : end,
    )
    this.#add(0x5bd1e995)
    return this
  }

  #addBytes(frame: Buffer, from: number, to: number): void {
    let at = from
    for (; at + 4 <= to; at += 4)
      this.#add(frame[at] | (frame[at + 1] << 8) | (frame[at + 2] << 16) | (frame[at + 3] << 24))
    for (; at < to; at++) this.#add(frame[at])
  }

  #add(word: number): void {
    const high = Math.imul(this.high ^ word, 0x9e3779b1)
    const low = Math.imul(this.low + word + 1, 0x85ebca77)
    this.high = high ^ (high >>> 15)
    this.low = low ^ (low >>> 13)
  }
}

/** The length that the header at `start` states; for a label, all that is left. */
function statedLength(frame: Buffer, start: number): number {
  const version = start + 6 <= frame.length ? frame[start] >> 4 : 0
  if (version === 4) return frame.readUInt16BE(start + 2)
  return version === 6 ? 40 + frame.readUInt16BE(start + 4) : frame.length - start
}

/** If a snap length cut any packet, only as much of each as all have can be matched on. */
function commonLength({ engine, input, starts, lengths }: Expected, observed: PacketStore): number {
  let most = Infinity
  for (let packet = 0; packet < input.count; packet++) {
    const captured = input.capturedLength(packet) - starts[packet]
    if (captured < lengths[packet]) most = Math.min(most, captured)
  }
  const walk = new Walk(engine)
  for (let packet = 0; packet < observed.count; packet++) {
    if (observed.capturedLength(packet) === observed.wireLength(packet)) continue
    const frame = observed.frame(packet)
    const start = walk.over(frame).starts.findLast((at) => at + 20 <= frame.length)
    if (start !== undefined) most = Math.min(most, frame.length - start)
  }
  return most
}

function pairBy(
  by: By,
  expected: Expected,
  observed: PacketStore,
  most: number,
  { inputs, starts, isTaken }: Pairing,
): void {
  // Inputs with one key form a queue: earliest first, and those that should drop last.
  const firsts = new IdTable(isTaken.reduce((left, taken) => left - taken, isTaken.length))
  const nexts = new Int32Array(isTaken.length)
  const key = new Key()
  const head = new Int32Array(3)
  for (const shouldDrop of by === By.AddressesAndData ? [true, false] : [false]) {
    for (let packet = isTaken.length - 1; packet >= 0; packet--) {
      if (
        isTaken[packet] ||
        expected.lengths[packet] === 0 ||
        (expected.reasons[packet] !== Reason.None) !== shouldDrop
      )
        continue
      for (let word = 0; word < 3; word++) head[word] = expected.heads[3 * packet + word]
      const { high, low } = key.of(
        by,
        expected.input.frame(packet),
        expected.starts[packet],
        expected.lengths[packet],
        most,
        head,
      )
      nexts[packet] = firsts.get(high, low) || -1
      firsts.set(high, low, packet + 1)
    }
  }

  const walk = new Walk(expected.engine)
  inputs.forEach((paired, packet) => {
    if (paired >= 0) return
    const frame = observed.frame(packet)
    for (const start of walk.over(frame).starts) {
      const { high, low } = key.of(by, frame, start, statedLength(frame, start), most)
      const input = firsts.get(high, low) - 1
      if (input < 0) continue
      firsts.set(high, low, nexts[input])
      inputs[packet] = input
      starts[packet] = start
      isTaken[input] = 1
      return
    }
  })
}

export function pair(expected: Expected, observed: PacketStore): Pairing {
  const count = observed.count
  const pairing = {
    inputs: new Int32Array(count).fill(-1),
    starts: new Uint32Array(count),
    isTaken: new Uint8Array(expected.reasons.length),
  }
  const most = commonLength(expected, observed)
  for (const by of ROUNDS) {
    if (pairing.inputs.includes(-1)) pairBy(by, expected, observed, most, pairing)
  }
  return pairing
}
