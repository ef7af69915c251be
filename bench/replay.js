// From file to /dev/null through full tables: the rate and the peak memory.
import { count, forwardSeconds, mpps, nhg, report, scratchFolder } from './support/measure.js'
import { writeWorkload } from './support/workload.js'

const folder = scratchFolder()
const seconds = {}
for (const packets of [1_000_000, 10_000_000]) {
  for (const [name, shape] of Object.entries({
    IPv4: {},
    IPv6: { family: 6 },
    pcapng: { format: 'pcapng' },
  })) {
    const workload = writeWorkload(folder, { packets, ...shape })
    seconds[name] = forwardSeconds(workload)
    const { megabytes } = nhg(
      'replay',
      workload.config,
      workload.capture,
      '-o',
      '/dev/null',
      '--threads',
      '1',
    )
    const ratio = name === 'IPv4' ? '' : `, ${(seconds.IPv4 / seconds[name]).toFixed(2)}x IPv4 pcap`
    report(`${count(packets)} packets, ${name}`, `${mpps(packets, seconds[name])}, ${megabytes} MB${ratio}`)
  }
}
