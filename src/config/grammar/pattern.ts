// Turns a command's syntax into a graph of the words that may follow each other.
//
//   word          a keyword                      role=word    a keyword, kept in the argument `role`
//   <name:type>   a parameter (see params.ts)    <name>       the same, where the type has that name
//   [a b]         optional                       {a | b c}    one of these
//   x...          x, once or more; a parameter's values form a list
import { type Param, paramOfType } from './params.js'

/** A place in one command's syntax. */
export interface Node<C> {
  readonly steps: Step<C>[]
  /** Places reached without taking a word. */
  readonly skips: Node<C>[]
  /** Set where the command may end. */
  command?: C
}

export interface Step<C> {
  readonly takes: string | Param
  readonly argument: string | undefined
  readonly repeats: boolean
  readonly next: Node<C>
}

const PIECE = /<[^>]+>|\.\.\.|[[\]{}|]|[^\s[\]{}|<.]+/g
const CLOSERS = [']', '}', '|']

export function newNode<C>(): Node<C> {
  return { steps: [], skips: [] }
}

function addStep<C>(from: Node<C>, piece: string, repeats: boolean): Node<C> {
  const next = newNode<C>()
  if (piece.startsWith('<')) {
    const [argument, type = argument] = piece.slice(1, -1).split(':')
    from.steps.push({ takes: paramOfType(type), argument, repeats, next })
  } else {
    const [keyword, argument] = piece.split('=').reverse()
    from.steps.push({ takes: keyword, argument, repeats: false, next })
  }
  return next
}

function addChoice<C>(from: Node<C>, pieces: string[], optional: boolean): Node<C> {
  const end = newNode<C>()
  do addSequence(from, pieces).skips.push(end)
  while (pieces.shift() === '|')
  if (optional) from.skips.push(end)
  return end
}

function addSequence<C>(from: Node<C>, pieces: string[]): Node<C> {
  let last = from
  while (pieces.length > 0 && !CLOSERS.includes(pieces[0])) {
    const piece = pieces.shift()!
    const start = newNode<C>()
    last.skips.push(start)
    const opens = piece === '[' || piece === '{'
    last = opens ? addChoice(start, pieces, piece === '[') : addStep(start, piece, pieces[0] === '...')
    if (pieces[0] === '...') {
      pieces.shift()
      last.skips.push(start)
    }
  }
  return last
}

export function addSyntax<C>(root: Node<C>, syntax: string, command: C): void {
  const end: Node<C> = { ...newNode<C>(), command }
  addSequence(root, syntax.match(PIECE)!).skips.push(end)
}
