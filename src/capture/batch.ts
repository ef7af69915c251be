// Readers describe packets where they lie: no object and no copy for each.

/** The words of one packet's description. */
export const enum Described {
  /** Where the frame starts, as an index into the buffer that the reader was given. */
  Frame,
  CapturedLength,
  WireLength,
  Seconds,
  Nanoseconds,
  /** The link type in the low half; in the high half, the index of the capture's interface. */
  Link,
  Words,
}

export const BATCH_PACKETS = 256

/** `BATCH_PACKETS` descriptions, one after another. */
export type Batch = Uint32Array

/** The longest record that a capture may hold, and the snap length of what we write. */
export const MAX_RECORD_BYTES = 262144
/** The longest pcapng block that we read whole: a packet with its options, or a header. */
export const MAX_BLOCK_BYTES = 1048576
