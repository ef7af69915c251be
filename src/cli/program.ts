// Every command and flag. A command's own code is loaded only when it runs, which keeps start-up short.
import { Command } from 'commander'
import { printable } from '../base/text.js'
import { packageVersion } from '../base/version.js'
import { withSwitchOptions, wholeNumber } from './arguments.js'

const COMMANDS = {
  replay: () => import('./commands/replay.js'),
  check: () => import('./commands/check.js'),
}

const CONFIG = 'an EOS config, or - for standard input'
const JSON_HELP = 'print one JSON document in place of the text'

export function createProgram(): Command {
  const program = new Command('nhg')
    .description("A packet-level emulator of an Arista EOS switch's nexthop groups")
    .version(packageVersion())
    .showHelpAfterError('(--help shows the usage)')
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .exitOverride()

  const add = (
    name: keyof typeof COMMANDS,
    description: string,
    describe: (command: Command) => Command,
  ): void => {
    const command = describe(program.command(name).description(description)).option('--json', JSON_HELP)
    withSwitchOptions(command).action(async (...values: unknown[]) => {
      const { run } = await COMMANDS[name]()
      await (run as (...values: unknown[]) => unknown)(...values)
    })
  }

  add('replay', 'forward captures, and say what was dropped and why', (command) =>
    command
      .argument('<config>', CONFIG)
      .argument('<capture...>', 'pcap or pcapng, gzipped or not, or - for standard input')
      .option('-o, --output <file>', 'write the packets that leave; .pcapng and .gz choose the format')
      .option('--drops <file>', 'write the dropped packets as pcapng, each with its reason')
      .option('--split <folder>', 'write one pcap for each egress port')
      .option('--threads <n>', 'how many threads forward', wholeNumber),
  )
  add('check', 'list errors, warnings, capacity and what is skipped', (command) =>
    command.argument('<config>', CONFIG),
  )
  return program
}
