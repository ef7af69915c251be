import { FecTable } from './fec-table.js'
import { Heap } from './heap.js'
import { PortTable } from './port-table.js'

/** What the compiler writes and the kernel reads. */
export class Tables {
  readonly heap = new Heap()
  readonly fecs = new FecTable(this.heap)
  readonly ports = new PortTable(this.heap)
}
