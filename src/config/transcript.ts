// What a terminal adds to a config: prompts, paging, and commands that configure nothing.

/* eslint-disable no-control-regex */
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-9;?]*[A-Za-z]|[=>])/g
const MORE = / ?--More-- ?(?:\x08+ *\x08*|\r *\r|\r(?!\n))?/g
/* eslint-enable no-control-regex */
const PROMPT = /^(\s*)[\w][\w.:@~/-]*((?:\([^()]*\))*)[#>]/

export interface Prompted {
  readonly command: string
  /** The prompt shows the top level of config, or no config mode at all. */
  readonly atTop: boolean
}

/** Removes paging and colours, and makes every line end a line feed. No line is added or lost. */
export function cleanTerminalText(text: string): string {
  let clean = text.startsWith('\ufeff') ? text.slice(1) : text
  if (clean.includes('\x1b')) clean = clean.replace(ESCAPE_SEQUENCE, '')
  if (clean.includes('--More--')) clean = clean.replace(MORE, '')
  return clean.includes('\r') ? clean.replace(/\r{1,3}\n|\r/g, '\n') : clean
}

/** The command after a prompt such as `switch(config)#`, if the line starts with one. */
export function splitPrompt(line: string): Prompted | undefined {
  const parts = line.includes('#') || line.includes('>') ? PROMPT.exec(line) : null
  if (!parts) return undefined
  const [prompt, indent, modes] = parts
  const command = line.slice(prompt.length).trim()
  // An indented `a>b` is more likely a line of a script than a prompt.
  if (indent && !modes && !/^($|sh|en|conf)/i.test(command)) return undefined
  return { command, atTop: !/\(config-(?!s-[^-]*\))/.test(modes) }
}

export type TerminalAction = 'exit' | 'end' | 'abort' | 'show-config' | 'none'

// Written out, not abbreviated by the grammar: `sh` alone is `shutdown`, and `en` is `enable`, never `end`.
const TERMINAL_COMMANDS: readonly (readonly [RegExp, TerminalAction])[] = [
  [/^ex(it?)?$/, 'exit'],
  [/^(end|commit( .*)?|conf(i|ig|igu|igur|igure)?( t\w*| s\w*( \S+)?)?)$/, 'end'],
  [/^abort$/, 'abort'],
  [/^(do )?sho?w? ru[\w-]*(?! diff)( |$)/, 'show-config'],
  [/^(do )?((sho?w?|copy|ping|traceroute|clear|bash) |(wr(i|it|ite)?|dir)( |$))/, 'none'],
  [
    /^(en(a|ab|abl|able)?|disable|logout|pagination disabled\.|building configuration\.*|last login: .*)$/,
    'none',
  ],
]

/** What a command that changes no config does, if the words are one. */
export function terminalAction(words: readonly string[]): TerminalAction | undefined {
  const command = words.join(' ').toLowerCase()
  return TERMINAL_COMMANDS.find(([pattern]) => pattern.test(command))?.[1]
}
