// Everything that a compiled config should tell its user.
import { didYouMean } from '../base/suggest.js'
import { counted } from '../base/text.js'
import { diagnose, type Diagnostic } from '../config/diagnostics.js'
import type { Route } from '../config/model.js'
import { caveatWarnings } from '../config/unmodelled/caveats.js'
import { formatVia } from '../config/via.js'
import type { Prefix } from '../net/prefix.js'
import type { Compiler } from './compiler.js'
import { explainNoPath, groupDiagnostics } from './group-checks.js'
import { SEARCH_DEPTH } from './resolver.js'

/** Why a route cannot carry packets, if it cannot. */
export function explainDeadRoute(
  compiler: Compiler,
  vrf: string,
  prefix: Prefix,
  { via }: Route,
): string | undefined {
  const { resolver, config } = compiler
  if (via.kind === 'group' && !config.groups.has(via.group)) {
    const fix = didYouMean(via.group, config.groups.keys(), `; define it with \`nexthop-group ${via.group}\``)
    return `there is no nexthop group ${via.group}${fix}`
  }
  if (via.kind === 'group' && compiler.routes.isWithdrawn(via.group)) {
    return `${via.group} has no programmed entry that resolves, and \`unresolved invalid\` is set; give it one`
  }
  if (via.kind !== 'nexthop' || resolver.pathsOf(vrf, prefix, via).length > 0) return undefined
  if (via.interface !== undefined) return `${via.interface} is not a routed port that is up; make it one`
  return explainNoPath(via.gateway!, resolver.resolve(via.egressVrf ?? vrf, via.gateway!, SEARCH_DEPTH, prefix))
}

/** One warning for each missing group or dead gateway, however many routes use it. */
function routeWarnings(compiler: Compiler): Diagnostic[] {
  const found = new Map<string, { route: Route; cause: string | undefined; count: number }>()
  const hasMissingGroup = [...compiler.groups.states.values()].some(({ plan }) => !plan)
  for (const { vrf, waiting, installed } of compiler.routes.fibs.values()) {
    const suspects = new Set(waiting)
    if (hasMissingGroup)
      installed.forEach((lead, prefix) => lead.kind === 'group' && !lead.plan && suspects.add(prefix))
    for (const prefix of suspects) {
      for (const route of compiler.rib.routes(vrf, prefix)) {
        const key = `${vrf} ${formatVia(route.via)}`
        if (!found.has(key))
          found.set(key, { route, cause: explainDeadRoute(compiler, vrf, prefix, route), count: 0 })
        found.get(key)!.count++
      }
    }
  }
  return [...found.values()].flatMap(({ route, cause, count }) => {
    if (cause === undefined) return []
    const which = count > 1 ? `this route and ${counted(count - 1, 'other')}` : 'this route'
    const isInstalled = route.via.kind === 'group' && !compiler.config.unresolvedInvalid
    const fate = isInstalled
      ? `packets on ${which} drop`
      : `${which} ${count > 1 ? 'are' : 'is'} not installed`
    return diagnose('warning', route, `${fate}: ${cause}`)
  })
}

function assumptionNotice(compiler: Compiler): Diagnostic[] {
  if (![...compiler.groups.destinations.all()].some(({ isAssumed }) => isAssumed)) return []
  const why = compiler.options.assumeReachable
    ? 'with --assume-reachable'
    : 'no routed port has an address, so'
  const message = `${why} entries that do not resolve count as directly connected on Ethernet1, with MTU 9214`
  return [diagnose('notice', undefined, message)]
}

export function compiledDiagnostics(compiler: Compiler): Diagnostic[] {
  return [
    ...compiler.rib.topology.warnings,
    ...[...compiler.groups.states.values()].flatMap((state) => [...groupDiagnostics(state, compiler)]),
    ...routeWarnings(compiler),
    ...caveatWarnings(compiler.config),
    ...assumptionNotice(compiler),
  ]
}
