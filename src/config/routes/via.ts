import type { Via } from '../model.js'

const texts = new WeakMap<Via, string>()

function spell(via: Via): string {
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

/** The words of a route's line that say where it goes. The same way gives the same text. */
export function formatVia(via: Via): string {
  if (!texts.has(via)) texts.set(via, spell(via))
  return texts.get(via)!
}
