import type { Prefix } from '../net/prefix.js'

/**
 * A map from prefixes, nested by the first two numbers of their text. An edit copies three small maps,
 * not a million entries, and a walk meets neighbouring prefixes together, which the trie builds on.
 */
export type PrefixMap<T> = ReadonlyMap<number, ReadonlyMap<number, ReadonlyMap<Prefix, T>>>

/** Gives a map that may be changed: a new one, the same one if this edit made it, or else a copy. */
export type Writable = <K, V>(map: ReadonlyMap<K, V> | undefined) => Map<K, V>

export const NO_PREFIXES: ReadonlyMap<never, never> = new Map<never, never>()

/** A key for the prefix's first or second number. It needs only to be the same for the same text. */
function partKey(prefix: Prefix, part: 0 | 1): number {
  let key = 0
  let separators = 0
  for (let at = 0; separators <= part && at < prefix.length; at++) {
    const code = prefix.charCodeAt(at)
    if (code === 0x2e || code === 0x3a || code === 0x2f) separators++
    else if (separators === part) key = (key << 7) | code
  }
  return key
}

export function getPrefix<T>(map: PrefixMap<T>, prefix: Prefix): T | undefined {
  return map.get(partKey(prefix, 0))?.get(partKey(prefix, 1))?.get(prefix)
}

/** Returns the map with the prefix's value replaced by `change(old)`; `undefined` removes it. */
export function changePrefix<T>(
  map: PrefixMap<T>,
  prefix: Prefix,
  change: (old: T | undefined) => T | undefined,
  writable: Writable,
): PrefixMap<T> {
  const first = partKey(prefix, 0)
  const second = partKey(prefix, 1)
  const top = writable(map)
  const oldMiddle = top.get(first)
  const middle = writable(oldMiddle)
  const oldBucket = middle.get(second)
  const bucket = writable(oldBucket)

  const value = change(bucket.get(prefix))
  if (value === undefined) bucket.delete(prefix)
  else bucket.set(prefix, value)

  if (bucket.size === 0) middle.delete(second)
  else if (bucket !== oldBucket) middle.set(second, bucket)
  if (middle.size === 0) top.delete(first)
  else if (middle !== oldMiddle) top.set(first, middle)
  return top
}

export function forEachPrefix<T>(map: PrefixMap<T>, visit: (value: T, prefix: Prefix) => void): void {
  for (const middle of map.values()) {
    for (const bucket of middle.values()) bucket.forEach(visit)
  }
}

/** Visits each key whose value is not the same object in both maps. */
export function forEachDifference<K, V>(
  before: ReadonlyMap<K, V> = NO_PREFIXES,
  after: ReadonlyMap<K, V> = NO_PREFIXES,
  visit: (key: K, before: V | undefined, after: V | undefined) => void,
): void {
  if (before === after) return
  let kept = 0
  after.forEach((value, key) => {
    const old = before.get(key)
    if (old !== undefined) kept++
    if (old !== value) visit(key, old, value)
  })
  if (kept === before.size) return
  before.forEach((old, key) => {
    if (!after.has(key)) visit(key, old, undefined)
  })
}

/** Visits the prefixes that an edit touched, skipping all that the two maps share. */
export function forEachChangedPrefix<T>(
  before: PrefixMap<T> | undefined,
  after: PrefixMap<T> | undefined,
  visit: (prefix: Prefix, before: T | undefined, after: T | undefined) => void,
): void {
  forEachDifference(before, after, (_first, oldMiddle, newMiddle) => {
    forEachDifference(oldMiddle, newMiddle, (_second, oldBucket, newBucket) => {
      forEachDifference(oldBucket, newBucket, visit)
    })
  })
}
