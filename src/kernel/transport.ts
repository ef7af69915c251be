export const enum Protocol {
  Tcp = 6,
  Udp = 17,
  Sctp = 132,
}

/** Both ports as they lie in the packet, or zeros if it has none or they were not captured. */
// @inline
export function portsOf(protocol: u32, packet: usize, offset: u32, captured: u32): u32 {
  const hasPorts =
    u32(protocol === Protocol.Udp) | u32(protocol === Protocol.Tcp) | u32(protocol === Protocol.Sctp)
  return hasPorts & u32(offset + 4 <= captured) ? load<u32>(packet + offset) : 0
}
