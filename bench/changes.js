// Incremental changes, with full group tables.
import { Switch } from 'nhg'
import { openSdk, startAgent } from 'nhg/sdk'
import { count, median, milliseconds, mpps, repeat, report, scratchFolder } from './support/measure.js'
import { fullTables, writeWorkload } from './support/workload.js'
import { readFileSync } from 'node:fs'

function changesOf({ nexthopGroups, routes, interfaces }) {
  return {
    'one entry'(run) {
      const group = nexthopGroups.get(`G${4 * (run % 256) + 1}`)
      group.entries[run % 255] = group.entries[(run + 7) % 255]
      nexthopGroups.set(group)
    },
    'one route': (run) => routes.set({ prefix: `20.${run % 200}.7.0/24`, group: `G${run % 1024}` }),
    'one port, behind 65,000 entries': (run) => interfaces.set('Ethernet1', { enabled: run % 2 === 1 }),
  }
}

function megabytesInUse() {
  globalThis.gc()
  return Math.round(process.memoryUsage().rss / 1e6)
}

for (const routes of [100_000, 1_000_000]) {
  const sdk = openSdk(Switch.fromConfig(fullTables({ routes }).text))
  for (const [what, change] of Object.entries(changesOf(sdk))) {
    const times = repeat(what.includes('port') ? 6 : 1000, (run) => milliseconds(() => change(run)))
    const figure = `${median(times).toFixed(3)} ms, at worst ${Math.max(...times).toFixed(1)} ms`
    report(`${count(routes)} routes, ${what}`, figure)
  }
}

// Two seconds of capture.
const { config, capture } = writeWorkload(scratchFolder(), { routes: 1_000_000, packets: 2_000_000 })
const sw = Switch.fromConfig(readFileSync(config))
const memory = []
startAgent(sw, 'churn', (sdk) => {
  const [entry, route] = Object.values(changesOf(sdk))
  let made = 0
  const timer = sdk.timer(() => {
    const change = made % 2 ? entry : route
    change(made++)
    if (made % 5000 === 0) memory.push(megabytesInUse())
    if (made < 20_000) timer.time = sdk.now() + 0.00009
  })
  timer.time = 0
})
const { packets, seconds } = await sw.replay(capture)
report('a replay with 20,000 changes', mpps(packets.in, seconds.forward))
report('its memory after each 5,000', `${memory.join(', ')} MB`)
