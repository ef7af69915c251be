// What a small job costs: the command on a tiny file, and many switches in one process.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { Switch } from 'nhg'
import { BIN, count, median, milliseconds, repeat, report, timed } from './support/measure.js'

const [config, capture] = ['switch.cfg', 'web.pcap'].map((name) =>
  fileURLToPath(new URL(`../pcaps/${name}`, import.meta.url)),
)
const extra = repeat(
  21,
  () =>
    timed(process.execPath, [BIN, 'replay', config, capture]).wall -
    timed(process.execPath, ['-e', '0']).wall,
)
report('nhg replay of a tiny file, beyond node -e 0', `${Math.round(1000 * median(extra))} ms`)

const text = readFileSync(config, 'utf8')
const switches = []
for (const total of [1000, 10000]) {
  const times = repeat(total - switches.length, () =>
    milliseconds(() => switches.push(Switch.fromConfig(text))),
  )
  const megabytes = Math.round(process.memoryUsage().rss / 1e6)
  report(
    `${count(total)} small switches alive`,
    `${median(times).toFixed(2)} ms each, ${megabytes} MB in all`,
  )
}
