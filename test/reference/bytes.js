export const u16 = (value) => [value >> 8, value & 0xff]

export const u32 = (value) => [...u16(value >>> 16), ...u16(value & 0xffff)]

/** Joins byte arrays and buffers into a new buffer. */
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))

export function onesComplementSum(bytes) {
  let sum = 0
  for (let at = 0; at < bytes.length; at += 2) {
    sum += (bytes[at] << 8) | (bytes[at + 1] ?? 0)
    if (sum > 0xffff) sum -= 0xffff
  }
  return sum
}

/** What UDP's checksum covers of the IP header. The families lay it out differently, but to the same sum. */
export function pseudoHeader(source, destination, length) {
  return join(source.toByteArray(), destination.toByteArray(), [0, 17], u16(length))
}

/** Recomputes an IPv4 header's checksum in place. */
export function writeChecksum(header) {
  header.writeUInt16BE(0, 10)
  header.writeUInt16BE(0xffff - onesComplementSum(header), 10)
}
