// Loading large inputs with `nhg check`: the whole process's time and peak memory.
// NHG_PREFIXES may name a gzipped list of prefixes, one a line, to load as well.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { count, median, nhg, repeat, report, scratchFolder } from './support/measure.js'
import { fullTables, prefixes, prefixText, seededRandom, underlay } from './support/workload.js'

const folder = scratchFolder()
const [config, routes] = ['switch.cfg', 'routes.txt'].map((name) => join(folder, name))

function measure(what, text, ...flags) {
  writeFileSync(config, text)
  const runs = repeat(3, () => nhg('check', config, ...flags))
  if (runs[0].json.diagnostics.length > 0) throw new Error(runs[0].json.diagnostics[0].message)
  report(what, `${median(runs.map(({ wall }) => wall)).toFixed(2)} s, ${runs[0].megabytes} MB`)
}

function measureRoutes(what, list) {
  const gateway = (prefix, at) => (prefix.includes(':') ? '2001:db8::2' : `10.0.${1 + (at % 4)}.2`)
  writeFileSync(routes, list.map((prefix, at) => `${prefix} ${gateway(prefix, at)}`).join('\n'))
  const text = [...underlay(), 'interface Ethernet1', 'ipv6 address 2001:db8::1/64'].join('\n')
  measure(`${count(list.length)} ${what}`, text, '--routes', routes)
}

function subinterface(number, vrfs) {
  const vrf = `V${number % vrfs}`
  const subnet = `10.${number >> 8}.${number & 255}`
  const vlan = 1 + (number % 4000)
  return `interface Ethernet${1 + Math.floor(number / 4000)}.${vlan}\n encapsulation dot1q vlan ${vlan}\n vrf ${vrf}
 ip address ${subnet}.1/24\nip route vrf ${vrf} 20.${number >> 8}.${number & 255}.0/24 ${subnet}.2`
}

for (const scale of [0.1, 1]) {
  const random = seededRandom()
  const mixed = [...prefixes(random, 900_000 * scale, 4), ...prefixes(random, 160_000 * scale, 6)]
  measureRoutes('learned routes, both families', mixed.map(prefixText))
}
if (process.env.NHG_PREFIXES) {
  measureRoutes(
    'routes from NHG_PREFIXES',
    gunzipSync(readFileSync(process.env.NHG_PREFIXES)).toString().trim().split(/\s+/),
  )
}
for (const total of [4000, 40000]) {
  const text = repeat(total, (number) => subinterface(number, total / 20)).join('\n')
  measure(`${count(total)} subinterfaces in ${count(total / 20)} VRFs`, text)
}
for (const total of [100_000, 1_000_000]) {
  measure(`full group tables and ${count(total)} static routes`, fullTables({ routes: total }).text)
}
