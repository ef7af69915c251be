// Capacity, the slots of each group, and a flow's choice among them.
import { familyOf, zeroAddress } from './address.js'
import { Drop } from './drop.js'
import { GROUP_TYPES } from './encapsulation.js'
import { pathsTo } from './next-hops.js'

const DEFAULT_LIMITS = { groups: 1024, slots: 256, tunnels: 512 }

/** Each group by name, with its `slots` (an entry, or undefined for a drop slot) if it is programmed. */
export function programGroups(config, table, options) {
  const limits = { ...DEFAULT_LIMITS, ...options.limits }
  const groups = new Map()
  let programmed = 0
  let tunnels = new Set()
  for (const group of config.groups.values()) {
    const entries = group.entries.map((entry) => ({
      ...entry,
      source: sourceOf(group, entry, table.ports),
      paths: pathsTo(table, entry.destination, { port: entry.port }, options),
    }))
    const slots = slotsOf(entries, sizeOf(group, options, limits))
    const tunnelsWithGroup = new Set([...tunnels, ...tunnelsOf(group, entries)])
    const fits =
      programmed < limits.groups && slots.length <= limits.slots && tunnelsWithGroup.size <= limits.tunnels
    if (fits) {
      programmed++
      tunnels = tunnelsWithGroup
    }
    groups.set(group.name, { ...group, slots: fits ? slots : undefined })
  }
  return groups
}

export const isViable = (group) => group?.slots?.some((entry) => entry?.paths.length > 0) ?? false

/** Step 8, as far as the entry and its path. */
export function selectEntry(group, hash) {
  if (!group) throw new Drop('no-group')
  if (!group.slots) throw new Drop('unprogrammed')
  const size = group.slots.length
  if (size === 0) throw new Drop('unresolved')
  const entry = group.slots[hash % size]
  if (!entry) throw new Drop('drop-slot')
  if (entry.paths.length === 0) throw new Drop('unresolved')
  const choice = group.hierarchical ? Math.floor(hash / size) : entry.index
  return { entry, path: entry.paths[choice % entry.paths.length] }
}

function sizeOf(group, { defaultSize }, limits) {
  const unsized = defaultSize ?? (group.type === 'ip-in-ip' ? 256 : 'auto')
  return group.size ?? (unsized === 'auto' ? unsized : Math.min(unsized, limits.slots))
}

function slotsOf(entries, size) {
  if (size === 'auto') return entries.filter((entry) => entry.paths.length > 0)
  return Array.from({ length: size }, (_, index) => entries.find((entry) => entry.index === index))
}

function sourceOf(group, entry, ports) {
  const family = familyOf(entry.destination)
  const portAddresses = ports.get(group.sourcePort)?.addresses ?? []
  const primaries = portAddresses.filter(({ secondary }) => !secondary).map(({ address }) => address)
  const candidates = [entry.source, group.source, ...primaries]
  return candidates.find((address) => address && familyOf(address) === family) ?? zeroAddress(family)
}

function tunnelsOf({ type, ttl, tos }, entries) {
  if (!GROUP_TYPES[type].includes('outer-ip')) return []
  return entries.map(({ source, destination }) => `${type} ${source} ${destination} ${ttl} ${tos}`)
}
