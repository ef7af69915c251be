// Preloaded into a process, it prints that process's peak memory in KiB as the last line of standard error.
import { existsSync, readFileSync } from 'node:fs'

process.on('exit', () => {
  // On Linux maxRSS starts from the size of the parent.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : ''
  console.error(/VmHWM:\s+(\d+)/.exec(status)?.[1] ?? `${process.resourceUsage().maxRSS}`)
})
