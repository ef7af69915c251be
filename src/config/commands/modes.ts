// The command table: one grammar for config files, the prompt and eAPI.
import { Grammar } from '../grammar/grammar.js'
import { shortName } from '../interface-name.js'
import * as unmodelled from '../unmodelled/vocabulary.js'
import type { Command, ModeName } from './command.js'
import { GROUP_COMMANDS, GROUP_OPENERS } from './groups.js'
import {
  ETHERNET_DEFAULTS_COMMANDS,
  INTERFACE_COMMANDS,
  INTERFACE_DEFAULTS_COMMANDS,
  INTERFACE_OPENERS,
} from './interfaces.js'
import { ROUTE_COMMANDS } from './routes.js'
import { DAEMON_COMMANDS, SERVICE_OPENERS } from './services.js'
import { ROUTER_GENERAL_COMMANDS, SYSTEM_COMMANDS } from './system.js'

export interface Mode {
  readonly grammar: Grammar<Command>
  /** The commands that EOS has here and we do not act on. */
  readonly vocabulary: unmodelled.Vocabulary
  /** The line that opens the mode for one subject. */
  heading(subject: string): string
  /** What the prompt shows in brackets. */
  prompt(subjects: readonly string[]): string
}

export const MODES: Readonly<Record<ModeName, Mode>> = {
  global: {
    grammar: new Grammar([
      ...ROUTE_COMMANDS,
      ...GROUP_OPENERS,
      ...INTERFACE_OPENERS,
      ...SYSTEM_COMMANDS,
      ...SERVICE_OPENERS,
    ]),
    vocabulary: unmodelled.GLOBAL,
    heading: () => '',
    prompt: () => 'config',
  },
  interface: {
    grammar: new Grammar(INTERFACE_COMMANDS),
    vocabulary: unmodelled.INTERFACE,
    heading: (name) => `interface ${name}`,
    prompt: (names) =>
      `config-if-${shortName(names[0])}${names.length > 1 ? `..${shortName(names.at(-1)!)}` : ''}`,
  },
  'interface-defaults': {
    grammar: new Grammar(INTERFACE_DEFAULTS_COMMANDS),
    vocabulary: unmodelled.NOTHING,
    heading: () => 'interface defaults',
    prompt: () => 'config-interface-defaults',
  },
  'ethernet-defaults': {
    grammar: new Grammar(ETHERNET_DEFAULTS_COMMANDS),
    vocabulary: unmodelled.NOTHING,
    heading: () => 'interface defaults',
    prompt: () => 'config-interface-defaults-ethernet',
  },
  vrf: {
    grammar: new Grammar<Command>([]),
    vocabulary: unmodelled.VRF,
    heading: (name) => `vrf instance ${name}`,
    prompt: ([name]) => `config-vrf-${name}`,
  },
  'nexthop-group': {
    grammar: new Grammar(GROUP_COMMANDS),
    vocabulary: unmodelled.NOTHING,
    heading: (name) => `nexthop-group ${name}`,
    prompt: ([name]) => `config-nexthop-group-${name}`,
  },
  daemon: {
    grammar: new Grammar(DAEMON_COMMANDS),
    vocabulary: unmodelled.DAEMON,
    heading: (name) => `daemon ${name}`,
    prompt: ([name]) => `config-daemon-${name}`,
  },
  'router-general': {
    grammar: new Grammar(ROUTER_GENERAL_COMMANDS),
    vocabulary: unmodelled.ROUTER_GENERAL,
    heading: () => 'router general',
    prompt: () => 'config-router-general',
  },
}

/** A mode that has been entered. */
export interface Frame {
  readonly mode: ModeName
  readonly subjects: readonly string[]
  /** Of the line that opened it. */
  readonly indent: number
  /** Whether any of its lines was indented, so that a line which is not has left it. */
  indented: boolean
}
