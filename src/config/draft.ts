import type { Prefix } from '../net/prefix.js'
import type { Config, Route } from './model.js'
import { changePrefix, NO_PREFIXES, type Writable } from './prefix-map.js'

export type Mutable<T> = { -readonly [K in keyof T]: T[K] }

type MapKey = {
  [K in keyof Config]-?: Config[K] extends ReadonlyMap<string, unknown> ? K : never
}[keyof Config]
type Item<K extends MapKey> = Config[K] extends ReadonlyMap<string, infer V> ? V : never

/** Sets a property, or removes it for `undefined`, so that an undone setting leaves no trace. */
export function assign<T, K extends keyof T>(target: T, key: K, value: T[K] | undefined): void {
  if (value === undefined) delete target[key]
  else target[key] = value
}

/** The next Config while it is being made. Each part is copied when it is first changed. */
export class Draft {
  readonly config: Mutable<Config>
  readonly #made = new Set<object>()

  constructor(base: Config) {
    this.config = { ...base }
  }

  readonly writable: Writable = <K, V>(map: ReadonlyMap<K, V> | undefined) => {
    if (map && this.#made.has(map)) return map as Map<K, V>
    const copy = new Map(map)
    this.#made.add(copy)
    return copy
  }

  /** One of the Config's maps, to change. */
  map<K extends MapKey>(key: K): Map<string, Item<K>> {
    const maps = this.config as unknown as Record<K, ReadonlyMap<string, Item<K>>>
    return (maps[key] = this.writable(maps[key]))
  }

  /** An existing record of one of the Config's maps, to change. */
  record<K extends MapKey>(key: K, name: string): Mutable<Item<K>> {
    const map = this.map(key)
    const record = map.get(name) as Item<K> & object
    if (this.#made.has(record)) return record
    const copy = { ...record }
    this.#made.add(copy)
    map.set(name, copy)
    return copy
  }

  /** Replaces a prefix's routes with `change(routes)`. */
  changeRoutes(
    kind: 'routes' | 'learnedRoutes',
    vrf: string,
    prefix: Prefix,
    change: (routes: readonly Route[] | undefined) => readonly Route[] | undefined,
  ): void {
    const tables = this.map(kind)
    const table = changePrefix(tables.get(vrf) ?? NO_PREFIXES, prefix, change, this.writable)
    if (table.size === 0) tables.delete(vrf)
    else tables.set(vrf, table)
  }
}
