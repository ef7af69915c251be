// Tunnels and label stacks piled up at random, and a switch that ends them all.
import { TWO_PORTS } from '../../test/support/configs.js'
import { ethernet, filler, gre, ipv4, ipv6, mpls, udp } from '../../test/support/packets.js'

const decapGroup = (type) =>
  `ip decap-group ${type}-end\n tunnel type ${type}\n tunnel decap-interface Ethernet1`

// It has the longest encapsulation there is, to try the room before a packet.
export const TUNNEL_END = `${TWO_PORTS}${['gre', 'ipip', 'udp'].map(decapGroup).join('\n')}
nexthop-group DEEP type mpls-over-udp
   entry 0 push label-stack 21 22 23 24 25 26 27 28 tunnel-destination 2001:db8:8::1
nexthop-group LABELS type mpls
   entry 0 pop nexthop 10.0.2.2
   entry 1 swap label-stack 31 32 nexthop 10.0.2.2
ip route 0.0.0.0/0 nexthop-group DEEP
ipv6 route ::/0 nexthop-group DEEP
ipv6 route 2001:db8:8::/64 2001:db8:9::1 label 41
ipv6 route 2001:db8:9::/64 2001:db8:2::2 label 42
mpls static top-label 16 10.0.2.2 pop
mpls static top-label 17 10.0.2.2 swap-label 99
mpls static top-label 18 nexthop-group DEEP
mpls static top-label 19 nexthop-group LABELS pop
policy-map type pbr STEER
   match udp any any eq 53 set nexthop-group LABELS
interface Ethernet1
   service-policy type pbr input STEER`

const OWN_ADDRESSES = ['10.0.1.1', '2001:db8:1::1']
const FAR_ADDRESSES = ['198.51.100.1', '2001:db8:b::1']
const IPIP_PROTOCOLS = { 0x0800: 4, 0x86dd: 41, 0x8847: 137 }

function inIp(mutator, addresses, protocol, payload) {
  const fields = { destination: mutator.pick(addresses), ttl: mutator.pick([1, 64, 64]), protocol, payload }
  if (!fields.destination.includes(':'))
    return { ethertype: 0x0800, payload: ipv4({ ...fields, fragment: 0x4000 }) }
  const extensions = mutator.pick([[], [], [{ type: 60 }], [{ type: 0 }, { type: 44 }]])
  return { ethertype: 0x86dd, payload: ipv6({ ...fields, extensions }) }
}

const WRAPPERS = [
  (mutator, { ethertype, payload }) => inIp(mutator, OWN_ADDRESSES, IPIP_PROTOCOLS[ethertype], payload),
  (mutator, inner) => inIp(mutator, OWN_ADDRESSES, 47, gre({ ...inner, key: mutator.pick([undefined, 7]) })),
  (mutator, { ethertype, payload }) => {
    const destinationPort = ethertype === 0x8847 ? 6635 : 6080
    return inIp(mutator, OWN_ADDRESSES, 17, udp({ destinationPort, payload }))
  },
  (mutator, { payload }) => {
    const labels = Array.from({ length: mutator.pick([1, 1, 2, 300]) }, () => ({
      label: 16 + mutator.below(4),
    }))
    return { ethertype: 0x8847, payload: mpls({ labels, hasBottom: mutator.below(4) > 0, payload }) }
  },
]

/** A record for `writePcap`. */
export function damagedTunnel(mutator) {
  const datagram = udp({
    destinationPort: mutator.pick([9, 53]),
    payload: filler(mutator.pick([0, 31, 1440])),
  })
  let layer = inIp(mutator, FAR_ADDRESSES, 17, datagram)
  for (let left = mutator.below(4); left > 0; left--) layer = mutator.pick(WRAPPERS)(mutator, layer)
  const whole = ethernet(layer)
  const frame = mutator.below(2)
    ? mutator.bytes(whole)
    : whole.subarray(0, mutator.pick([undefined, mutator.below(130)]))
  return { frame, wireLength: mutator.pick([frame.length, Math.max(frame.length, whole.length)]) }
}
