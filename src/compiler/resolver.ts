// Chooses among a prefix's routes, and follows an address through them to ports.
import type { NextHopVia, Route } from '../config/model.js'
import { type Address, addressBytes, familyOf } from '../net/address.js'
import { type Prefix, readPrefix, shareBits } from '../net/prefix.js'
import type { PrefixLists, Rib } from './rib.js'
import type { Port, PortRoute } from './topology.js'

/** How many gateway routes an address may pass through. */
const MAX_DEPTH = 8
/** How far we follow gateways to learn which routes are installed. It ends routing loops. */
export const SEARCH_DEPTH = 2 * MAX_DEPTH
/** Duplicates are kept, so routing loops would otherwise multiply paths without bound. */
const MAX_PATHS = 4096
/** Past this many changed prefixes, starting afresh is quicker than finding out whether we must. */
const MOST_PREFIXES_CHECKED = 64

export interface Path {
  readonly port: Port
  /** Nothing where the next hop is the packet's own destination. */
  readonly nextHop: Address | undefined
  /** The labels of the routes on the way, top first. */
  readonly labels: readonly number[]
  /** The routes on the way, in order. */
  readonly hops: readonly Hop[]
}

export interface Hop {
  readonly prefix: Prefix
  readonly route: Route | PortRoute
}

/** What wins for one prefix. */
export type Choice =
  PortRoute | { readonly kind: 'drop' | 'group' | 'nexthop'; readonly routes: readonly Route[] }

export interface Resolution {
  /** None if the address does not resolve. */
  readonly paths: readonly Path[]
  /** The best match, if there is one. */
  readonly match?: { readonly prefix: Prefix; readonly choice: Choice }
}

/** An address that was looked up. Only a route that holds it, and is at least this long, can change the answer. */
interface Watch {
  readonly vrf: string
  readonly address: Uint8Array
  readonly length: number
}

const NONE: readonly never[] = []
const scratch = new Uint8Array(16)

export function directPath(port: Port, nextHop: Address | undefined): Path {
  return { port, nextHop, labels: NONE, hops: NONE }
}

/** Remembers its answers, so it holds only until a route that it used changes. */
export class Resolver {
  readonly #rib: Rib
  readonly #isWithdrawn: (group: string) => boolean
  readonly #resolutions = new Map<string, Resolution>()
  readonly #gateways = new WeakMap<NextHopVia, { vrf: string; bytes: Uint8Array; paths?: readonly Path[] }>()
  readonly #watches: Watch[] = []

  /** `isWithdrawn` says which groups' routes are left out when an address is resolved. */
  constructor(rib: Rib, isWithdrawn: (group: string) => boolean) {
    this.#rib = rib
    this.#isWithdrawn = isWithdrawn
  }

  get size(): number {
    return this.#watches.length
  }

