import fc from 'fast-check'
import ipaddr from 'ipaddr.js'
import {
  oneOf,
  between,
  mostly,
  oneIn,
  listOf,
  record,
  SERVICES,
  BITS,
  ofEitherFamily,
  nextHop,
} from './arbitraries.js'
import { ethernet, filler, ipFrame, tcp, udp } from './packets.js'

const SPECIAL_DESTINATIONS = {
  4: [
    ...['224.0.0.0', '239.255.255.255', '255.255.255.255', '0.255.255.255', '127.0.0.1', '169.254.0.1'],
    ...['223.255.255.255', '240.0.0.0', '255.255.255.254', '1.0.0.0', '169.255.0.0', '10.0.1.255'],
  ],
  6: ['ff02::1', '::', '::1', 'fe80::1', 'febf::1', '::2', '1::1', 'fec0::1', 'fe7f::1', '::ffff:7f00:1'],
}

const byte = between(0, 255)
const u16 = between(0, 0xffff)

function flipBit(address, bit) {
  const bytes = ipaddr.parse(address).toByteArray()
  bytes[bit >> 3] ^= 0x80 >> (bit & 7)
  return ipaddr.fromByteArray(bytes).toString()
}

/** A service's address, or one that leaves it at some bit and so falls to a shorter prefix. */
function nearService(family) {
  const service = oneOf(...SERVICES[family])
  const near = fc.tuple(service, between(0, BITS[family] - 1)).map(([address, bit]) => flipBit(address, bit))
  return fc.oneof(service, near)
}

const ipv4Only = {
  id: u16,
  // DF, more fragments, an offset, and the reserved bit.
  fragment: mostly(oneOf(0, 0x4000), oneOf(0x2000, 0x0001, 0x1000, 0x6010, 0x8000), 5),
  options: mostly(fc.constant(0), between(1, 10), 5).map((count) => filler(4 * count)),
  checksum: oneIn(15, oneOf(0, 0xffff, 0x1234)),
}

const extension = record({ type: mostly(oneOf(0, 43, 60), oneOf(44, 51)), size: oneOf(8, 8, 16) })
const ipv6Only = {
  flowLabel: between(0, 0xfffff),
  extensions: mostly(fc.constant([]), listOf(extension, 1, 10), 3),
}

const segment = record({
  makeSegment: oneOf(udp, tcp),
  sourcePort: u16,
  destinationPort: u16,
  size: mostly(between(0, 60), between(1380, 1480), 12),
  keep: oneIn(12, between(0, 5)),
}).map(({ makeSegment, size, keep, ...ports }) =>
  makeSegment({ ...ports, payload: filler(size) }).subarray(0, keep),
)

const ipFrameOf = (family) =>
  record({
    tags: mostly(fc.constant([]), listOf(oneOf(0x8100, 0x88a8, 0x9100), 1, 3), 5),
    source: nearService(family),
    destination: mostly(
      nearService(family),
      mostly(nextHop(family), oneOf(...SPECIAL_DESTINATIONS[family]), 2),
      4,
    ),
    protocol: mostly(oneOf(17, 6, 132), oneOf(0, 1, 44, 47, 59), 4),
    ttl: mostly(between(3, 255), oneOf(0, 1, 2), 15),
    tos: byte,
    length: oneIn(10, mostly(fc.constant(0), between(1, 90), 1)),
    payload: segment,
    ...(family === 4 ? ipv4Only : ipv6Only),
  }).map(ipFrame)

const otherFrame = oneOf(0x0806, 0x8847, 0x8864, 0x0026).map((ethertype) =>
  ethernet({ ethertype, payload: filler(46) }),
)

const damage = record({
  trailer: oneIn(4, between(1, 24)),
  mutations: oneIn(12, listOf(fc.tuple(between(12, 70), byte), 1, 3)),
  endsAt: oneIn(25, between(0, 70)),
  snapLength: oneIn(7, between(0, 110)),
  // With offload, wire lengths about the most that an IP header can state.
  hugeLength: oneIn(15, between(65480, 65620)),
})

function applyDamage([intact, { trailer = 0, mutations = [], endsAt, snapLength, hugeLength }]) {
  const sent = Buffer.concat([intact, Buffer.alloc(trailer, 0xee)]).subarray(0, endsAt)
  for (const [at, value] of mutations) if (at < sent.length) sent[at] = value
  return { frame: sent.subarray(0, snapLength), wireLength: hugeLength ?? sent.length }
}

/** { frame, wireLength }: an Ethernet frame as captured, most often a good one that meets a route. */
export const packets = fc.tuple(mostly(ofEitherFamily(ipFrameOf), otherFrame, 40), damage).map(applyDamage)
