// A slow, obvious forwarder, written from the forwarding rules alone to check the kernel against.
// It must share no code with the product.
import { parseConfig } from './config.js'
import { decapsulate, endsHere } from './decapsulation.js'
import { Drop } from './drop.js'
import { encapsulate } from './encapsulation.js'
import { neighborMac, writeFrame } from './ethernet.js'
import { isViable, programGroups, selectEntry } from './groups.js'
import { flowHash } from './hash.js'
import { checkDestination, decrementTtl, readPacket } from './ip.js'
import { changeTop, packetByVersion, pop, pushRouteLabels, topOf, underStack } from './labels.js'
import { removeLink } from './link.js'
import { pathsTo } from './next-hops.js'
import { matchingRules } from './policy.js'
import { buildPorts } from './ports.js'
import { RoutingTable } from './routes.js'

/**
 * Options: ingress, assumeReachable, strictNeighbors, fixChecksums, defaultSize, limits and seed.
 *
 * `forward` gives { action: 'forward', frame, wireLength, egress, group, entry }, the last two
 * undefined on a route with no group, or { action: 'drop', reason }. So that a test can tell what
 * it reached, a forwarded result also has `steered`, `decapsulated`, `labelSwitched` and `routeLabels`.
 */
export function referenceSwitch(configText, options = {}) {
  const state = buildState(parseConfig(configText), options)
  return {
    /** What each policy rule has matched so far, by `KIND POLICY RULE`. */
    ruleCounters: state.ruleCounters,
    forward(frame, { wireLength = frame.length, linkType = 1 } = {}) {
      const received = { bytes: Buffer.from(frame), length: Math.max(wireLength, frame.length) }
      try {
        return { action: 'forward', ...forwardPayload(state, removeLink(received, linkType)) }
      } catch (thrown) {
        if (thrown instanceof Drop) return { action: 'drop', reason: thrown.reason }
        throw thrown
      }
    },
  }
}

function buildState(config, options) {
  const ports = buildPorts(config)
  const program = (routes) => programGroups(config, new RoutingTable(ports, routes), options)
  const routesGiven = (groups) => {
    if (!config.unresolvedInvalid) return config.routes
    return config.routes.filter((route) => !route.group || isViable(groups.get(route.group)))
  }
  // Withdrawing a route can let an entry resolve, so groups are judged twice: with every route in
  // place, which settles what entries and gateways resolve through, and then again for packets.
  const underlayRoutes = routesGiven(program(config.routes))
  const groups = program(underlayRoutes)
  const underlay = new RoutingTable(ports, underlayRoutes)
  const table = new RoutingTable(ports, routesGiven(groups), underlay)
  const vrf = ports.get(options.ingress)?.vrf ?? 'default'
  return { config, options, groups, table, underlay, vrf, ruleCounters: {} }
}

function forwardPayload(state, payload, { decapsulated = false } = {}) {
  const { config, options, vrf } = state
  if (payload.kind === 'mpls-multicast') throw new Drop('no-label')
  if (payload.kind === 'mpls') return switchLabel(state, payload)
  const packet = readPacket(payload, options)
  checkDestination(packet)
  const routing = config.routing[packet.family].get(vrf) ?? true
  if (!routing) throw new Drop('routing-disabled')

  const action = decapsulated ? undefined : applyPolicies(state, packet)
  if (action) return { ...route(state, packet, targetOfAction(state, action)), steered: true }
  if (vrf !== 'default' || !endsHere(config, packet)) {
    return route(state, packet, state.table.lookup(vrf, packet.destination))
  }
  if (decapsulated) throw new Drop('nested-tunnel')
  const inner = decapsulate(config, packet, options)
  return { ...forwardPayload(state, inner, { decapsulated: true }), decapsulated: true }
}

function applyPolicies({ config, options, ruleCounters }, packet) {
  const rules = matchingRules(config, options.ingress, packet)
  for (const { name } of rules) {
    ruleCounters[name] ??= { packets: 0, bytes: 0 }
    ruleCounters[name].packets++
    ruleCounters[name].bytes += packet.length
  }
  return rules.at(-1)?.action
}

function targetOfAction({ underlay, options, vrf }, action) {
  if (!action.nextHops) return action
  const where = { vrf, connectedOnly: !action.recursive }
  return { paths: action.nextHops.flatMap((address) => pathsTo(underlay, address, where, options)) }
}

/** Step 7 and on. A target is { drop }, { group } or { paths }. */
function route(state, packet, target) {
  if (target.drop) throw new Drop(target.drop)
  decrementTtl(packet)
  return send(state, packet, target, hashOf(state, packet))
}

function switchLabel(state, payload) {
  const { config, options, underlay } = state
  if (config.labelRoutes.size === 0) throw new Drop('no-label')
  const { label, ttl } = topOf(payload)
  const lines = config.labelRoutes.get(label)
  if (!lines) throw new Drop('no-label')
  const under = underStack(payload)
  if (ttl < 2) throw new Drop('ttl-expired')

  const packet = packetByVersion(under, options)
  const pathsOf = ({ port, nextHop, swapLabel }) =>
    pathsTo(underlay, nextHop, { port }, options).map((path) => ({ ...path, swapLabel }))
  const [{ group, popAs }] = lines
  const target = group ? { group, popAs } : { paths: lines.flatMap(pathsOf), popAs }
  const sent = send(state, changeTop(payload, { ttl: ttl - 1 }), target, packet ? hashOf(state, packet) : 0)
  return { ...sent, labelSwitched: true }
}

function hashOf({ config, options }, packet) {
  return flowHash(packet, { seed: options.seed ?? config.seed, fields: config.hashFields[packet.family] })
}

/** Steps 8 to 10. */
function send({ config, options, groups }, received, target, hash) {
  const group = groups.get(target.group)
  const { path, entry } = target.group ? selectEntry(group, hash) : selectPath(target.paths, hash, received)
  const destinationMac = neighborMac(config.neighbors, path, options)

  let payload = received
  if (path.swapLabel !== undefined) payload = changeTop(payload, { label: path.swapLabel })
  if (target.popAs) payload = pop(payload, target.popAs, options)
  if (entry?.action === 'pop' && payload.kind === 'mpls') payload = pop(payload, 'auto', options)
  if (payload.tooBigForHeader) throw new Drop('mtu-exceeded')
  if (entry) payload = encapsulate(payload, { group, entry, hash, udpPorts: config.udpPorts })

  const written = writeFrame(pushRouteLabels(payload, path.labels), path.port, destinationMac)
  return {
    ...written,
    egress: path.port.name,
    group: target.group,
    entry: entry?.index,
    routeLabels: path.labels?.length ?? 0,
  }
}

function selectPath(paths, hash, { destination }) {
  if (paths.length === 0) throw new Drop('unresolved')
  const path = paths[hash % paths.length]
  return { path: { ...path, nextHop: path.nextHop ?? destination } }
}
