// Keeps every VRF's installed routes in step with the routes that compete.
import type { NextHopVia } from '../config/model.js'
import type { Prefix } from '../net/prefix.js'
import type { Workshop } from './adjacency.js'
import { Fib, type Lead, LOCAL, NULL_ROUTE } from './fib.js'
import type { GroupTable } from './group-table.js'
import { PathFecs } from './path-fecs.js'
import { type Choice, SEARCH_DEPTH, type Resolver } from './resolver.js'
import type { PrefixLists } from './rib.js'

export class RouteTable {
  readonly fibs = new Map<string, Fib>()
  readonly #workshop: Workshop
  readonly #groups: GroupTable
  readonly #pathFecs: PathFecs

  constructor(workshop: Workshop, groups: GroupTable) {
    this.#workshop = workshop
    this.#groups = groups
    this.#pathFecs = new PathFecs(workshop)
  }

  fib(vrf: string): Fib {
    if (!this.fibs.has(vrf)) this.fibs.set(vrf, new Fib(this.#workshop, vrf))
    return this.fibs.get(vrf)!
  }

  /** Whether routes to this group are left out of the table. */
  readonly isWithdrawn = (group: string): boolean =>
    this.#workshop.rib.config.unresolvedInvalid !== undefined && !this.#groups.states.get(group)?.isViable

  /** Chooses again for the prefixes whose routes changed. */
  update(changed: PrefixLists, resolver: Resolver): void {
    for (const [vrf, prefixes] of changed) this.#install(this.fib(vrf), prefixes, resolver)
  }

  /** After gateways or groups came or went: chooses again for the prefixes that this can affect. */
  review(resolver: Resolver): void {
    const unusable = new Set<Lead>(this.#pathFecs.resolveAll(resolver))
    for (const state of this.#groups.states.values()) {
      if (state.users > 0 && this.isWithdrawn(state.name)) unusable.add(state)
    }
    for (const fib of this.fibs.values()) {
      const prefixes = [...fib.waiting]
      if (unusable.size > 0) {
        fib.installed.forEach((lead, prefix) => unusable.has(lead) && prefixes.push(prefix))
      }
      this.#install(fib, prefixes, resolver)
    }
  }

  #install(fib: Fib, prefixes: readonly Prefix[], resolver: Resolver): void {
    let waits: boolean
    const onUnusable = (): void => void (waits = true)
    for (const prefix of prefixes) {
      waits = false
      const choice = resolver.choose(fib.vrf, prefix, this.isWithdrawn, SEARCH_DEPTH, onUnusable)
      if (waits) fib.waiting.add(prefix)
      else if (fib.waiting.size > 0) fib.waiting.delete(prefix)

      const lead = choice && this.#leadOf(fib.vrf, prefix, choice, resolver)
      if (lead && lead.kind !== 'drop') lead.users++
      this.#release(fib.set(prefix, lead))
    }
    fib.flush()
  }

  #leadOf(vrf: string, prefix: Prefix, choice: Choice, resolver: Resolver): Lead {
    if ('port' in choice) {
      if (choice.kind === 'local') return LOCAL
      return this.#pathFecs.get(vrf, prefix, [{ kind: 'nexthop', interface: choice.port.name }], resolver)
    }
    const { via } = choice.routes[0]
    if (via.kind === 'drop') return NULL_ROUTE
    if (via.kind === 'group') return this.#groups.state(via.group)
    const vias = choice.routes.map((route) => route.via as NextHopVia)
    return this.#pathFecs.get(vrf, prefix, vias, resolver)
  }

  #release(lead: Lead | undefined): void {
    if (!lead || lead.kind === 'drop') return
    lead.users--
    if (lead.kind === 'group') this.#groups.forgetIfUnused(lead)
    else this.#pathFecs.forgetIfUnused(lead)
  }
}
