// A slow, obvious forwarder, written from the forwarding rules alone to check the kernel against.
// It must share no code with the product.
import { parseConfig } from './config.js'
import { Drop } from './drop.js'
import { encapsulate } from './encapsulation.js'
import { neighborMac, writeFrame } from './ethernet.js'
import { isViable, programGroups, selectEntry } from './groups.js'
import { flowHash } from './hash.js'
import { checkDestination, decrementTtl, readPacket } from './ip.js'
import { removeLink } from './link.js'
import { buildPorts } from './ports.js'
import { RoutingTable } from './routes.js'

/**
 * Options: ingress, assumeReachable, strictNeighbors, fixChecksums, defaultSize, limits and seed.
 *
 * `forward` gives { action: 'forward', frame, wireLength, egress, group, entry }, the last two
 * undefined on a route with no group, or { action: 'drop', reason }.
 */
export function referenceSwitch(configText, options = {}) {
  const state = buildState(parseConfig(configText), options)
  return {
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
  const table = new RoutingTable(ports, routesGiven(groups), new RoutingTable(ports, underlayRoutes))
  const vrf = ports.get(options.ingress)?.vrf ?? 'default'
  return { config, options, groups, table, vrf }
}

function forwardPayload(state, payload) {
  if (payload.kind === 'mpls') throw new Drop('no-label')
  const packet = readPacket(payload, state.options)
  checkDestination(packet)
  const route = lookUp(state, packet)
  decrementTtl(packet)
  return send(state, packet, route)
}

/** Step 6. */
function lookUp({ config, table, vrf }, { family, destination }) {
  const routing = config.routing[family].get(vrf) ?? true
  if (!routing) throw new Drop('routing-disabled')
  const route = table.lookup(vrf, destination)
  if (route.drop) throw new Drop(route.drop)
  return route
}

/** Steps 8 to 10. */
function send(state, packet, route) {
  const { config, options } = state
  const { path, payload, entry } = select(state, packet, route)
  const destinationMac = neighborMac(config.neighbors, path, options)
  if (packet.tooBigForHeader) throw new Drop('mtu-exceeded')
  const written = writeFrame(payload, path.port, destinationMac)
  return { ...written, egress: path.port.name, group: route.group, entry: entry?.index }
}

function select({ config, options, groups }, packet, route) {
  const seed = options.seed ?? config.seed
  const hash = flowHash(packet, { seed, fields: config.hashFields[packet.family] })
  if (route.paths) {
    const { port, nextHop = packet.destination } = route.paths[hash % route.paths.length]
    return { path: { port, nextHop }, payload: packet }
  }
  const group = groups.get(route.group)
  const { entry, path } = selectEntry(group, hash)
  return { path, payload: encapsulate(packet, group, entry), entry }
}
