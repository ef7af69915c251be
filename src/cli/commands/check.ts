import { columns } from '../../base/table.js'
import { counted, grouped, percent } from '../../base/text.js'
import { checkOptions } from '../../compiler/options.js'
import { ConfigError, formatDiagnostic, isError } from '../../config/diagnostics.js'
import { type CheckReport, checkReport } from '../../switch/check.js'
import { Engine } from '../../switch/engine.js'
import type { SwitchFlags } from '../arguments.js'
import { loadSwitch, switchOptions } from '../open-switch.js'
import { EXIT, print, printJson } from '../print.js'

function detailLines({ capacity, skipped }: CheckReport): string[] {
  const names = { groups: 'groups', slots: 'slots in the largest group', tunnels: 'tunnels' }
  const usage = Object.entries(capacity).map(([key, { used, max }]) => {
    return [grouped(used), 'of', grouped(max), percent(used, max), names[key as keyof typeof names]]
  })
  const sections = skipped.map(({ section, line, lines }) => [
    section,
    counted(lines, 'line'),
    `from line ${line}`,
  ])
  return [
    'Capacity',
    ...columns(usage, 'rlrrl', '  '),
    ...(sections.length > 0 ? ['', 'Skipped', ...columns(sections, 'lrl', '  ')] : []),
    '',
  ]
}

function reportText(report: CheckReport, isCompiled: boolean): string {
  const { diagnostics } = report
  const count = (severity: string): string =>
    counted(diagnostics.filter((found) => found.severity === severity).length, severity)
  return [
    ...diagnostics.map(formatDiagnostic),
    ...(diagnostics.length > 0 ? [''] : []),
    ...(isCompiled ? detailLines(report) : []),
    `${count('error')}, ${count('warning')}`,
  ].join('\n')
}

export function run(config: string, flags: SwitchFlags): void {
  let report: CheckReport
  let isCompiled = true
  try {
    report = loadSwitch(config, flags).check()
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error
    // Nothing of a config with errors is programmed.
    report = {
      ...checkReport(new Engine(checkOptions(switchOptions(flags)))),
      diagnostics: [...error.diagnostics],
    }
    isCompiled = false
  }
  if (flags.json) printJson(report)
  else print(reportText(report, isCompiled))
  if (report.diagnostics.some(isError)) process.exitCode = EXIT.no
}
