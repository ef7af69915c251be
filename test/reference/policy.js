// Finds the action that the ingress port's policies give a packet, by trying every rule in turn.
import { portsMatch } from './config-conditions.js'
import { transportOf } from './transport.js'

const DEFAULT_RULES = ['ipv4-all-default', 'ipv6-all-default']

/** { drop }, { group } or { nextHops, recursive }; or nothing, if the packet is left to be routed. */
export function policyAction(config, ingress, packet) {
  const port = config.interfaces.get(ingress)
  const flow = flowOf(packet)
  const trafficRules = defaultsLast(config.trafficPolicies.get(port?.trafficPolicy) ?? [])
  const pbrRules = config.policyMaps.get(port?.policyMap) ?? []
  return (
    trafficRules.find((rule) => trafficRuleMatches(config, rule, flow))?.action ??
    pbrRules.find((rule) => pbrRuleMatches(config, rule, flow))?.action
  )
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
  const lineMatches = ({ protocols, sourcePort, destinationPort }) =>
    protocols.includes(flow.protocol) && portsMatch(flow, portTest(sourcePort), portTest(destinationPort))
  return (
    !rule.unmodelled &&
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
  return (value) => !sets.includes(undefined) && sets.flat().some((test) => test(value))
}
