// Steps 9 and 10: the last checks, and the frame.
import { Described } from '../capture/batch'
import { copyOver } from './bytes'
import { countDrop, countSent } from './counters'
import { writeHeader } from './encapsulate'
import {
  Decision,
  Finish,
  Header,
  Ingress,
  Lane,
  NOT_A_HEADER,
  Reason,
  RECORD_HEADER,
  SHORTEST_FRAME,
} from './layout'
import { lacksNeighbor } from './neighbors'

const HEAD: u32 = 16

/** The header for the packet's family; or 0 for a drop, which is then counted. */
// @inline
function admit(lane: usize, decision: usize): usize {
  const target = load<u32>(decision, Decision.Target)
  if (target & NOT_A_HEADER) {
    countDrop(lane, decision, target >> 1)
    return 0
  }
  const header = target + u32(load<u8>(decision, Decision.Family)) * (Header.Bytes / Ingress.Ipv6)
  const needsNeighbor = load<u8>(header, Header.Finish) & Finish.Neighbor
  if (needsNeighbor && lacksNeighbor(load<usize>(header, Header.Neighbors), decision)) {
    countDrop(lane, decision, Reason.NoNeighbor)
    return 0
  }
  if (load<u32>(decision, Decision.Length) > u32(load<u16>(header, Header.LongestPacket))) {
    countDrop(lane, decision, Reason.MtuExceeded)
    return 0
  }
  return header
}

/** Pads a whole packet, counts it, and writes the record's two lengths. Returns the captured one. */
// @inline
function close(lane: usize, decision: usize, header: usize, frame: usize, record: usize): u32 {
  const headerLength = u32(load<u8>(header, Header.Length))
  let captured = headerLength + load<u32>(decision, Decision.Captured)
  let wire = headerLength + load<u32>(decision, Decision.Length)
  if (wire < u32(SHORTEST_FRAME)) {
    if (captured === wire) {
      for (; captured < u32(SHORTEST_FRAME); captured++) store<u8>(frame + captured, 0)
    }
    wire = SHORTEST_FRAME
  }
  store<u32>(record, captured, 8)
  store<u32>(record, wire, 12)
  store<usize>(decision, record, Decision.Record)
  countSent(lane, load<usize>(decision, Decision.Slot), header, wire)
  return captured
}

/** Writes a pcap record for each packet that leaves. Returns the end of the last. */
export function emit(lane: usize, batch: usize, count: u32, output: usize): usize {
  const nanoseconds = load<u32>(lane, Lane.Nanoseconds)
  let record = output
  let decision = lane + Lane.Decisions
  const end = batch + count * Described.Words * 4
  for (let described = batch; described < end; described += Described.Words * 4, decision += Decision.Bytes) {
    const header = admit(lane, decision)
    if (!header) continue
    const fraction = load<u32>(described, Described.Nanoseconds * 4)
    store<u32>(record, load<u32>(described, Described.Seconds * 4))
    store<u32>(record, nanoseconds ? fraction : fraction / 1000, 4)

    const frame = record + RECORD_HEADER
    writeHeader(frame, header, decision)
    const packet = frame + load<u8>(header, Header.Length)
    v128.store(packet, v128.load(decision, Decision.Head))
    const rest = load<u32>(decision, Decision.Captured) - HEAD
    copyOver(packet + HEAD, load<usize>(decision, Decision.Packet) + HEAD, rest)
    record = frame + close(lane, decision, header, frame, record)
  }
  return record
}

/** Puts the header before the batch's one packet, where it lies. Returns the frame's address, or 0 for a drop. */
export function emitInPlace(lane: usize, record: usize): usize {
  const decision = lane + Lane.Decisions
  const header = admit(lane, decision)
  if (!header) return 0
  const packet = load<usize>(decision, Decision.Packet)
  const headerLength = load<u8>(header, Header.Length)
  const frame = packet - headerLength
  writeHeader(lane + Lane.Scratch, header, decision)
  memory.copy(frame, lane + Lane.Scratch, headerLength)
  v128.store(packet, v128.load(decision, Decision.Head))
  close(lane, decision, header, frame, record)
  return frame
}
