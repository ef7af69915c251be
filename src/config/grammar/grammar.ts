import type { Param } from './params.js'
import { addSyntax, newNode } from './pattern.js'
import { type Edge, follow, State } from './state.js'

export type Args = Record<string, unknown>

export interface Match<C> {
  readonly command: C
  readonly args: Args
}

/** How far a line made sense, and what could have come next. */
export interface Mismatch {
  /** The index of the first word that fits nothing; the number of words if the line stops short. */
  readonly at: number
  readonly keywords: readonly string[]
  readonly params: readonly Param[]
  readonly mayEnd: boolean
  /** The keywords that the word abbreviates, where more than one would do. */
  readonly ambiguous: readonly string[]
}

/** The arguments taken so far, last first. */
interface Taken {
  readonly edge: Edge<unknown>
  readonly value: unknown
  readonly before: Taken | undefined
}

/** Keeps the parser's recursion shallow. */
const MAX_WORDS = 1000

function collect(taken: Taken | undefined): Args {
  if (!taken) return {}
  const args = collect(taken.before)
  const name = taken.edge.argument!
  if (taken.edge.repeats) ((args[name] ??= []) as unknown[]).push(taken.value)
  else args[name] = taken.value
  return args
}

/** One attempt to read a line. It tries a whole keyword, then a parameter, then an abbreviation. */
class Reading<C> {
  farthest = 0
  stuckIn: State<C>[] = []
  ambiguous: string[] = []

  /** In an unfinished line no command ends, so that every way through it is tried. */
  constructor(
    readonly words: readonly string[],
    readonly isUnfinished: boolean = false,
  ) {}

  from(state: State<C>, at: number, taken: Taken | undefined): Match<C> | undefined {
    if (at === this.words.length) {
      if (this.isUnfinished) return this.#stuck(state, at)
      return state.command ? { command: state.command, args: collect(taken) } : this.#stuck(state, at)
    }
    const word = this.words[at].toLowerCase()
    const edges = state.keywords.get(word)
    if (edges) return this.#keyword(edges, at, taken) ?? this.#param(state, at, taken)
    return this.#param(state, at, taken) ?? this.#abbreviation(state, word, at, taken)
  }

  #take(edge: Edge<C>, value: unknown, next: number, before: Taken | undefined): Match<C> | undefined {
    return this.from(follow(edge), next, edge.argument ? { edge, value, before } : before)
  }

  #keyword(edges: Edge<C>[], at: number, taken: Taken | undefined): Match<C> | undefined {
    for (const edge of edges) {
      const match = this.#take(edge, edge.takes, at + 1, taken)
      if (match) return match
    }
    return undefined
  }

  #param(state: State<C>, at: number, taken: Taken | undefined): Match<C> | undefined {
    const { words } = this
    for (const edge of state.params) {
      const param = edge.takes as Param
      let next = param.spans === 'rest' ? words.length : at + 1
      let value = param.parse(param.spans === 'rest' ? words.slice(at).join(' ') : words[at])
      if (value === undefined && param.spans === 'one-or-two' && next < words.length) {
        value = param.parse(`${words[at]} ${words[next++]}`)
      }
      const match = value !== undefined && at < MAX_WORDS && this.#take(edge, value, next, taken)
      if (match) return match
    }
    return undefined
  }

  #abbreviation(state: State<C>, word: string, at: number, taken: Taken | undefined): Match<C> | undefined {
    const matches = new Map<string, Match<C>>()
    for (const [keyword, edges] of state.keywords) {
      const match = keyword.startsWith(word) && this.#keyword(edges, at, taken)
      if (match) matches.set(keyword, match)
    }
    if (matches.size === 1) return [...matches.values()][0]
    if (matches.size > 1) this.ambiguous = [...matches.keys()]
    return this.#stuck(state, at)
  }

  #stuck(state: State<C>, at: number): undefined {
    if (at > this.farthest) {
      this.farthest = at
      this.stuckIn = []
    }
    if (at === this.farthest) this.stuckIn.push(state)
    return undefined
  }
}

/** A set of commands. It gives matching, abbreviations, errors and completion from one table. */
export class Grammar<C extends { readonly syntax: string }> {
  #root: State<C> | undefined

  constructor(readonly commands: readonly C[]) {}

  get #start(): State<C> {
    if (!this.#root) {
      const node = newNode<C>()
      for (const command of this.commands) addSyntax(node, command.syntax, command)
      this.#root = new State([node])
    }
    return this.#root
  }

  match(words: readonly string[]): Match<C> | undefined {
    return new Reading<C>(words).from(this.#start, 0, undefined)
  }

  /** Why `match` found nothing. */
  mismatch(words: readonly string[]): Mismatch {
    return this.#explore(new Reading<C>(words))
  }

  /** What may follow these words, if `at` is their number. */
  after(words: readonly string[]): Mismatch {
    return this.#explore(new Reading<C>(words, true))
  }

  #explore(reading: Reading<C>): Mismatch {
    reading.from(this.#start, 0, undefined)
    const states = reading.stuckIn
    return {
      at: reading.farthest,
      keywords: [...new Set(states.flatMap((state) => [...state.keywords.keys()]))],
      params: [...new Set(states.flatMap((state) => state.params.map((edge) => edge.takes as Param)))],
      mayEnd: states.some((state) => state.command),
      ambiguous: reading.ambiguous,
    }
  }
}
