// Runs the benchmarks named, or all of them, each in a process of its own. Keep the machine idle meanwhile.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

const folder = new URL('.', import.meta.url)
const known = readdirSync(folder).flatMap((file) =>
  file.endsWith('.js') && file !== 'run.js' ? file.slice(0, -3) : [],
)
const names = process.argv.length > 2 ? process.argv.slice(2) : known
const unknown = names.find((name) => !known.includes(name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(', ')}`)
  process.exit(2)
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`)
for (const name of names) {
  console.log(`\n${name}`)
  const script = fileURLToPath(new URL(`${name}.js`, folder))
  if (spawnSync(process.execPath, ['--expose-gc', script], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1
}
