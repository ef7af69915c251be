// The race with peer.c, after checking that both write the same bytes. Runs alternate, and a ratio is the median of the pairs.
import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { BIN, median, mpps, repeat, report, scratchFolder, timed } from './support/measure.js'
import { IMIX, writeWorkload } from './support/workload.js'

const PAIRS = 5
const RACES = [
  { name: 'small', shape: { packets: 10_000_000 }, threads: [1, 2], writes: true },
  { name: 'imix', shape: { packets: 3_000_000, sizes: IMIX }, threads: [1] },
  { name: 'full', shape: { packets: 10_000_000, routes: 1_000_000 }, threads: [1] },
]
const BUILD = 'gcc -O3 $(pkg-config --cflags libdpdk) -march=native "$0" -o "$1" -lrte_eal -lrte_fib -lpcap'

const folder = scratchFolder()
const [peer, ours, theirs] = ['peer', 'nhg.pcap', 'peer.pcap'].map((name) => join(folder, name))
if (spawnSync('sh', ['-c', BUILD, fileURLToPath(new URL('peer.c', import.meta.url)), peer]).status !== 0) {
  console.log(
    '  Skipped: the peer does not build. Run: apt-get install gcc pkg-config libdpdk-dev libpcap-dev libxxhash-dev',
  )
  process.exit()
}

function runPeer({ config, capture }, output) {
  const { wall, lastError } = timed(peer, [config, capture, output])
  return { wall, forward: Number(lastError) }
}

function runNhg({ config, capture }, output, threads) {
  const { wall, stdout } = timed(process.execPath, [
    BIN,
    'replay',
    config,
    capture,
    '-o',
    output,
    '--json',
    '--threads',
    threads,
  ])
  return { wall, forward: JSON.parse(stdout).seconds.forward }
}

function emptied() {
  rmSync(ours, { force: true })
  return ours
}

function race(what, workload, packets, threads, output) {
  const pairs = repeat(PAIRS, () => [runPeer(workload, output()), runNhg(workload, output(), threads)])
  const ratio = (key) => median(pairs.map(([a, b]) => a[key] / b[key])).toFixed(2)
  const [peerRate, rate] = [0, 1].map((who) => mpps(packets, median(pairs.map((pair) => pair[who].forward))))
  report(what, `${ratio('forward')}x (${rate} against ${peerRate}); whole process ${ratio('wall')}x`)
}

for (const { name, shape, threads, writes } of RACES) {
  const workload = writeWorkload(folder, shape)
  runPeer(workload, theirs)
  for (const count of threads) {
    runNhg(workload, ours, count)
    if (spawnSync('cmp', [ours, theirs]).status !== 0) throw new Error(`${name}: the outputs differ`)
    race(`${name}, --threads ${count}`, workload, shape.packets, count, () => (emptied(), '/dev/null'))
  }
  rmSync(theirs)
  if (!writes) continue
  race(`${name}, to a file`, workload, shape.packets, 1, emptied)
  const copies = repeat(
    PAIRS,
    () => timed('dd', [`if=${workload.capture}`, `of=${emptied()}`, 'bs=256K']).wall,
  )
  report(`${name}, dd of the input`, mpps(shape.packets, median(copies)))
}
