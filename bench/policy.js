// Replay behind a policy whose rules match on every field and seldom hit, so that most packets meet them all.
import { readFileSync, writeFileSync } from 'node:fs'
import { count, forwardSeconds, mpps, report, scratchFolder } from './support/measure.js'
import { seededRandom, writeWorkload } from './support/workload.js'

const PACKETS = 5_000_000
const random = seededRandom()

function rule() {
  const source = `172.${16 + (random() % 16)}.${random() % 256}.0/24`
  const destination = `${11 + (random() % 110)}.0.0.0/8`
  const port = random() % 60000
  return `   match udp ${source} ${destination} range ${port} ${port + 5000} set nexthop-group G${random() % 1024}`
}

const workload = writeWorkload(scratchFolder(), { packets: PACKETS })
const base = readFileSync(workload.config, 'utf8')
const without = forwardSeconds(workload)
for (const rules of [1000, 10_000]) {
  const policy = ['policy-map type pbr P', ...Array.from({ length: rules }, rule)].join('\n')
  writeFileSync(
    workload.config,
    `${base}${policy}\ninterface Ethernet1\n   service-policy type pbr input P\n`,
  )
  const seconds = forwardSeconds(workload, ['--threads', '1', '--ingress', 'Ethernet1'])
  report(
    `${count(rules)} rules`,
    `${mpps(PACKETS, seconds)}, ${(without / seconds).toFixed(2)}x with no policy`,
  )
}
