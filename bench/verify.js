// `nhg verify` of full tables' output under another seed: the whole process.
import { count, nhg, report, scratchFolder } from './support/measure.js'
import { writeWorkload } from './support/workload.js'

const folder = scratchFolder()
for (const packets of [100_000, 1_000_000]) {
  const { config, capture } = writeWorkload(folder, { packets })
  nhg('replay', config, capture, '-o', `${folder}/observed.pcap`, '--seed', '9')
  const { json, wall, megabytes } = nhg('verify', config, capture, `${folder}/observed.pcap`)
  if (!json.ok) throw new Error('a right output did not pass')
  report(`${count(packets)} packets`, `${wall.toFixed(1)} s, ${megabytes} MB`)
}
