import type { Via } from './model.js'

/** The words of a route's line that say where it goes. The same way gives the same text. */
export function formatVia(via: Via): string {
  if (via.kind === 'drop') return 'Null0'
  if (via.kind === 'group') return `Nexthop-Group ${via.group}`
  const words = [
    via.egressVrf && `egress-vrf ${via.egressVrf}`,
    via.interface,
    via.gateway,
    via.label !== undefined && `label ${via.label}`,
  ]
  return words.filter(Boolean).join(' ')
}

/** Gives one object for each distinct way, since a million routes may share a few. */
export class ViaPool {
  readonly #groups = new Map<string, Via>()
  readonly #others = new Map<string, Via>()

  shared(via: Via): Via {
    const [pool, key] = via.kind === 'group' ? [this.#groups, via.group] : [this.#others, formatVia(via)]
    const known = pool.get(key)
    if (!known) pool.set(key, via)
    return known ?? via
  }
}
