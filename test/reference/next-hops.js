import { assumedPort, hasUnderlay } from './ports.js'

/** The paths to the next hop of an entry, a label route or a policy. */
export function pathsTo(table, nextHop, where, { assumeReachable }) {
  const paths = resolve(table, nextHop, where)
  const isAssumed = paths.length === 0 && (assumeReachable || !hasUnderlay(table.ports))
  return isAssumed ? [{ port: assumedPort(table.ports), nextHop }] : paths
}

function resolve(table, nextHop, { port, vrf = 'default', connectedOnly }) {
  if (port) return table.onLink(port, nextHop)
  return connectedOnly ? table.resolveConnected(vrf, nextHop) : table.resolve(vrf, nextHop)
}
