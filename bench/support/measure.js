import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
export const REPORT_PEAK = new URL('report-peak.js', import.meta.url).href

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]
export const repeat = (runs, measure) => Array.from({ length: runs }, (_, run) => measure(run))
export const report = (what, figure) => console.log(`  ${what.padEnd(58)} ${figure}`)
export const mpps = (packets, seconds) => `${(packets / seconds / 1e6).toFixed(1)} Mpps`
export const count = (number) => number.toLocaleString('en-US')

/** From what `REPORT_PEAK` prints. */
export const megabytesOf = (line) => Math.round((Number(line) * 1024) / 1e6)

/** A folder that goes when the process does. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'nhg-bench-'))
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

export function milliseconds(work) {
  const started = performance.now()
  work()
  return performance.now() - started
}

/** Runs a program to its end. Exit 1 is an answer, not a failure. */
export function timed(program, args) {
  let result
  const wall =
    milliseconds(() => (result = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 29 }))) / 1000
  if (result.status !== 0 && result.status !== 1)
    throw new Error(`${program} failed: ${result.error ?? result.stderr}`)
  return { wall, stdout: result.stdout, lastError: result.stderr.trim().split('\n').at(-1) }
}

/** Runs nhg, and gives its JSON, its time in seconds and its peak memory in MB. */
export function nhg(...args) {
  const { wall, stdout, lastError } = timed(process.execPath, [
    '--import',
    REPORT_PEAK,
    BIN,
    ...args,
    '--json',
  ])
  return { wall, json: JSON.parse(stdout), megabytes: megabytesOf(lastError) }
}

/** The median of `seconds.forward`, after a run that warms the page cache. */
export function forwardSeconds({ config, capture }, flags = ['--threads', '1'], runs = 3) {
  const once = () => nhg('replay', config, capture, '-o', '/dev/null', ...flags).json.seconds.forward
  return median(repeat(runs + 1, once).slice(1))
}
