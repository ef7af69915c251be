// A veth has no hardware to finish the checksums that its sender left to hardware, so we do.
import { addWords, checksumOf } from '../net/checksum.js'
import { ETHERTYPE, IPV4, IPV6, PROTOCOL } from '../net/headers.js'
import type { Envelope } from './frames.js'

const CHECKSUM_AT: Readonly<Record<number, number | undefined>> = { [PROTOCOL.tcp]: 16, [PROTOCOL.udp]: 6 }
const MORE_FRAGMENTS_AND_OFFSET = 0x3fff

interface Segment {
  readonly protocol: number
  readonly source: Buffer
  readonly destination: Buffer
  readonly start: number
  readonly end: number
}

function segmentOf({ type, payload }: Envelope): Segment | undefined {
  if (type === ETHERTYPE.ipv6 && payload.length >= IPV6.span) {
    const { protocol, source, destination, length } = IPV6.decode(payload)
    return { protocol, source, destination, start: IPV6.span, end: IPV6.span + length }
  }
  if (type !== ETHERTYPE.ipv4 || payload.length < IPV4.span) return undefined
  const { protocol, source, destination, length, fragment, versionAndLength } = IPV4.decode(payload)
  if (fragment & MORE_FRAGMENTS_AND_OFFSET) return undefined
  return { protocol, source, destination, start: (versionAndLength & 0xf) * 4, end: length }
}

/** An unfinished checksum is the sum of the pseudo-header alone. Any other, right or wrong, is left as it is. */
export function finishChecksum(envelope: Envelope): void {
  const segment = segmentOf(envelope)
  const offset = segment && CHECKSUM_AT[segment.protocol]
  if (!segment || offset === undefined) return
  const { payload } = envelope
  const { protocol, source, destination, start, end } = segment
  const at = start + offset
  if (at + 2 > end || end > payload.length) return

  const pseudoHeader = addWords(addWords(protocol + end - start, source), destination)
  if (payload.readUInt16BE(at) !== 0xffff - checksumOf(pseudoHeader)) return
  const checksum = checksumOf(addWords(0, payload, start, end))
  // In UDP, 0 would mean that there is none.
  payload.writeUInt16BE(checksum === 0 && protocol === PROTOCOL.udp ? 0xffff : checksum, at)
}
