export const u16 = (value) => [value >> 8, value & 0xff]

export const u32 = (value) => [...u16(value >>> 16), ...u16(value & 0xffff)]

/** Joins byte arrays and buffers into a new buffer. */
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))

export function onesComplementSum(bytes) {
  let sum = 0
  for (let at = 0; at < bytes.length; at += 2) {
    sum += bytes.readUInt16BE(at)
    if (sum > 0xffff) sum -= 0xffff
  }
  return sum
}

/** Recomputes an IPv4 header's checksum in place. */
export function writeChecksum(header) {
  header.writeUInt16BE(0, 10)
  header.writeUInt16BE(0xffff - onesComplementSum(header), 10)
}
