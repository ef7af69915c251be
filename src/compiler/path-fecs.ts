// The FECs of connected and gateway routes. Routes that go the same way share one, so that when a gateway
// moves, one FEC changes and a million routes don't.
import type { NextHopVia } from '../config/model.js'
import { formatVia } from '../config/via.js'
import type { Prefix } from '../net/prefix.js'
import { Adjacency, type Workshop } from './adjacency.js'
import type { Resolver } from './resolver.js'

export interface PathFec {
  readonly kind: 'paths'
  readonly key: string
  readonly fec: number
  users: number
  readonly vrf: string
  readonly vias: readonly NextHopVia[]
  /** The route's own prefix if a gateway lies in it, which makes the FEC that route's alone; else empty. */
  readonly prefix: Prefix
  readonly adjacency: Adjacency
}

export class PathFecs {
  readonly #workshop: Workshop
  readonly #byKey = new Map<string, PathFec>()
  /** A short cut past building a key, for the routes of one gateway. */
  readonly #byVia = new WeakMap<NextHopVia, PathFec>()

  constructor(workshop: Workshop) {
    this.#workshop = workshop
  }

  /** The FEC for a route's ways, all of which resolve. */
  get(vrf: string, routePrefix: Prefix, vias: readonly NextHopVia[], resolver: Resolver): PathFec {
    const prefix = vias.some((via) => resolver.isSelfCovering(vrf, routePrefix, via)) ? routePrefix : ''
    const recent = this.#byVia.get(vias[0])
    const isSame = recent && recent.users > 0 && recent.vrf === vrf && recent.prefix === prefix
    if (isSame && recent.vias.length === vias.length && recent.vias.every((via, at) => via === vias[at]))
      return recent

    const key = `${vrf} ${prefix} ${vias.map(formatVia).join()}`
    let fec = this.#byKey.get(key)
    if (!fec) {
      const number = this.#workshop.tables.fecs.create()
      fec = {
        kind: 'paths',
        key,
        fec: number,
        users: 0,
        vrf,
        vias,
        prefix,
        adjacency: new Adjacency(this.#workshop),
      }
      this.#byKey.set(key, fec)
      this.#resolve(fec, resolver)
    }
    this.#byVia.set(vias[0], fec)
    return fec
  }

  forgetIfUnused(fec: PathFec): void {
    if (fec.users > 0) return
    fec.adjacency.release()
    this.#workshop.tables.fecs.destroy(fec.fec)
    this.#byKey.delete(fec.key)
  }

  /** Resolves all again. Returns those that lost a way, whose routes must choose anew. */
  resolveAll(resolver: Resolver): PathFec[] {
    return [...this.#byKey.values()].filter((fec) => !this.#resolve(fec, resolver))
  }

  #resolve({ fec, vrf, vias, prefix, adjacency }: PathFec, resolver: Resolver): boolean {
    const ways = vias.map((via) => resolver.pathsOf(vrf, prefix, via))
    if (ways.some((paths) => paths.length === 0)) return false
    if (adjacency.setPaths(ways.flat())) {
      const { fecs } = this.#workshop.tables
      fecs.resize(fec, adjacency.targets.length)
      adjacency.targets.forEach((target, slot) => fecs.setTarget(fec, slot, target))
    }
    return true
  }
}
