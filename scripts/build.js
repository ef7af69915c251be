// Builds build/, a module for each source file, which the tests import; and dist/, which the package ships.
// dist/ is bundled because loading a hundred small modules would double the command's start-up.
import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import asc from 'assemblyscript/asc'
import esbuild from 'esbuild'

const ENTRY_POINTS = [
  'index',
  'testing/index',
  'sdk/index',
  'cli/main',
  'cli/agent-hooks',
  'live/capture-process',
  'threads/worker',
]
const KERNEL = 'kernel/kernel.wasm'
const KERNEL_OPTIONS = [
  ...['src/kernel/index.ts', '--outFile', `build/${KERNEL}`],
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

/** Node's `import` scans a CommonJS package for its exports first, 15 ms each. `require` doesn't. */
const requireCommonJs = {
  name: 'require-commonjs',
  setup(build) {
    const namespace = 'commonjs'
    build.onResolve({ filter: /^(commander|ipaddr\.js|buffer-layout)$/ }, ({ path }) => ({ path, namespace }))
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `module.exports = requirePackage('${path}')`,
    }))
  },
}

/** Modules share a chunk if the same entry points reach them. Having all reach the core makes it one file instead of a dozen. */
const oneCoreChunk = {
  name: 'one-core-chunk',
  setup(build) {
    const filter =
      /build.(cli.(main|agents|commands.\w+)|threads.team|capture.gunzip|(sdk|testing).index)\.js$/
    const core = ['switch/switch', 'cli/open-switch'].map(
      (name) => `import ${JSON.stringify(resolve(`build/${name}.js`))}`,
    )
    build.onLoad({ filter }, ({ path }) => ({ contents: [readFileSync(path, 'utf8'), ...core].join('\n') }))
  },
}

/** The script and the style that every HTML report carries inside it. */
async function bundleReportPage() {
  const licence = readFileSync('node_modules/uplot/LICENSE', 'utf8')
  await esbuild.build({
    entryPoints: ['src/report/browser/page.ts', 'src/report/browser/page.css'],
    outdir: 'build/report',
    bundle: true,
    minify: true,
    banner: { js: `/*! The chart is drawn by uPlot.\n${licence}*/` },
  })
}

async function bundle() {
  await esbuild.build({
    entryPoints: ENTRY_POINTS.map((name) => `build/${name}.js`),
    outdir: 'dist',
    outbase: 'build',
    // One folder down, like the modules, so that paths from `import.meta.url` lead to the same files.
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins: [requireCommonJs, oneCoreChunk],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'\nconst requirePackage = makeRequire(import.meta.url)",
    },
  })
  const isShipped = (path) =>
    statSync(path).isDirectory() || !path.endsWith('.js') || path.endsWith('page.js')
  cpSync('build', 'dist', { recursive: true, filter: isShipped })
  chmodSync('dist/cli/main.js', 0o755)
}

for (const folder of ['build', 'dist']) rmSync(folder, { recursive: true, force: true })
if (!buildTypeScript() || !(await buildKernel())) process.exit(1)
const { suiteJsonSchema } = await import('../build/suite/schema.js')
writeFileSync('build/suite.schema.json', JSON.stringify(suiteJsonSchema(), undefined, 2))
await bundleReportPage()
await bundle()
