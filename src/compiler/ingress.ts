// Writes what the kernel needs to know about the port that packets come in by.
import { type Config, DEFAULT_VRF, type HashField } from '../config/model.js'
import { HashMask, Ingress, Reason, Trie, TRIE_ROOT_ENTRIES } from '../kernel/layout.js'
import type { Family } from '../net/address.js'
import { leafOf } from '../tables/trie.js'
import type { Workshop } from './adjacency.js'
import type { RouteTable } from './route-table.js'

export function isRouting(config: Config, vrf: string, family: Family): boolean {
  return config.vrfs.get(vrf)?.routing[family]?.value ?? true
}

export function hashSeed({ options, rib }: Workshop): number {
  return options.seed ?? rib.config.hashSeed?.value ?? 0
}

export function isHashed(config: Config, family: Family, field: HashField): boolean {
  return config.hashFields[family]?.value.includes(field) ?? true
}

export class IngressTable {
  readonly #workshop: Workshop
  readonly #routes: RouteTable
  /** By port name; `''` for packets that came by no port in particular. */
  readonly #records = new Map<string, { address: number; isCurrent: boolean }>()
  #emptyRoot: number | undefined

  constructor(workshop: Workshop, routes: RouteTable) {
    this.#workshop = workshop
    this.#routes = routes
  }

  vrfOf(port: string): string {
    return this.#workshop.rib.topology.ports.get(port)?.vrf ?? DEFAULT_VRF
  }

  invalidate(): void {
    for (const record of this.#records.values()) record.isCurrent = false
  }

  /** The address of the port's `Ingress`. */
  addressOf(port: string): number {
    let record = this.#records.get(port)
    if (!record) {
      record = { address: this.#workshop.tables.heap.allocate(Ingress.Bytes), isCurrent: false }
      this.#records.set(port, record)
    }
    if (!record.isCurrent) this.#write(record.address, port)
    record.isCurrent = true
    return record.address
  }

  #write(ingress: number, port: string): void {
    const { tables, options } = this.#workshop
    this.#writeTrie(ingress + Ingress.Ipv4, this.vrfOf(port), 4)
    this.#writeTrie(ingress + Ingress.Ipv6, this.vrfOf(port), 6)
    this.#writeHashMask(ingress + Ingress.HashMask4, 4)
    this.#writeHashMask(ingress + Ingress.HashMask6, 6)
    tables.heap.setWord(ingress + Ingress.Fecs, tables.fecs.fecs.address)
    tables.heap.setWord(ingress + Ingress.Seed, hashSeed(this.#workshop))
    tables.heap.setWord(ingress + Ingress.FixChecksums, options.fixChecksums ? 1 : 0)
  }

  #writeTrie(at: number, vrf: string, family: Family): void {
    const { heap } = this.#workshop.tables
    if (isRouting(this.#workshop.rib.config, vrf, family)) {
      const trie = this.#routes.fib(vrf).tries[family]
      heap.setWord(at + Trie.Root, trie.root)
      heap.setWord(at + Trie.DefaultLeaf, trie.defaultLeaf || leafOf(Reason.NoRoute, 0))
    } else {
      heap.setWord(at + Trie.Root, (this.#emptyRoot ??= heap.allocate(TRIE_ROOT_ENTRIES * 4)))
      heap.setWord(at + Trie.DefaultLeaf, leafOf(Reason.RoutingDisabled, 0))
    }
  }

  #writeHashMask(at: number, family: Family): void {
    const { tables, rib } = this.#workshop
    const mask = (field: HashField, bits: number = 0xffffffff): number =>
      isHashed(rib.config, family, field) ? bits : 0
    tables.heap.setWord(at + HashMask.Source, mask('source-ip'))
    tables.heap.setWord(at + HashMask.Destination, mask('destination-ip'))
    tables.heap.setWord(
      at + HashMask.Ports,
      mask('source-port', 0xffff) + mask('destination-port', 0xffff0000),
    )
    tables.heap.setWord(at + HashMask.Protocol, mask('protocol'))
  }
}
