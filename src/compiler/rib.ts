// Every route that competes, whatever its source, read straight from the Config.
import type { Config, Route } from '../config/model.js'
import { forEachChangedPrefix, forEachDifference, getPrefix } from '../config/prefix-map.js'
import { type Address, type Family, familyOf } from '../net/address.js'
import { type Prefix, prefixOf } from '../net/prefix.js'
import type { PortRoute, Topology } from './topology.js'

const NO_ROUTES: readonly Route[] = []

/** Prefixes by VRF. One may be listed twice. */
export type PrefixLists = Map<string, Prefix[]>

export class Rib {
  /** For each VRF and family, which prefix lengths have ever been used, so that a search tries no others. */
  readonly #lengths = new Map<string, Record<Family, boolean[]>>()

  constructor(
    public config: Config,
    public topology: Topology,
  ) {}

  /** Moves on to a new config, and returns the prefixes whose routes differ. */
  update(config: Config, topology: Topology): PrefixLists {
    const changed: PrefixLists = new Map()
    const noter = (vrf: string): ((prefix: Prefix) => void) => {
      if (!changed.has(vrf)) changed.set(vrf, [])
      if (!this.#lengths.has(vrf)) this.#lengths.set(vrf, { 4: [], 6: [] })
      const prefixes = changed.get(vrf)!
      const lengths = this.#lengths.get(vrf)!
      return (prefix) => {
        prefixes.push(prefix)
        lengths[familyOf(prefix)][Number(prefix.slice(prefix.indexOf('/') + 1))] = true
      }
    }
    forEachDifference(this.topology.routes, topology.routes, (vrf, before, after) => {
      forEachDifference(before, after, noter(vrf))
    })
    for (const kind of ['routes', 'learnedRoutes'] as const) {
      forEachDifference(this.config[kind], config[kind], (vrf, before, after) => {
        forEachChangedPrefix(before, after, noter(vrf))
      })
    }
    this.config = config
    this.topology = topology
    return changed
  }

  portRoute(vrf: string, prefix: Prefix): PortRoute | undefined {
    return this.topology.routes.get(vrf)?.get(prefix)
  }

  /** Static and learned routes, best first: by distance, and then the earliest. */
  routes(vrf: string, prefix: Prefix): readonly Route[] {
    const staticTable = this.config.routes.get(vrf)
    const learnedTable = this.config.learnedRoutes.get(vrf)
    const statics = staticTable && getPrefix(staticTable, prefix)
    const learned = learnedTable && getPrefix(learnedTable, prefix)
    const all = statics && learned ? [...statics, ...learned] : (statics ?? learned ?? NO_ROUTES)
    return all.length > 1 ? all.toSorted((a, b) => a.distance - b.distance) : all
  }

  /** The prefixes that may hold the address, longest first. */
  *around(vrf: string, address: Address, longest: number = 128): Generator<[Prefix, length: number]> {
    const used = this.#lengths.get(vrf)?.[familyOf(address)] ?? []
    for (let length = Math.min(used.length - 1, longest); length >= 0; length--) {
      if (used[length]) yield [prefixOf(address, length), length]
    }
  }
}
