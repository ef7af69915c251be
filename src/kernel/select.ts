// Steps 7 and 8: from the route to a slot, and from the slot to a header.
import {
  Decision,
  Fec,
  Ingress,
  IS_PATHS,
  Lane,
  LEAF_FEC_SHIFT,
  NOT_A_HEADER,
  Paths,
  Reason,
  REASON_LIMIT,
  Slot,
  Trie,
} from './layout'

/** A target that drops. */
// @inline
function dropping(reason: u32): u32 {
  return reason << 1
}

/** What becomes of a slot's target that is not a header. */
function followTarget(target: u32, hashQuotient: u32): u32 {
  if (!(target & IS_PATHS)) return target
  const paths = target - IS_PATHS
  const path = hashQuotient % load<u32>(paths, Paths.Count)
  return load<u32>(paths + (path << 2), Paths.Targets)
}

export function selectSlots(lane: usize, ingress: usize, count: u32): void {
  const fecs = load<usize>(ingress, Ingress.Fecs)
  const slots = load<usize>(lane, Lane.Slots)
  const end = lane + Lane.Decisions + count * Decision.Bytes
  for (let decision = lane + Lane.Decisions; decision < end; decision += Decision.Bytes) {
    const reason = u32(load<u8>(decision, Decision.Reason))
    const found = load<u32>(decision, Decision.Leaf)
    const fallback = load<u32>(ingress + load<u8>(decision, Decision.Family), Trie.DefaultLeaf)
    const leaf = select<u32>(found, fallback, found)
    const fecNumber = leaf >> LEAF_FEC_SHIFT
    store<u32>(decision, leaf, Decision.Leaf)

    if (reason !== Reason.None || fecNumber < u32(REASON_LIMIT)) {
      const wasLookedUp = reason === Reason.None || reason === Reason.TtlExpired
      const firstReason = wasLookedUp && fecNumber < u32(REASON_LIMIT) ? fecNumber : reason
      store<u32>(decision, dropping(firstReason), Decision.Target)
      store<usize>(decision, 0, Decision.Slot)
      continue
    }

    const fec = fecs + fecNumber * Fec.Bytes
    const size = load<u32>(fec, Fec.Size)
    const hash = load<u32>(decision, Decision.Hash)
    const slot = slots + load<usize>(fec, Fec.FirstSlot) + (hash % size) * Slot.Bytes
    let target = load<u32>(slot, Slot.Target)
    if (target & NOT_A_HEADER) target = followTarget(target, hash / size)
    store<usize>(decision, slot, Decision.Slot)
    store<u32>(decision, target, Decision.Target)
  }
}
