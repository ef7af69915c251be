import { checkOutputs, ReaderGone } from '../base/output-file.js'
import { Ledger } from '../compiler/ledger.js'
import type { Engine } from '../engine/engine.js'
import { capturePaths, Feed, type FeedOptions, type ReplayBuffers, withBuffers } from './feed.js'
import { Outputs } from './outputs.js'
import type { Observer } from './sinks.js'
import { summarise, type Summary } from './summary.js'

export interface ReplayOptions extends FeedOptions {
  /** A pcapng file for the dropped packets as they came, each with its reason as a comment. */
  drops?: string
  /** A folder for one pcap for each egress port. */
  split?: string
  /** An HTML file that shows the replay. */
  report?: string
}

/** @internal */
export interface ReplayPlan extends ReplayOptions {
  readonly output?: string
  /** Gets the replay's counts. */
  readonly ledger?: Ledger
  readonly observers?: readonly Observer[]
}

/** Returns whether it reached the end of the input. */
async function forwardAll(feed: Feed, outputs: Outputs, observers: readonly Observer[]): Promise<boolean> {
  const { engine, intake } = feed
  const { dataplane, decisions } = engine
  const port = engine.ingressPort(undefined)
  try {
    await outputs.drain(true)
    const isWhole = await feed.run({
      batch(reader, count) {
        engine.decide(port, intake, 0, count)
        const end = dataplane.emit(intake, 0, count, outputs.cursor, outputs.nanoseconds)
        const batch = { reader, decisions, first: 0, count }
        for (const observer of observers) observer.see(batch)
        outputs.take(batch, end)
      },
      pause: (isLive) => outputs.drain(isLive),
    })
    await outputs.drain(true)
    return isWhole
  } catch (error) {
    if (error instanceof ReaderGone) return false
    throw error
  }
}

async function run(
  feed: Feed,
  buffers: ReplayBuffers,
  paths: readonly string[],
  plan: ReplayPlan,
): Promise<boolean> {
  let outputs: Outputs | undefined
  try {
    await feed.inspect(paths)
    const nanoseconds = feed.inputs.some(({ format }) => format.nanoseconds)
    outputs = new Outputs(buffers.output, nanoseconds)
    outputs.open(plan, paths)
    const isWhole = await forwardAll(feed, outputs, plan.observers ?? [])
    outputs.commit()
    return isWhole
  } finally {
    outputs?.discard()
    feed.close()
  }
}

/** @internal */
export async function replay(
  engine: Engine,
  captures: string | readonly string[],
  plan: ReplayPlan,
): Promise<Summary> {
  const paths = capturePaths(captures)
  checkOutputs([plan.output, plan.drops, plan.report], paths)
  return withBuffers(engine, async (buffers) => {
    const { ledger = new Ledger() } = plan
    const feed = new Feed(engine, buffers.intake, plan)
    engine.openLedger(ledger)
    const started = performance.now()
    let forward = 0
    const isWhole = await run(feed, buffers, paths, plan).finally(() => {
      forward = (performance.now() - started) / 1000
      engine.closeLedger(ledger)
    })
    const seconds = { compile: engine.compileSeconds, forward }
    return { ...summarise(engine.compiler, ledger), warnings: feed.warnings, partial: !isWhole, seconds }
  })
}
