import {
  Counter,
  Decision,
  Header,
  Lane,
  Reason,
  Slot,
  TALLY_BYTES_MASK,
  TALLY_PACKET_SHIFT,
  Total,
} from './layout'

const TALLY_TOP_BITS: u32 = 0x80200000

// @inline
function totalOf(lane: usize, slot: usize): usize {
  return load<usize>(lane, Lane.Totals) + (slot - load<usize>(lane, Lane.Slots)) * (Total.Bytes / Slot.Bytes)
}

// @inline
function spillTally(lane: usize, slot: usize, tally: u32): void {
  const total = totalOf(lane, slot)
  store<f64>(total, load<f64>(total, Total.Packets) + f64(tally >> TALLY_PACKET_SHIFT), Total.Packets)
  store<f64>(total, load<f64>(total, Total.SentBytes) + f64(tally & TALLY_BYTES_MASK), Total.SentBytes)
  store<u32>(slot, 0, Slot.Tally)
}

// @inline
export function countSent(lane: usize, slot: usize, header: usize, wire: u32): void {
  const tally = load<u32>(slot, Slot.Tally) + (1 << TALLY_PACKET_SHIFT) + wire
  store<u32>(slot, tally, Slot.Tally)
  if (tally & TALLY_TOP_BITS) spillTally(lane, slot, tally)

  const port = load<usize>(lane, Lane.PortCounters) + load<usize>(header, Header.Port)
  store<u64>(port, load<u64>(port, Counter.Packets) + 1, Counter.Packets)
  store<u64>(port, load<u64>(port, Counter.Octets) + u64(wire), Counter.Octets)
}

// @inline
export function countDrop(lane: usize, decision: usize, reason: u32): void {
  store<u32>(decision, reason, Decision.Reason)
  const drops = lane + Lane.Drops + (reason << 3)
  store<u64>(drops, load<u64>(drops) + 1)

  const slot = load<usize>(decision, Decision.Slot)
  if (slot === lane + Lane.NoSlot) return
  const counter = totalOf(lane, slot) + (reason === Reason.MtuExceeded ? Total.TooBig : Total.Dropped)
  store<f64>(counter, load<f64>(counter) + 1)
}
