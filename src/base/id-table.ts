const CELL = 3

/** A table from well-mixed 64-bit ids to numbers, in which 0 is no entry. Per packet, a Map would cost too much. */
export class IdTable {
  size = 0
  #cells: Int32Array
  #mask: number

  /** Room for `expected` entries saves growing. */
  constructor(expected: number = 0) {
    this.#mask = 2 ** Math.ceil(Math.log2(2 * expected + 1024)) - 1
    this.#cells = new Int32Array(CELL * (this.#mask + 1))
  }

  get(high: number, low: number): number {
    return this.#cells[this.#find(high, low) + 2]
  }

  set(high: number, low: number, value: number): void {
    const at = this.#find(high, low)
    if (this.#cells[at + 2] === 0) this.size++
    this.#cells[at] = high
    this.#cells[at + 1] = low
    this.#cells[at + 2] = value
    if (2 * this.size > this.#mask) this.keepOnly(() => true, 4)
  }

  /** Rebuilds the table, `growth` times as large, with the entries that pass. */
  keepOnly(passes: (high: number, value: number) => boolean, growth: number = 1): void {
    const old = this.#cells
    this.#cells = new Int32Array(old.length * growth)
    this.#mask = this.#cells.length / CELL - 1
    this.size = 0
    for (let at = 0; at < old.length; at += CELL) {
      if (old[at + 2] !== 0 && passes(old[at], old[at + 2])) this.set(old[at], old[at + 1], old[at + 2])
    }
  }

  forEach(visit: (value: number) => void): void {
    for (let at = 2; at < this.#cells.length; at += CELL) {
      if (this.#cells[at] !== 0) visit(this.#cells[at])
    }
  }

  #find(high: number, low: number): number {
    const cells = this.#cells
    for (let cell = low & this.#mask; ; cell = (cell + 1) & this.#mask) {
      const at = CELL * cell
      if (cells[at + 2] === 0 || (cells[at] === high && cells[at + 1] === low)) return at
    }
  }
}
