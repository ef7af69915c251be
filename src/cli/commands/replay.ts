import { NhgError } from '../../base/errors.js'
import { checkOutputs, isStandardOutput } from '../../base/output-file.js'
import { capturePaths } from '../../replay/feed.js'
import { summaryText } from '../../replay/summary-text.js'
import { engineOf } from '../../switch/switch.js'
import type { SwitchFlags } from '../arguments.js'
import { openSwitch } from '../open-switch.js'
import { print, printJson, warn } from '../print.js'
import { withProgress } from '../progress.js'
import { interruption } from '../signals.js'

interface Flags extends SwitchFlags {
  output?: string
  drops?: string
  split?: string
  threads?: number
}

export async function run(config: string, captures: string[], flags: Flags): Promise<void> {
  const { output, drops, split } = flags
  if ((flags.threads ?? 1) !== 1) throw new NhgError('--threads takes only 1')
  const takesStdout = isStandardOutput(output) || isStandardOutput(drops)
  if (takesStdout && process.stdout.isTTY) {
    throw new NhgError('packets would go to the terminal; pipe them into `tshark -r -`, or name a file')
  }
  checkOutputs([output, drops], capturePaths([config, ...(flags.routes ?? []), ...captures]))

  const sw = openSwitch(config, flags)
  const signal = interruption()
  const summary = await withProgress((onProgress) =>
    sw.replay(captures, output, { drops, split, signal, onProgress }),
  )
  const readerHasGone = summary.partial && !signal.aborted
  if (readerHasGone && takesStdout) return

  summary.warnings.forEach(warn)
  const stream = takesStdout ? process.stderr : process.stdout
  if (flags.json) printJson(summary, stream)
  else print(summaryText(summary, engineOf(sw).config), stream)
}
