import { checkKeys } from '../base/checks.js'
import { NhgError } from '../base/errors.js'
import { checkOptions, type SwitchOptions } from '../compiler/options.js'
import { decodeText } from '../config/decode.js'
import type { Diagnostic } from '../config/diagnostics.js'
import { loadConfig } from '../config/load.js'
import { EMPTY_CONFIG } from '../config/model.js'
import { replay, type ReplayOptions } from '../replay/replay.js'
import { replayWithReport } from '../report/report.js'
import type { Summary } from '../replay/summary.js'
import { type LearnedRoute, loadRoutes } from '../routes/load.js'
import { type CheckReport, checkReport } from '../engine/check.js'
import type { ForwardResult } from '../engine/decisions.js'
import { Engine } from '../engine/engine.js'
import { allInterfaces, allRoutes, type InstalledRoute, type InterfaceInfo } from '../engine/inventory.js'
import {
  type ForwardOptions,
  InPlaceForwarder,
  type InPlaceResult,
  type LentBuffer,
} from '../engine/single.js'

export interface TextOptions {
  /** What diagnostics call the text. */
  file?: string
}

const engines = new WeakMap<Switch, Engine>()

/** @internal */
export function engineOf(sw: Switch): Engine {
  const engine = engines.get(sw)
  if (!engine) throw new NhgError('expected a Switch; make one with Switch.fromConfig(text)')
  return engine
}

/** One emulated switch: a config, compiled into tables that packets are forwarded by. */
export class Switch {
  readonly #engine: Engine
  #inPlace: InPlaceForwarder | undefined

  private constructor(engine: Engine) {
    if (!(engine instanceof Engine)) throw new NhgError('make a switch with Switch.fromConfig(text)')
    this.#engine = engine
    engines.set(this, engine)
  }

  /** Throws `ConfigError` for a config with errors. A group that does not fit is no such error: see `check`. */
  static fromConfig(text: string | Uint8Array, options: SwitchOptions & TextOptions = {}): Switch {
    const started = performance.now()
    const { file = 'config', ...switchOptions } = options
    const engine = new Engine(checkOptions(switchOptions))
    const { config, diagnostics } = loadConfig(EMPTY_CONFIG, decodeText(text, file), file)
    engine.apply(config, diagnostics, { by: file, what: 'load' })
    engine.loadDiagnostics.push(...diagnostics)
    if (options.file !== undefined && text.length === 0) {
      engine.loadDiagnostics.push({
        severity: 'warning',
        file,
        message: 'the file is empty; is it the right one?',
      })
    }
    engine.compiler.ingress.addressOf(engine.ingressPort(options.ingress))
    engine.compileSeconds = (performance.now() - started) / 1000
    return new Switch(engine)
  }

  /**
   * Applies more config, all or nothing: it throws `ConfigError` and changes nothing if any line is wrong.
   * Returns the warnings about these lines and the groups that they touch.
   */
  configure(text: string | Uint8Array, { file = 'configure' }: TextOptions = {}): Diagnostic[] {
    return this.#engine.configure(decodeText(text, file), file)
  }

  /**
   * Adds routes that a real switch learned, all or nothing: `show ip route` output as text or JSON,
   * plain lines, or a list. Returns the warnings.
   */
  addRoutes(
    routes: string | Uint8Array | Iterable<LearnedRoute>,
    { file = 'routes' }: TextOptions = {},
  ): Diagnostic[] {
    const started = performance.now()
    const engine = this.#engine
    const { config, diagnostics } = loadRoutes(engine.config, routes, file)
    engine.apply(config, diagnostics, { by: file, what: 'add routes' })
    engine.loadDiagnostics.push(...diagnostics)
    engine.compileSeconds += (performance.now() - started) / 1000
    return diagnostics
  }

  /** Every installed route, by VRF and then by prefix. */
  routes(): InstalledRoute[] {
    return allRoutes(this.#engine.compiler)
  }

  interfaces(): InterfaceInfo[] {
    return allInterfaces(this.#engine.compiler)
  }

  /** The warnings, the capacity in use, and the config that is skipped. */
  check(): CheckReport {
    return checkReport(this.#engine)
  }

  /** Forwards one frame. A bad frame is a drop, never an exception. */
  forward(frame: Uint8Array, options: ForwardOptions = {}): ForwardResult {
    return this.#engine.forward(frame, options)
  }

  /** The buffer for `forwardInPlace`. It is always the same one, and lasts as long as the switch. */
  lendBuffer(): LentBuffer {
    return (this.#inPlace ??= new InPlaceForwarder(this.#engine)).buffer
  }

  /** Forwards the frame of this length in the lent buffer. It allocates nothing, and never moves the payload. */
  forwardInPlace(length: number): InPlaceResult {
    return (this.#inPlace ??= new InPlaceForwarder(this.#engine)).forward(length)
  }

  /** Forwards captures, one after another. Without `output` it only counts. */
  async replay(
    captures: string | readonly string[],
    output?: string,
    options: ReplayOptions = {},
  ): Promise<Summary> {
    checkKeys('option', options, ['drops', 'split', 'report', 'at', 'threads', 'signal', 'onProgress'])
    if (output !== undefined && typeof output !== 'string') {
      throw new NhgError(
        "the output must be a file's path; to give options without one, pass undefined before them",
      )
    }
    return (options.report === undefined ? replay : replayWithReport)(this.#engine, captures, {
      ...options,
      output,
    })
  }
}
