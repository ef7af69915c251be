// The first stage: check each packet, hash its flow, and point it at the root of a trie.
import { Described } from '../capture/batch'
import { loadBig16 } from './bytes'
import { parseIpv4 } from './ipv4'
import { parseIpv6 } from './ipv6'
import { Counter, Decision, Lane, Reason, Trie } from './layout'
import { ETHERNET, ETHERNET_HEADER, Ethertype, findPayload, payloadOffset, payloadType } from './link'

// @inline
function parsePayload(
  decision: usize,
  type: u32,
  packet: usize,
  captured: u32,
  wire: u32,
  ingress: usize,
): u32 {
  store<usize>(decision, packet, Decision.Packet)
  if (type === Ethertype.Ipv4) return parseIpv4(decision, packet, captured, wire, ingress)
  if (type === Ethertype.Ipv6) return parseIpv6(decision, packet, captured, wire, ingress)
  return type === Ethertype.Mpls || type === Ethertype.MplsMulticast ? Reason.NoLabel : Reason.NotIp
}

// @inline
function parseFrame(decision: usize, described: usize, input: usize, ingress: usize): u32 {
  const frame = input + load<usize>(described, Described.Frame * 4)
  const captured = load<u32>(described, Described.CapturedLength * 4)
  const wire = max(load<u32>(described, Described.WireLength * 4), captured)
  const link = u32(load<u16>(described, Described.Link * 4))

  let offset: u32 = ETHERNET_HEADER
  let type = loadBig16(frame + 12)
  const isPlain =
    link === ETHERNET && captured >= offset && (type === Ethertype.Ipv4 || type === Ethertype.Ipv6)
  if (!isPlain) {
    const reason = findPayload(link, frame, captured, wire)
    if (reason !== Reason.None) return reason
    offset = payloadOffset
    type = payloadType
  }
  return parsePayload(decision, type, frame + offset, captured - offset, wire - offset, ingress)
}

/** An expired packet is still looked up, because a missing route is the earlier reason. */
// @inline
function rootEntry(decision: usize, reason: u32, lane: usize, ingress: usize): usize {
  if (reason !== Reason.None && reason !== Reason.TtlExpired) return lane + Lane.NoEntry
  const root = load<usize>(ingress + load<u8>(decision, Decision.Family), Trie.Root)
  return root + (loadBig16(load<usize>(decision, Decision.Destination)) << 2)
}

export function parse(lane: usize, ingress: usize, input: usize, batch: usize, count: u32): void {
  let octets: u64 = 0
  let described = batch
  const end = lane + Lane.Decisions + count * Decision.Bytes
  for (let decision = lane + Lane.Decisions; decision < end; decision += Decision.Bytes) {
    const reason = parseFrame(decision, described, input, ingress)
    store<u8>(decision, reason, Decision.Reason)
    store<usize>(decision, rootEntry(decision, reason, lane, ingress), Decision.Leaf)
    octets += u64(load<u32>(described, Described.WireLength * 4))
    described += Described.Words * 4
  }
  const received = lane + Lane.Received
  store<u64>(received, load<u64>(received, Counter.Packets) + u64(count), Counter.Packets)
  store<u64>(received, load<u64>(received, Counter.Octets) + octets, Counter.Octets)
}
