// `nhg diff` beside `nhg replay`, with no change and with one that moves every packet.
import { readFileSync, writeFileSync } from 'node:fs'
import { count, forwardSeconds, median, mpps, nhg, repeat, report, scratchFolder } from './support/measure.js'
import { writeWorkload } from './support/workload.js'

const folder = scratchFolder()
for (const packets of [1_000_000, 10_000_000]) {
  const workload = writeWorkload(folder, { packets })
  const replay = forwardSeconds(workload)
  for (const [what, edit] of [
    ['no change', ''],
    ['another seed', 'ip load-sharing trident 1'],
  ]) {
    writeFileSync(`${folder}/new.cfg`, readFileSync(workload.config) + edit)
    const runs = repeat(3, () => nhg('diff', workload.config, `${folder}/new.cfg`, workload.capture))
    const seconds = median(runs.map(({ json }) => json.seconds.forward))
    report(
      `${count(packets)} packets, ${what}`,
      `${mpps(packets, seconds)}, ${(replay / seconds).toFixed(2)}x replay, ${runs[0].megabytes} MB`,
    )
  }
}
