// Reads the conditions of policy rules. Each becomes a test of a flow, as `flowOf` in policy.js gives it.
import ipaddr from 'ipaddr.js'
import { contains, familyOf, hostPrefix, parsePrefix } from './address.js'

const PROTOCOLS = { icmp: 1, tcp: 6, udp: 17, gre: 47, icmpv6: 58 }
const PORTS = { ssh: 22, domain: 53, www: 80, https: 443 }
const DSCP_VALUES = { cs1: 8, af11: 10, ef: 46 }

const PORT_OPERATORS = {
  eq: (port, values) => values.includes(port),
  neq: (port, values) => !values.includes(port),
  lt: (port, [limit]) => port < limit,
  gt: (port, [limit]) => port > limit,
  range: (port, [first, last]) => first <= port && port <= last,
}

const always = () => true

function numberOf(word, names) {
  const value = names[word] ?? Number(word)
  if (Number.isNaN(value)) throw new Error(`The reference forwarder cannot read "${word}"`)
  return value
}

export const protocolNumber = (word) => numberOf(word, PROTOCOLS)

/** A test of a number, from text like `22, 1000-2000`. */
export function readRanges(text) {
  const boundsOf = (range) => range.split('-').map((word) => numberOf(word, { ...PORTS, ...DSCP_VALUES }))
  const ranges = text.split(/[, ]+/).map(boundsOf)
  return (value) => ranges.some(([first, last = first]) => first <= value && value <= last)
}

/** Reads `PROTOCOL SOURCE [PORTS] DESTINATION [PORTS] [dscp N] [log]`. A list gives its own `family`. */
export function readCondition(text, family) {
  const words = text.split(' ')
  const protocol = words.shift()
  const [source, sourcePort] = [takeAddress(words), takePorts(words)]
  const [destination, destinationPort] = [takeAddress(words), takePorts(words)]
  const dscp = words[0] === 'dscp' ? numberOf(words.splice(0, 2)[1], DSCP_VALUES) : undefined
  const modelled = words.every((word) => word === 'log')
  const anyProtocol = protocol === 'ip' || protocol === 'ipv6'
  family ??= protocol === 'ipv6' ? 6 : (source.family ?? destination.family ?? 4)

  return (flow) =>
    modelled &&
    flow.family === family &&
    (anyProtocol || flow.protocol === protocolNumber(protocol)) &&
    source.test(flow.source) &&
    destination.test(flow.destination) &&
    portsMatch(flow, sourcePort, destinationPort) &&
    (dscp === undefined || flow.dscp === dscp)
}

/** Either test may be missing. */
export function portsMatch({ sourcePort, destinationPort }, sourceTest, destinationTest) {
  if (!sourceTest && !destinationTest) return true
  if (sourcePort === 0 && destinationPort === 0) return false
  return (sourceTest ?? always)(sourcePort) && (destinationTest ?? always)(destinationPort)
}

function takeAddress(words) {
  const word = words.shift()
  if (word === 'any') return { test: always }
  if (word === 'host') return within(hostPrefix(ipaddr.parse(words.shift())))
  if (word.includes('/')) return within(parsePrefix(word))
  return underWildcard(ipaddr.parse(word), ipaddr.parse(words.shift()).toByteArray())
}

function within(prefix) {
  return { family: familyOf(prefix.address), test: (address) => contains(prefix, address) }
}

/** A wildcard with gaps is not modelled, and so matches nothing. */
function underWildcard(address, wildcard) {
  const mask = ipaddr.fromByteArray(wildcard.map((byte) => 0xff - byte))
  const length = mask.prefixLengthFromSubnetMask()
  return length === null ? { test: () => false } : within({ address, length })
}

function takePorts(words) {
  if (!Object.hasOwn(PORT_OPERATORS, words[0])) return undefined
  const operator = PORT_OPERATORS[words.shift()]
  const values = []
  while (/^\d+$/.test(words[0]) || Object.hasOwn(PORTS, words[0])) values.push(numberOf(words.shift(), PORTS))
  return (port) => operator(port, values)
}
