// Builds dist/: the TypeScript through tsc, and the kernel through AssemblyScript.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
process.exitCode = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
  stdio: 'inherit',
}).status
