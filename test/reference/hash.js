import xxhash from 'xxhash-wasm'
import { join, u16 } from './bytes.js'
import { transportOf } from './transport.js'

const { h32Raw } = await xxhash()

/** XXH32 of the flow, with every field that is not in `fields` zeroed. No list means all of them. */
export function flowHash(packet, { seed, fields }) {
  const { protocol, sourcePort, destinationPort } = transportOf(packet)
  const key = {
    'source-ip': packet.source.toByteArray(),
    'destination-ip': packet.destination.toByteArray(),
    'source-port': u16(sourcePort),
    'destination-port': u16(destinationPort),
    protocol: [protocol],
  }
  const counts = (field) => fields === undefined || fields.includes(field)
  const parts = Object.entries(key).map(([field, bytes]) => (counts(field) ? bytes : bytes.fill(0)))
  return h32Raw(join(...parts), seed) >>> 0
}
