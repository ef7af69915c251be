// Builds the bytes that go before a packet.
import { GROUP_TYPES, type GroupType } from '../config/model.js'
import { SLOT_LABELS } from '../kernel/layout.js'
import { type Address, addressBytes, type Family, familyOf } from '../net/address.js'
import {
  encoded,
  ETHERNET,
  ETHERTYPE,
  GRE,
  IPV4,
  IPV6,
  LABEL,
  labelWord,
  PROTOCOL,
  VLAN,
} from '../net/headers.js'
import { type Mac, macBytes } from '../net/mac.js'
import type { Template } from '../tables/header-table.js'
import type { Path } from './resolver.js'

/** What an entry adds to a packet, whichever way it leaves. */
export interface Encapsulation {
  readonly type: GroupType
  readonly source: Address
  readonly destination: Address
  readonly ttl: number
  readonly tos: number | undefined
  /** Up to `SLOT_LABELS` come from the slot, and then only their number matters here. */
  readonly labels: readonly number[]
}

const ETHERTYPE_OF: Record<Family, number> = { 4: ETHERTYPE.ipv4, 6: ETHERTYPE.ipv6 }

/** A header, and the ethertype that announces it. */
interface Layers {
  readonly parts: Buffer[]
  readonly type: number
}

function pushLabels(inner: Layers, labels: readonly number[], ttl: number): Layers {
  if (labels.length === 0) return inner
  const words = labels.map((label, at) => {
    const isBottom = at === labels.length - 1 && inner.type !== ETHERTYPE.mpls
    return encoded(LABEL, labelWord(label, isBottom, ttl))
  })
  return { parts: [...words, ...inner.parts], type: ETHERTYPE.mpls }
}

function outerIp({ source, destination, ttl, tos = 0 }: Encapsulation, protocol: number): Buffer {
  const shared = {
    length: 0,
    ttl,
    protocol,
    source: Buffer.from(addressBytes(source)),
    destination: Buffer.from(addressBytes(destination)),
  }
  return familyOf(destination) === 4
    ? encoded(IPV4, { ...shared, versionAndLength: 0x45, tos, id: 0, fragment: 0, checksum: 0 })
    : encoded(IPV6, { ...shared, versionClassAndFlow: 0x60000000 | (tos << 20) })
}

function pushTunnel(inner: Layers, encapsulation: Encapsulation): Layers {
  const type = ETHERTYPE_OF[familyOf(encapsulation.destination)]
  if (encapsulation.type === 'ip-in-ip') {
    return {
      parts: [outerIp(encapsulation, inner.type === ETHERTYPE.ipv4 ? PROTOCOL.ipv4 : PROTOCOL.ipv6)],
      type,
    }
  }
  const gre = encoded(GRE, { flags: 0, type: inner.type })
  return { parts: [outerIp(encapsulation, PROTOCOL.gre), gre, ...inner.parts], type }
}

function linkHeader({ port }: Path, destinationMac: Mac, type: number): Buffer {
  const macs = { destination: Buffer.from(macBytes(destinationMac)), source: Buffer.from(macBytes(port.mac)) }
  if (port.vlan === undefined) return encoded(ETHERNET, { ...macs, type })
  return Buffer.concat([
    encoded(ETHERNET, { ...macs, type: ETHERTYPE.vlan }),
    encoded(VLAN, { tag: port.vlan, type }),
  ])
}

/** The header for packets of one family. A plain route has no encapsulation. */
export function buildTemplate(
  encapsulation: Encapsulation | undefined,
  path: Path,
  destinationMac: Mac,
  family: Family,
): Template {
  let layers: Layers = { parts: [], type: ETHERTYPE_OF[family] }
  const labels = encapsulation?.labels ?? []
  const tunnel = encapsulation && GROUP_TYPES[encapsulation.type].outerIp ? encapsulation : undefined
  if (encapsulation) layers = pushLabels(layers, labels, encapsulation.ttl)
  if (tunnel) layers = pushTunnel(layers, tunnel)

  const link = linkHeader(path, destinationMac, layers.type)
  return {
    bytes: Buffer.concat([link, ...layers.parts]),
    linkLength: link.length,
    outer: tunnel && {
      family: familyOf(tunnel.destination),
      at: link.length,
      takesTos: tunnel.tos === undefined,
    },
    slotLabels: labels.length <= SLOT_LABELS ? labels.length : 0,
  }
}
