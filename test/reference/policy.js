// Finds the action that the ingress port's policies give a packet, by trying every rule in turn.
import { portsMatch } from './config-conditions.js'
import { transportOf } from './transport.js'

const DEFAULT_RULES = ['ipv4-all-default', 'ipv6-all-default']
const MISSING_SET = Symbol('a field set that does not exist')

/**
 * The rules that count this packet, as { name, action }. The last one's action applies, if it has one:
 * { drop }, { group } or { nextHops, recursive }.
 */
export function matchingRules(config, ingress, packet) {
  const port = config.interfaces.get(ingress)
  const flow = flowOf(packet)
  const trafficRules = defaultsLast(config.trafficPolicies.get(port?.trafficPolicy) ?? [])
  const pbrRules = config.policyMaps.get(port?.policyMap) ?? []
  const matches = []
  const traffic = trafficRules.find((rule) => trafficRuleMatches(config, rule, flow))
  if (traffic) matches.push({ name: `traffic ${port.trafficPolicy} ${traffic.name}`, action: traffic.action })
  if (traffic?.action) return matches
  const pbr = pbrRules.find((rule) => pbrRuleMatches(config, rule, flow))
  if (pbr) matches.push({ name: `pbr ${port.policyMap} ${pbr.sequence}`, action: pbr.action })
  return matches
}

function flowOf(packet) {
  const { family, source, destination, tos } = packet
  return {
    family,
    source,
    destination,
    dscp: tos >> 2,
    ...transportOf(packet, { firstFragmentHasPorts: true }),
  }
}

function defaultsLast(rules) {
  const isDefault = (rule) => DEFAULT_RULES.includes(rule.name)
  return [...rules.filter((rule) => !isDefault(rule)), ...rules.filter(isDefault)]
}

function pbrRuleMatches({ classes, accessLists }, rule, flow) {
  if (rule.test) return rule.test(flow)
  const lists = (classes.get(rule.className) ?? []).map(({ family, name }) => accessLists[family].get(name))
  return lists.some((list) => list?.lines.find((line) => line.test(flow))?.permits)
}

function trafficRuleMatches({ fieldSets }, rule, flow) {
  const addressTest = (field) => testOf(field, fieldSets, `ipv${rule.family} prefix`)
  const portTest = (field) => testOf(field, fieldSets, 'l4-port')
  const ports = rule.protocolLines.flatMap((line) => [line.sourcePort, line.destinationPort])
  const namesMissingSet = [
    ...[rule.source, rule.destination].map(addressTest),
    ...ports.map(portTest),
  ].includes(MISSING_SET)
  const lineMatches = ({ protocols, sourcePort, destinationPort }) =>
    protocols.includes(flow.protocol) && portsMatch(flow, portTest(sourcePort), portTest(destinationPort))
  return (
    !rule.unmodelled &&
    !namesMissingSet &&
    rule.family === flow.family &&
    (addressTest(rule.source)?.(flow.source) ?? true) &&
    (addressTest(rule.destination)?.(flow.destination) ?? true) &&
    (rule.dscp?.test(flow.dscp) ?? true) &&
    (rule.protocolLines.length === 0 || rule.protocolLines.some(lineMatches))
  )
}

function testOf(field, fieldSets, kind) {
  if (!field?.setNames) return field?.test
  const sets = field.setNames.map((name) => fieldSets.get(`${kind} ${name}`))
  if (sets.includes(undefined)) return MISSING_SET
  return (value) => sets.flat().some((test) => test(value))
}
