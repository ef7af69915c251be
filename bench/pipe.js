// A long capture through a pipe: the peak memory, and whether the counters stay exact.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { fileURLToPath } from 'node:url'
import { flows } from '../test/support/packets.js'
import { writePcap } from '../test/support/pcap.js'
import { BIN, count, megabytesOf, report, REPORT_PEAK } from './support/measure.js'

const config = fileURLToPath(new URL('../pcaps/switch.cfg', import.meta.url))
const capture = writePcap(flows(1000, { payload: Buffer.alloc(942) }))
const [header, megabyte] = [capture.subarray(0, 24), capture.subarray(24)]

for (const size of [500, 5000]) {
  const child = spawn(process.execPath, [
    '--import',
    REPORT_PEAK,
    BIN,
    'replay',
    config,
    '-',
    '-o',
    '/dev/null',
    '--json',
  ])
  const outputs = Promise.all([text(child.stdout), text(child.stderr)])
  child.stdin.write(header)
  for (let sent = 0; sent < size; sent++) {
    if (!child.stdin.write(megabyte)) await once(child.stdin, 'drain')
  }
  child.stdin.end()
  const [stdout, stderr] = await outputs
  const { packets, groups, seconds } = JSON.parse(stdout)
  if (packets.in !== size * 1000 || groups.WEB.bytes !== packets.out * 1008)
    throw new Error('the counters are wrong')
  report(`${count(size)} MB through a pipe`, `${seconds.forward.toFixed(1)} s, ${megabytesOf(stderr)} MB`)
}
