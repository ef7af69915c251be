// The statements for access lists, PBR and traffic policies.
import ipaddr from 'ipaddr.js'
import { contains, parsePrefix } from './address.js'
import { protocolNumber, readCondition, readRanges } from './config-conditions.js'
import { joinPatterns, opens, runLines } from './modes.js'

const FAMILIES = { ip: 4, ipv4: 4, ipv6: 6 }

const numbered = (pattern) => joinPatterns(/^(?:(?<sequence>\d+) )?/, pattern)

const ACTION_MODE = [
  [/^drop$/, (rule) => (rule.action = { drop: 'policy-drop' })],
  [
    /^(?:set nexthop-|redirect next-hop )group (?<group>\S+)$/,
    (rule, { group }) => (rule.action = { group }),
  ],
  [/^(?:set nexthop|redirect next-hop)(?<recursive> recursive)? (?<addresses>.+)$/, setNextHops],
]

const ACCESS_LIST_MODE = [[numbered(/(?<verdict>permit|deny) (?<text>.+)$/), addAccessListLine]]

const CLASS_MODE = [[numbered(/match (?<family>ip|ipv6) access-group (?<name>\S+)$/), addListToClass]]

const POLICY_MAP_MODE = [
  [numbered(/class (?<className>\S+)$/), opens(ACTION_MODE, addClassRule)],
  [numbered(/match (?<text>.+?)(?: (?<action>set .+|drop))?$/), addRawRule],
]

const PROTOCOL_LINE = joinPatterns(
  /^protocol (?<protocols>.+?)/,
  /(?: source port (?<sourcePorts>.+?))?/,
  /(?: destination port (?<destinationPorts>.+))?$/,
)

const MATCH_MODE = [
  [
    /^(?<end>source|destination) prefix (?<text>.+)$/,
    (rule, { end, text }) => (rule[end] = readPrefixes(text)),
  ],
  [PROTOCOL_LINE, addProtocolLine],
  [/^dscp (?<text>.+)$/, (rule, { text }) => (rule.dscp = { test: readRanges(text) })],
  [/^ttl .+$/, (rule) => (rule.unmodelled = true)],
  [/^actions$/, opens(ACTION_MODE, (rule) => rule)],
]

const TRAFFIC_POLICY_MODE = [[/^match (?<name>\S+) (?<family>ipv4|ipv6)$/, opens(MATCH_MODE, addMatch)]]

const PREFIX_SET_MODE = [[/^(?<text>.+)$/, (tests, { text }) => tests.push(readPrefixes(text).test)]]
const PORT_SET_MODE = [[/^(?<text>.+)$/, (tests, { text }) => tests.push(readRanges(text))]]

const opensList = (mode, collection) =>
  opens(mode, (config, { name }) => config[collection].set(name, []).get(name))

const TRAFFIC_POLICIES_MODE = [
  [/^field-set (?<name>ipv[46] prefix \S+)$/, opensList(PREFIX_SET_MODE, 'fieldSets')],
  [/^field-set (?<name>l4-port \S+)$/, opensList(PORT_SET_MODE, 'fieldSets')],
  [/^traffic-policy (?<name>\S+)$/, opensList(TRAFFIC_POLICY_MODE, 'trafficPolicies')],
]

export const POLICY_STATEMENTS = [
  [
    /^(?<family>ip|ipv6) access-list(?<standard> standard)? (?<name>\S+)$/,
    opens(ACCESS_LIST_MODE, addAccessList),
  ],
  [/^class-map type pbr match-any (?<name>\S+)$/, opensList(CLASS_MODE, 'classes')],
  [/^policy-map type pbr (?<name>\S+)$/, opensList(POLICY_MAP_MODE, 'policyMaps')],
  [/^traffic-policies$/, opens(TRAFFIC_POLICIES_MODE, (config) => config)],
]

export const emptyPolicyConfig = () => ({
  accessLists: { 4: new Map(), 6: new Map() },
  classes: new Map(),
  policyMaps: new Map(),
  fieldSets: new Map(),
  trafficPolicies: new Map(),
})

function addInSequence(lines, sequence, line) {
  line.sequence = Number(sequence ?? (lines.at(-1)?.sequence ?? 0) + 10)
  lines.push(line)
  lines.sort((a, b) => a.sequence - b.sequence)
  return line
}

function setNextHops(rule, { recursive, addresses }) {
  const nextHops = addresses.split(' ').map((address) => ipaddr.parse(address))
  rule.action = { nextHops, recursive: Boolean(recursive) }
}

function addAccessList(config, { family, standard, name }) {
  const list = { family: FAMILIES[family], standard, lines: [] }
  config.accessLists[list.family].set(name, list)
  return list
}

function addAccessListLine({ family, standard, lines }, { sequence, verdict, text }) {
  const test = readCondition(standard ? `ip ${text} any` : text, family)
  addInSequence(lines, sequence, { permits: verdict === 'permit', test })
}

function addListToClass(lists, { sequence, family, name }) {
  addInSequence(lists, sequence, { family: FAMILIES[family], name })
}

function addClassRule(rules, { sequence, className }) {
  return addInSequence(rules, sequence, { className })
}

function addRawRule(rules, { sequence, text, action = '' }) {
  runLines(action, ACTION_MODE, addInSequence(rules, sequence, { test: readCondition(text) }))
}

function addMatch(rules, { name, family }) {
  const rule = { name, family: FAMILIES[family], protocolLines: [] }
  rules.push(rule)
  return rule
}

function addProtocolLine(rule, { protocols, sourcePorts, destinationPorts }) {
  rule.protocolLines.push({
    protocols: protocols.split(/[, ]+/).map(protocolNumber),
    sourcePort: sourcePorts && readPorts(sourcePorts),
    destinationPort: destinationPorts && readPorts(destinationPorts),
  })
}

// A field of a traffic policy is { test }, or { setNames } to look up when a packet comes.

function readSetNames(text) {
  const [keyword, ...setNames] = text.split(' ')
  return keyword === 'field-set' ? { setNames } : undefined
}

function readPorts(text) {
  return readSetNames(text) ?? { test: readRanges(text) }
}

function readPrefixes(text) {
  const sets = readSetNames(text)
  if (sets) return sets
  const prefixes = text.split(' ').map(parsePrefix)
  return { test: (address) => prefixes.some((prefix) => contains(prefix, address)) }
}
