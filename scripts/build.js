// Builds dist/: the TypeScript through tsc, and the kernel through AssemblyScript.
import { spawnSync } from 'node:child_process'
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import asc from 'assemblyscript/asc'

const KERNEL_OPTIONS = [
  ...['src/kernel/index.ts', '--outFile', 'dist/kernel/kernel.wasm'],
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
  ...['--enable', 'simd,threads', '--importMemory', '--noExportMemory', '--sharedMemory'],
  ...['--initialMemory', '1', '--maximumMemory', '32768'],
  // Keeps function names, for profiles.
  '--debug',
]

function readKernelSource(name, directory) {
  const path = resolve(directory, name)
  return existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline\n', '@inline\n') : null
}

async function buildKernel() {
  const { error } = await asc.main(KERNEL_OPTIONS, { stderr: process.stderr, readFile: readKernelSource })
  return !error
}

function buildTypeScript() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  return spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status === 0
}

rmSync('dist', { recursive: true, force: true })
if (!buildTypeScript() || !(await buildKernel())) process.exit(1)
chmodSync('dist/cli/main.js', 0o755)
