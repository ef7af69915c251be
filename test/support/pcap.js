// Classic little-endian pcap, apart from the product's own reader and writer so that it can check them.
const MICROSECOND_MAGIC = 0xa1b2c3d4
const NANOSECOND_MAGIC = 0xa1b23c4d
const FILE_HEADER = 24
const RECORD_HEADER = 16
const SNAP_LENGTH = 262144

/** Gives { seconds, nanoseconds, wireLength, frame } for each record, leaving out one that is cut off. */
export function readPcap(buffer) {
  const tick = isNanosecondPcap(buffer) ? 1 : 1000
  const records = []
  let at = FILE_HEADER
  while (at + RECORD_HEADER <= buffer.length) {
    const end = at + RECORD_HEADER + buffer.readUInt32LE(at + 8)
    if (end > buffer.length) break
    records.push({
      seconds: buffer.readUInt32LE(at),
      nanoseconds: buffer.readUInt32LE(at + 4) * tick,
      wireLength: buffer.readUInt32LE(at + 12),
      frame: buffer.subarray(at + RECORD_HEADER, end),
    })
    at = end
  }
  return records
}

export function isNanosecondPcap(buffer) {
  const magic = buffer.readUInt32LE(0)
  if (magic !== MICROSECOND_MAGIC && magic !== NANOSECOND_MAGIC) throw new Error('Not a little-endian pcap')
  return magic === NANOSECOND_MAGIC
}

/** A record needs only its `frame`. */
export function writePcap(records, { linkType = 1, nano = false } = {}) {
  const version = (4 << 16) | 2
  const header = words(nano ? NANOSECOND_MAGIC : MICROSECOND_MAGIC, version, 0, 0, SNAP_LENGTH, linkType)
  const body = records.flatMap(({ frame, seconds = 0, nanoseconds = 0, wireLength = frame.length }) => {
    const fraction = nano ? nanoseconds : Math.floor(nanoseconds / 1000)
    return [words(seconds, fraction, frame.length, wireLength), frame]
  })
  return Buffer.concat([header, ...body])
}

function words(...values) {
  const bytes = Buffer.alloc(values.length * 4)
  values.forEach((value, index) => bytes.writeUInt32LE(value, index * 4))
  return bytes
}
