import xxhash from 'xxhash-wasm'
import { join, u16 } from './bytes.js'

const { h32Raw } = await xxhash()

const PROTOCOLS_WITH_PORTS = [6, 17, 132]
const EXTENSION_HEADERS = [0, 43, 60]
const MAX_EXTENSION_HEADERS = 8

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

function transportOf(packet) {
  const { bytes } = packet
  const { protocol, at, fragment } = packet.family === 4 ? afterIpv4(packet) : afterIpv6(packet)
  const hasPorts = PROTOCOLS_WITH_PORTS.includes(protocol) && !fragment && at + 4 <= bytes.length
  return {
    protocol,
    sourcePort: hasPorts ? bytes.readUInt16BE(at) : 0,
    destinationPort: hasPorts ? bytes.readUInt16BE(at + 2) : 0,
  }
}

function afterIpv4({ bytes, headerLength }) {
  const moreFragmentsAndOffset = bytes.readUInt16BE(6) & 0x3fff
  return { protocol: bytes[9], at: headerLength, fragment: moreFragmentsAndOffset !== 0 }
}

function afterIpv6({ bytes, headerLength }) {
  let protocol = bytes[6]
  let at = headerLength
  for (let stepped = 0; stepped < MAX_EXTENSION_HEADERS; stepped++) {
    if (!EXTENSION_HEADERS.includes(protocol) || at + 2 > bytes.length) break
    protocol = bytes[at]
    at += (bytes[at + 1] + 1) * 8
  }
  return { protocol, at, fragment: protocol === 44 }
}
