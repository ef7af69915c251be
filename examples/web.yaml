# yaml-language-server: $schema=../dist/suite.schema.json
version: 1
name: The WEB group
devices:
  - name: edge-1
    role: edge
    config: ../pcaps/switch.cfg

testcases:
  - name: test_tunnel_header
    test_id: WEB1.1
    description: Entry 0 sends GRE to its destination.
    test_criteria: The outer header comes from Loopback0, and the inner TTL goes down.
    markers: [smoke]
    criteria: role
    filter: edge
    steps:
      - send: { group: WEB, slot: 0, ttl: 10 }
        expect:
          egress: Ethernet1
          fields:
            ethernet: { dst: 0204.0a00.0102 }
            outer: { src: 10.255.0.1, dst: 10.13.4.4 }
            inner: { ttl: 9 }

  - name: test_black_hole_is_mended
    test_id: WEB1.2
    description: The empty slot loses a quarter of the flows, until the size fits the entries.
    test_criteria: After the change, only expired packets drop.
    steps:
      - send: { dst: 198.51.100.10, flows: 2000 }
        expect:
          shares: { drop-slot: 25% }
          tolerance: 3%
      - configure: |
          nexthop-group WEB
             size 3
      - replay: ../pcaps/web.pcap
        expect:
          drops: { ttl-expired: 4 }

  - name: test_route
    test_id: WEB1.3
    description: The service's prefix points at the group.
    test_criteria: It is a nexthop-group route.
    show_cmd: show ip route 198.51.100.10
    expected_output:
      vrfs: { default: { routes: { 198.51.100.0/24: { routeType: nexthopGroupStaticRoute } } } }
    comment: null
