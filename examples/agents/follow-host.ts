// Keeps the entries of the group named by option `group` at the IPv4 addresses of the name in option `host`.
import { IpAddress, type Sdk } from 'nhg/sdk'

export default function followHost(sdk: Sdk): void {
  let unwatch = (): void => {}

  function follow(): void {
    unwatch()
    const host = sdk.agent.options.get('host')
    const name = sdk.agent.options.get('group')
    if (!host || !name) return
    unwatch = sdk.hosts.watch(host, ({ addresses, error }) => {
      sdk.agent.status.set(host, error ?? addresses.join(' '))
      const entries = addresses
        .filter((address) => new IpAddress(address).family === 4)
        .map((nexthop) => ({ nexthop }))
      // On a failure, the last known addresses are better than none.
      if (entries.length === 0) return
      sdk.nexthopGroups.set({
        ...sdk.nexthopGroups.get(name),
        name,
        entries,
        size: entries.length,
        autosize: false,
      })
    })
  }

  sdk.agent.onOption(follow)
  follow()
}
