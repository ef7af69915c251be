import { NhgError } from '../../base/errors.js'
import { checkOutputs } from '../../base/output-file.js'
import { capturePaths } from '../../replay/feed.js'
import { summaryText } from '../../replay/summary-text.js'
import { engineOf } from '../../switch/switch.js'
import type { SwitchFlags } from '../arguments.js'
import { openSwitch } from '../open-switch.js'
import { print, printJson, resultStream, warn } from '../print.js'
import { withProgress } from '../progress.js'
import { interruption } from '../signals.js'

interface Flags extends SwitchFlags {
  output?: string
  drops?: string
  split?: string
  report?: string
  threads?: number
}

export async function run(config: string, captures: string[], flags: Flags): Promise<void> {
  const { output, drops, split, report } = flags
  if ((flags.threads ?? 1) !== 1) throw new NhgError('--threads takes only 1')
  const stream = resultStream([output, drops, report])
  checkOutputs([output, drops, report], capturePaths([config, ...(flags.routes ?? []), ...captures]))

  const sw = openSwitch(config, flags)
  const signal = interruption()
  const summary = await withProgress((onProgress) =>
    sw.replay(captures, output, { drops, split, report, signal, onProgress }),
  )
  const readerHasGone = summary.partial && !signal.aborted
  if (readerHasGone && stream === process.stderr) return

  summary.warnings.forEach(warn)
  if (flags.json) printJson(summary, stream)
  else print(summaryText(summary, engineOf(sw).config), stream)
}
