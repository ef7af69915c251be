// `nhg/testing`. Whatever is exported here is promised for good.
export { dissect } from '../packet/dissect.js'
export type { Layer } from '../packet/layers.js'
export { assertBytes, assertDropped, assertFields, assertForwarded, assertSpread } from './assertions.js'
export { ethernet, gre, icmp, ipv4, ipv6, mpls, packet, payload, tcp, udp, vlan } from './builders.js'
export { findFlow } from './find-flow.js'
export { assertGolden, readCapture } from './golden.js'
export type { ExpectedFields } from './selectors.js'
