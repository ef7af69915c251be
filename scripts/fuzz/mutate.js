// Seeded ways to damage bytes and text.
import { seededRandom } from '../../bench/support/workload.js'

const EDGE_WORDS = [
  0, 1, 3, 4, 12, 28, 32, 0xffff, 262144, 262145, 0x100004, 0x7fffffff, 0xfffffffc, 0x0a0d0d0a,
]
const ODD_WORDS = [
  ...[
    '',
    'no',
    'default',
    '0',
    '255',
    '256',
    '65536',
    '4294967296',
    '-1',
    '1e3',
    '0.0.0.0/0',
    '::/0',
    '::',
    'EOF',
    '!',
  ],
  ...[
    '10.1',
    '1.2.3.4%',
    '__proto__',
    'constructor',
    'Et1-99',
    'Et1.',
    '\x1b[2J',
    '\0',
    '\ud800',
    'sw#',
    '{',
    'null',
    '[]',
  ],
]

export class Mutator {
  constructor(seed) {
    this.next = seededRandom(seed)
  }

  below(limit) {
    return this.next() % Math.max(limit, 1)
  }

  pick(list) {
    return list[this.below(list.length)]
  }

  bytes(original) {
    let bytes = Buffer.from(original)
    for (let left = 1 + this.below(4); left > 0 && bytes.length > 4; left--) {
      const at = this.below(bytes.length - 4)
      const change = this.below(8)
      if (change < 3) bytes[at] = this.next()
      else if (change === 3) bytes.writeUInt32LE(this.pick(EDGE_WORDS), at & ~3)
      else if (change === 4) bytes.writeUInt32BE(this.pick(EDGE_WORDS), at & ~3)
      else if (change === 5) bytes[at] ^= 1 << this.below(8)
      else if (change === 6) bytes = bytes.subarray(0, at)
      else bytes = Buffer.concat([bytes.subarray(0, at & ~3), bytes.subarray(this.below(bytes.length) & ~3)])
    }
    return bytes
  }

  /** New words and lines come from `donor`, so that many results still parse. */
  text(original, donor) {
    const lines = original.split('\n')
    const donorLines = donor.split('\n')
    for (let left = 1 + this.below(4); left > 0; left--) {
      const at = this.below(lines.length)
      const change = this.below(6)
      if (change === 0) lines.splice(at, 0, this.pick(donorLines))
      else if (change === 1) lines.splice(at, 0, `no ${this.pick(lines).trim()}`)
      else if (change === 2) lines[at] = lines[at].slice(this.below(4), this.below(2 * lines[at].length))
      else if (change === 3) lines[at] = ''
      else {
        const words = lines[at].split(' ')
        const word = change === 4 ? this.pick(ODD_WORDS) : this.pick(this.pick(donorLines).split(' '))
        lines[at] = words.toSpliced(this.below(words.length), this.below(2), word).join(' ')
      }
    }
    return lines.join('\n')
  }
}
