// The first words of EOS commands that we keep as text. Knowing them tells a real command from a slip.

export type Kind = 'line' | 'section'

/** Splits a list of phrases. `a {b c}` stands for `a b` and `a c`. */
function phrases(list: string): string[] {
  return list.split(',').flatMap((item) => {
    const [start, endings] = item.split(/[{}]/).map((part) => part.trim().replace(/\s+/g, ' '))
    return endings ? endings.split(' ').map((ending) => `${start} ${ending}`.trim()) : start || []
  })
}

export class Vocabulary {
  #known: Map<string, Kind> | undefined

  constructor(readonly lists: Record<Kind, string>) {}

  get #kinds(): Map<string, Kind> {
    return (this.#known ??= new Map<string, Kind>([
      ...phrases(this.lists.line).map((phrase) => [phrase, 'line'] as const),
      ...phrases(this.lists.section).map((phrase) => [phrase, 'section'] as const),
    ]))
  }

  /** What the longest phrase that starts these lower-case words opens. */
  kindOf(words: readonly string[]): Kind | undefined {
    for (let length = Math.min(words.length, 5); length > 0; length--) {
      const kind = this.#kinds.get(words.slice(0, length).join(' '))
      if (kind) return kind
    }
    return undefined
  }

  /** The words that phrases have after these. */
  wordsAfter(words: readonly string[]): string[] {
    const start = words.map((word) => `${word} `).join('')
    const longer = [...this.#kinds.keys()].filter((phrase) => phrase.startsWith(start))
    return longer.map((phrase) => phrase.split(' ')[words.length])
  }
}

export const NOTHING = new Vocabulary({ line: '', section: '' })

export const GLOBAL = new Vocabulary({
  line: `
    {aaa agent banner bfd boot cdp clock dns email enable environment errdisable event-monitor fabric igmp
    lacp license lldp load-balance load-interval logging match-list mld ntp phy poe port-channel power priority-flow-control
    prompt ptp qos queue-monitor radius-server reload schedule service sflow snmp snmp-server spanning-tree storm-control
    tacacs-server terminal track transceiver username version vxlan wred hardware platform mac mpls dot1x tunnel l2 l2-protocol
    switch forwarding-table mirror mrp mvrp msrp sync-e tcp trace vrrp},
    arp {aging cache monitor persistent proxy gratuitous timeout reply},
    ip {access-group address as-path community-list dhcp domain domain-list domain-name extcommunity-list ftp hardware
    helper-address host http icmp igmp large-community-list local mfib mroute msdp multicast multicast-routing
    name-server nat option ospf pim proxy-arp radius rip software ssh tacacs tcp telnet tftp verify virtual-router},
    ip load-sharing {sand arad fm6000 petraa jericho xp tofino},
    ip load-sharing trident {udf ecmp}, ip load-sharing trident fields {mac mpls},
    ipv6 {address dhcp hardware host icmp mroute nd ospf software verify virtual-router load-sharing},
    ipv6 neighbor {persistent cache}, switchport {port-security vlan ethernet dot1q},
    switchport default {phone}, vrf {selection}, interface {unconnected}`,
  section: `
    {address alias application class-map connectivity control-plane cvx daemon dhcp dot1x dynamic event-handler flow link
    load-balance maintenance management mcs mlag monitor nat p4-runtime patch peer-filter policy-map radius redundancy
    role route-map system tap traffic-policies tunnel-ribs vlan vmtracer hardware platform ipsec l2-protocol line
    cfm cpu email environment mac metadata openflow directflow policy poe qos queue-monitor security server sfe stun transceiver},
    aaa group, mpls {ldp rsvp}, spanning-tree mst configuration,
    ip {access-list decap-group prefix-list security}, ip nat {pool profile synchronization}, ip dhcp relay,
    ipv6 {access-list prefix-list router},
    router {adaptive-virtual-topology bfd bgp igmp internet-exit isis kernel l2-vpn mld msdp multicast ospf ospfv3
    path-selection pim rip segment-security service-insertion traffic-engineering},
    vrf selection policy`,
})

export const INTERFACE = new Vocabulary({
  line: `
    {arp autostate bandwidth bfd bgp cdp cfm channel-group dcbx dhcp dot1x duplex error-correction fabric flow flow-spec
    flowcontrol hardware igmp isis keepalive l2 l2-protocol lacp link link-debounce lldp load-balance load-interval logging
    loop-protection mac macsec media-type mfib mlag mld monitor mpls msrp multicast mvrp node-segment ntp ospfv3 phy pim
    platform poe port-channel priority-flow-control profile ptp pvlan qos queue-monitor rip service-policy service-profile sflow
    shape snmp spanning-tree speed storm-control tcp traffic-engineering traffic-loopback traffic-policy transceiver
    unidirectional vlan vmtracer vrrp vxlan xcvr address timestamp tunnel wred adjacency-segment mirror},
    ip {access-group arp attached-host attached-routes dhcp directed-broadcast helper-address igmp local-proxy-arp mfib
    multicast nat ospf pim proxy-arp rip verify virtual virtual-router mtu icmp redirects unreachables source},
    ip routing address, ip address {dhcp}, ipv6 address {auto-config dhcp},
    ipv6 {access-group attached-host attached-routes dhcp enable helper-address mld multicast nd ospf pim verify
    virtual-router},
    switchport {access backup backup-link dot1q mac mode phone port-security private-vlan pvlan recirculation
    source-interface tap tool trunk vlan voice}, vrf selection`,
  section: '{evpn tx-queue uc-tx-queue mc-tx-queue sync-e}, encapsulation vlan',
})

export const VRF = new Vocabulary({ line: '{description rd route-target}', section: 'address-family' })

export const ROUTER_GENERAL = new Vocabulary({
  line: '{router-id hardware software rib next-hops route command}',
  section: '{vrf control-functions}',
})
