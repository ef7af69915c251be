// Wraps a packet one header at a time. A payload is { kind, bytes, length }, where `bytes` is what
// was captured and `length` is the true length.
import { familyOf } from './address.js'
import { join, u16, u32, writeChecksum } from './bytes.js'
import { ETHERTYPES } from './link.js'

/** The headers of each type of group, innermost first. */
export const GROUP_TYPES = {
  ip: [],
  'ip-in-ip': ['outer-ip'],
  gre: ['gre', 'outer-ip'],
  mpls: ['labels'],
  'mpls-over-gre': ['labels', 'gre', 'outer-ip'],
}

const HEADERS = { labels: pushLabels, gre: pushGre, 'outer-ip': pushOuterIp }

const PROTOCOLS = { ipv4: 4, ipv6: 41, gre: 47 }

export function encapsulate(packet, group, entry) {
  const push = (payload, header) => HEADERS[header](payload, { packet, group, entry })
  return GROUP_TYPES[group.type].reduce(push, packet)
}

function prepend(kind, header, payload) {
  return { kind, bytes: join(header, payload.bytes), length: header.length + payload.length }
}

function pushLabels(payload, { group, entry }) {
  const stack = entry.labels.flatMap((label, position) => {
    const bottom = position === entry.labels.length - 1 ? 1 : 0
    return u32((label << 12) | (bottom << 8) | group.ttl)
  })
  return prepend('mpls', stack, payload)
}

function pushGre(payload) {
  return prepend('gre', [0, 0, ...u16(ETHERTYPES[payload.kind])], payload)
}

function pushOuterIp(payload, { packet, group, entry }) {
  const tos = group.tos ?? packet.tos
  const protocol = PROTOCOLS[payload.kind]
  const addresses = join(entry.source.toByteArray(), entry.destination.toByteArray())
  if (familyOf(entry.destination) === 6) {
    const header = join(u32((6 << 28) | (tos << 20)), u16(payload.length), [protocol, group.ttl], addresses)
    return prepend('ipv6', header, payload)
  }
  const [id, checksum] = [u16(0), u16(0)]
  const flags = u16(packet.dontFragment ? 0x4000 : 0)
  const header = join(
    [0x45, tos],
    u16(20 + payload.length),
    id,
    flags,
    [group.ttl, protocol],
    checksum,
    addresses,
  )
  writeChecksum(header)
  return prepend('ipv4', header, payload)
}
