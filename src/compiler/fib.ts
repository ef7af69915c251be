// One VRF's installed routes, and the tries that the kernel looks them up in.
import { Reason } from '../kernel/layout.js'
import { type Family, familyOf } from '../net/address.js'
import { type Prefix, readPrefix, splitPrefix } from '../net/prefix.js'
import { leafOf, TrieBuilder } from '../tables/trie.js'
import type { Workshop } from './adjacency.js'
import type { GroupState } from './group-table.js'
import type { PathFec } from './path-fecs.js'

interface DropFec {
  readonly kind: 'drop'
  readonly fec: Reason
}

/** Where an installed route leads. */
export type Lead = GroupState | PathFec | DropFec

export const NULL_ROUTE: DropFec = { kind: 'drop', fec: Reason.NullRoute }
export const LOCAL: DropFec = { kind: 'drop', fec: Reason.Local }

const scratch = new Uint8Array(16)

export class Fib {
  readonly installed = new Map<Prefix, Lead>()
  readonly routeCount: Record<Family, number> = { 4: 0, 6: 0 }
  /** Prefixes with a route that would be used if it could be installed. */
  readonly waiting = new Set<Prefix>()
  readonly #workshop: Workshop
  #tries: Record<Family, TrieBuilder> | undefined

  constructor(
    workshop: Workshop,
    readonly vrf: string,
  ) {
    this.#workshop = workshop
  }

  /** Built when first asked for: packets come into few of a switch's VRFs. */
  get tries(): Record<Family, TrieBuilder> {
    if (!this.#tries) {
      const { heap } = this.#workshop.tables
      this.#tries = { 4: new TrieBuilder(heap), 6: new TrieBuilder(heap) }
      this.installed.forEach((lead, prefix) => this.#paint(prefix, lead))
      this.flush()
    }
    return this.#tries
  }

  /** Installs, replaces or removes a route. Returns where it led before. */
  set(prefix: Prefix, lead: Lead | undefined): Lead | undefined {
    const old = this.installed.get(prefix)
    if (old === lead) return old
    if (lead) this.installed.set(prefix, lead)
    else this.installed.delete(prefix)
    if (!old || !lead) this.routeCount[familyOf(prefix)] += lead ? 1 : -1
    if (this.#tries) this.#paint(prefix, lead)
    return old
  }

  flush(): void {
    this.#tries?.[4].flush()
    this.#tries?.[6].flush()
  }

  #paint(prefix: Prefix, lead: Lead | undefined): void {
    const fallback = lead ? 0 : this.#leafAround(prefix)
    const length = readPrefix(prefix, scratch)
    this.#tries![familyOf(prefix)].paint(scratch, length, lead ? leafOf(lead.fec, length) : fallback)
  }

  #leafAround(prefix: Prefix): number {
    const { address, length: ownLength } = splitPrefix(prefix)
    for (const [shorter, length] of this.#workshop.rib.around(this.vrf, address, ownLength - 1)) {
      const lead = this.installed.get(shorter)
      if (lead && length > 0) return leafOf(lead.fec, length)
    }
    return 0
  }
}
