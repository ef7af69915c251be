// Small configs that many tests share.

export const DEFAULT_ROUTES = 'ip route 0.0.0.0/0 nexthop-group G\nipv6 route ::/0 nexthop-group G\n'

/** The manual's example: three entries in four slots. */
export const THREE_OF_FOUR = `nexthop-group G
   size 4
   entry 0 tunnel-destination 10.13.4.4
   entry 1 tunnel-destination 10.15.4.22
   entry 2 tunnel-destination 10.15.5.37
${DEFAULT_ROUTES}`

export const TWO_PORTS = `interface Ethernet1
   no switchport
   ip address 10.0.1.1/24
   ipv6 address 2001:db8:1::1/64
interface Ethernet2/1
   no switchport
   ip address 10.0.2.1/24
   ipv6 address 2001:db8:2::1/64
`

/** One GRE entry behind each of two ports. */
export const TWO_WAYS = `${TWO_PORTS}nexthop-group G type gre
   size 2
   tunnel-source 10.255.0.1
   entry 0 tunnel-destination 10.0.1.2
   entry 1 tunnel-destination 10.0.2.2
${DEFAULT_ROUTES}`