  isAffectedBy(changed: PrefixLists): boolean {
    for (const [vrf, prefixes] of changed) {
      if (prefixes.length > MOST_PREFIXES_CHECKED) return true
      for (const prefix of prefixes) {
        const length = readPrefix(prefix, scratch)
        const size = familyOf(prefix) === 4 ? 4 : 16
        const isHeld = (watch: Watch): boolean =>
          length >= watch.length &&
          watch.address.length === size &&
          watch.vrf === vrf &&
          shareBits(scratch, watch.address, length)
        if (this.#watches.some(isHeld)) return true
      }
    }
    return false
  }

  /** `avoided` is the prefix of the route whose gateway this is: a route never resolves through itself. */
  resolve(vrf: string, address: Address, depth: number = SEARCH_DEPTH, avoided: Prefix = ''): Resolution {
    const key = `${vrf} ${address} ${depth} ${avoided}`
    let resolution = this.#resolutions.get(key)
    if (!resolution) {
      resolution = this.#search(vrf, address, depth, avoided)
      this.#resolutions.set(key, resolution)
    }
    return resolution
  }

  /** Connected beats the rest; then the lowest distance among the routes that can be installed. */
  choose(
    vrf: string,
    prefix: Prefix,
    isWithdrawn: (group: string) => boolean,
    depth: number = SEARCH_DEPTH,
    onUnusable?: () => void,
  ): Choice | undefined {
    const portRoute = this.#rib.portRoute(vrf, prefix)
    if (portRoute) return portRoute
    const chosen: Route[] = []
    for (const route of this.#rib.routes(vrf, prefix)) {
      const { via } = route
      if (chosen.length > 0 && route.distance > chosen[0].distance) break
      if (via.kind === 'nexthop') {
        if (this.pathsOf(vrf, prefix, via, depth).length > 0) chosen.push(route)
        else onUnusable?.()
      } else if (chosen.length === 0) {
        if (via.kind === 'drop' || !isWithdrawn(via.group)) return { kind: via.kind, routes: [route] }
        onUnusable?.()
      }
    }
    return chosen.length > 0 ? { kind: 'nexthop', routes: chosen } : undefined
  }

  /** Whether the gateway lies in the route's own prefix. */
  isSelfCovering(vrf: string, prefix: Prefix, via: NextHopVia): boolean {
    if (via.gateway === undefined || prefix === '' || (via.egressVrf ?? vrf) !== vrf) return false
    const { bytes } = this.#gateway(vrf, via)
    return (
      (familyOf(prefix) === 4) === (bytes.length === 4) &&
      shareBits(scratch, bytes, readPrefix(prefix, scratch))
    )
  }

  /** The paths of one route. `depth` is how much further the search may go. */
  pathsOf(vrf: string, prefix: Prefix, via: NextHopVia, depth: number = SEARCH_DEPTH): readonly Path[] {
    if (via.interface !== undefined) {
      const port = this.#rib.topology.routedPort(via.interface)
      return port ? withLabel([directPath(port, via.gateway)], via.label) : NONE
    }
    if (depth < 0) return NONE
    const avoided = this.isSelfCovering(vrf, prefix, via) ? prefix : ''
    const find = (): readonly Path[] =>
      withLabel(this.resolve(via.egressVrf ?? vrf, via.gateway!, depth, avoided).paths, via.label)
    // A million routes may share this gateway, and would each pay for building a key.
    return depth === SEARCH_DEPTH && !avoided ? (this.#gateway(vrf, via).paths ??= find()) : find()
  }

  #gateway(vrf: string, via: NextHopVia): { bytes: Uint8Array; paths?: readonly Path[] } {
    let gateway = this.#gateways.get(via)
    if (gateway?.vrf !== vrf) {
      gateway = { vrf, bytes: addressBytes(via.gateway!) }
      this.#gateways.set(via, gateway)
    }
    return gateway
  }

  #search(vrf: string, address: Address, depth: number, avoided: Prefix): Resolution {
    for (const [prefix, length] of this.#rib.around(vrf, address)) {
      const choice = prefix === avoided ? undefined : this.choose(vrf, prefix, this.#isWithdrawn, depth - 1)
      if (!choice) continue
      this.#watches.push({ vrf, address: addressBytes(address), length })
      return { paths: this.#pathsThrough(vrf, address, prefix, choice, depth - 1), match: { prefix, choice } }
    }
    this.#watches.push({ vrf, address: addressBytes(address), length: 0 })
    return { paths: NONE }
  }

  #pathsThrough(
    vrf: string,
    address: Address,
    prefix: Prefix,
    choice: Choice,
    depth: number,
  ): readonly Path[] {
    if (choice.kind === 'connected')
      return [{ ...directPath(choice.port, address), hops: [{ prefix, route: choice }] }]
    if (choice.kind !== 'nexthop') return NONE
    const paths: Path[] = []
    for (const route of choice.routes) {
      for (const path of this.pathsOf(vrf, prefix, route.via as NextHopVia, depth).slice(
        0,
        MAX_PATHS - paths.length,
      )) {
        const hops = [{ prefix, route }, ...path.hops]
        if (hops.filter(hasGateway).length <= MAX_DEPTH) paths.push({ ...path, nextHop: path.nextHop ?? address, hops })
      }
    }
    return paths
  }
}

function withLabel(paths: readonly Path[], label: number | undefined): readonly Path[] {
  return label === undefined ? paths : paths.map((path) => ({ ...path, labels: [...path.labels, label] }))
}

function hasGateway({ route }: Hop): boolean {
  return 'via' in route && route.via.kind === 'nexthop' && route.via.gateway !== undefined
}
