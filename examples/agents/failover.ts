// Replaces an entry that stays unresolved for `hold` seconds with a live entry of its group.
import { NEVER, type Sdk, type Timer } from 'nhg/sdk'

export default function failover(sdk: Sdk): void {
  const holds = new Map<string, Timer>()
  let replaced = 0

  function replaceDeadEntries(name: string): void {
    const group = sdk.nexthopGroups.get(name)
    const dead = sdk.nexthopGroups.status(name).unresolved
    const live = Object.entries(group?.entries ?? {}).filter(([index]) => !dead.includes(Number(index)))
    if (!group || live.length === 0) return
    dead.forEach((index, at) => (group.entries[index] = live[at % live.length][1]))
    sdk.nexthopGroups.set(group)
    replaced += dead.length
    sdk.agent.status.set('replaced', String(replaced))
  }

  function review(name: string): void {
    const hold = holds.get(name) ?? sdk.timer(() => replaceDeadEntries(name))
    holds.set(name, hold)
    if (sdk.nexthopGroups.status(name).unresolved.length === 0) hold.time = NEVER
    else if (hold.time === NEVER) hold.time = sdk.now() + Number(sdk.agent.options.get('hold') ?? 1)
  }

  sdk.nexthopGroups.onProgrammed(review)
  for (const { name } of sdk.nexthopGroups) review(name)
}
