import ipaddr from 'ipaddr.js'

export const familyOf = (address) => (address.kind() === 'ipv4' ? 4 : 6)

export const sameAddress = (a, b) => a.toString() === b.toString()

export const zeroAddress = (family) => ipaddr.parse(family === 4 ? '0.0.0.0' : '::')

/** The address keeps its host bits, so this also reads an interface's `A/L`. */
export function parsePrefix(text) {
  const [address, length] = ipaddr.parseCIDR(text)
  return { address, length }
}

export const hostPrefix = (address) => ({ address, length: familyOf(address) === 4 ? 32 : 128 })

export function contains(prefix, address) {
  return familyOf(prefix.address) === familyOf(address) && address.match(prefix.address, prefix.length)
}

export const samePrefix = (a, b) => a.length === b.length && contains(a, b.address)

export const parseMac = (text) => Buffer.from(text.replace(/[.:]/g, ''), 'hex')
