// Decides what to make of a line that no command of ours matches: real EOS, a slip, or unknown.
import { suggest } from '../../base/suggest.js'
import { quoted } from '../../base/text.js'
import type { ModeName } from '../commands/command.js'
import { type Frame, MODES } from '../commands/modes.js'
import { correction, explainMismatch } from '../grammar/explain.js'
import type { Mismatch } from '../grammar/grammar.js'
import { respellings } from './respell.js'
import type { Kind } from './vocabulary.js'

export type Verdict =
  | { readonly is: 'known'; readonly depth: number; readonly kind: Kind }
  | { readonly is: 'wrong'; readonly message: string }
  | { readonly is: 'unknown' }

/** Where a line stands. */
export interface Surroundings {
  /** The modes that it may belong to, outermost first. */
  readonly frames: readonly Frame[]
  /** Whether it is indented under the innermost of them. */
  readonly isIndented: boolean
  /** Whether it may be a skipped section's own. Then only a slip in one of our commands counts as wrong. */
  readonly inSkipped: boolean
}

/** A claim on a line, by our grammar or by the vocabulary. The one that explains more of its words wins. */
interface Claim {
  readonly depth: number
  readonly words: number
}

/** These words start many commands, so they alone don't make a line one of ours. */
const SHARED_STARTS =
  /^(ip|ipv6|router|hardware|hardware counter|hardware counter feature|switchport|tunnel|mpls|set)?$/
/** Modes in which we know every command. */
const CLOSED_MODES: readonly ModeName[] = ['nexthop-group']
/** Modes in which an indented line, whatever it is, narrows what is matched. */
const MATCHING_MODES: readonly ModeName[] = ['traffic-match', 'ipv4-set', 'ipv6-set', 'port-set']
const HOMES: Partial<Record<ModeName, string>> = {
  'nexthop-group': 'a `nexthop-group NAME` line',
  interface: 'an `interface NAME` line',
  'router-general': 'a `router general` line',
}

function withoutNegation(words: readonly string[]): string[] {
  const lower = words.map((word) => word.toLowerCase())
  return lower[0] === 'no' || lower[0] === 'default' ? lower.slice(1) : lower
}

function strongest<T extends Claim>(claims: readonly T[]): T | undefined {
  return claims.toSorted((a, b) => b.words - a.words || b.depth - a.depth)[0]
}

/** A word that is nearly one of ours counts for a half, so that a real command of the same length beats it. */
function slipClaim(
  words: readonly string[],
  { mode }: Frame,
  depth: number,
): (Claim & { mismatch: Mismatch })[] {
  const mismatch = MODES[mode].grammar.mismatch(words)
  const { at, keywords, ambiguous } = mismatch
  const taken = withoutNegation(words.slice(0, at))
  const isNear = at < words.length && words[at].length > 2 && suggest(words[at], keywords) !== undefined
  const isOurs = isNear || ambiguous.length > 0 || !SHARED_STARTS.test(taken.join(' '))
  // `mac` starts `mac-address`, but as a whole word it is another command.
  const isAbbreviated = taken.length === 1 && !MODES[mode].grammar.after([]).keywords.includes(taken[0])
  return isOurs ? [{ depth, words: isAbbreviated ? 0.5 : taken.length + (isNear ? 0.5 : 0), mismatch }] : []
}

function spelledOut(bare: readonly string[], mode: ModeName): string[] {
  const spelled: string[] = []
  for (const word of bare) {
    const candidates = new Set(
      MODES[mode].vocabulary.wordsAfter(spelled).filter((whole) => whole.startsWith(word)),
    )
    if (!candidates.has(word) && (candidates.size !== 1 || word.length < 3)) break
    spelled.push(candidates.has(word) ? word : [...candidates][0])
  }
  return spelled
}

function knownClaim(
  { frames, isIndented }: Surroundings,
  wordsFor: (mode: ModeName) => string[],
): (Claim & { kind: Kind }) | undefined {
  if (isIndented && CLOSED_MODES.includes(frames.at(-1)!.mode)) return undefined
  const claims = frames.flatMap(({ mode }, depth) => {
    const phrase = MODES[mode].vocabulary.phraseOf(wordsFor(mode))
    return phrase ? { depth, ...phrase } : []
  })
  if (isIndented && MATCHING_MODES.includes(frames.at(-1)!.mode))
    return claims.find(({ depth }) => depth === frames.length - 1)
  return isIndented ? claims.at(-1) : strongest(claims)
}

/** A line that is one of ours but for its spacing, or its place. */
function nearlyOurs(
  words: readonly string[],
  frames: readonly Frame[],
  mayBeMisplaced: boolean,
): string | undefined {
  const meant = respellings(words).find((other) =>
    frames.some(({ mode }) => MODES[mode].grammar.match(other)),
  )
  if (meant) return `this is no command as it stands; did you mean ${quoted(meant.join(' '))}?`
  const home = mayBeMisplaced
    ? Object.entries(HOMES).find(([mode]) => MODES[mode as ModeName].grammar.match(words))
    : undefined
  return home && `this line does not belong here; put it under ${home[1]}`
}

function misspelledUnmodelled(words: readonly string[], mode: ModeName): string | undefined {
  const bare = withoutNegation(words)
  for (let at = 0; at < Math.min(bare.length, 2); at++) {
    const candidates = MODES[mode].vocabulary.wordsAfter(bare.slice(0, at))
    if (candidates.includes(bare[at])) continue
    // A word that only goes on longer is more likely a command that we have not heard of.
    const meant =
      bare[at].length > 5
        ? suggest(
            bare[at],
            candidates.filter((word) => !bare[at].startsWith(word)),
          )
        : undefined
    return meant && correction(words, at + words.length - bare.length, meant)
  }
  return undefined
}

export function judge(words: readonly string[], surroundings: Surroundings): Verdict {
  const { frames, inSkipped } = surroundings
  const bare = withoutNegation(words)
  const known = knownClaim(surroundings, () => bare)
  const slip = strongest(frames.flatMap((frame, depth) => slipClaim(words, frame, depth)))
  const isKnown =
    known && (!slip || known.words > slip.words || (known.words === slip.words && known.depth > slip.depth))
  const nearly =
    isKnown && known.words > 1
      ? undefined
      : nearlyOurs(words, frames, !inSkipped && !(isKnown && known.depth > 0))
  if (nearly) return { is: 'wrong', message: nearly }
  if (isKnown) return { is: 'known', ...known }
  if (slip && !(inSkipped && bare[0] === 'vrf'))
    return { is: 'wrong', message: explainMismatch(words, slip.mismatch) }
  if (inSkipped) return { is: 'unknown' }

  const abbreviated = knownClaim(surroundings, (mode) => spelledOut(bare, mode))
  if (abbreviated) return { is: 'known', ...abbreviated }
  const { mode } = frames.at(-1)!
  const message = CLOSED_MODES.includes(mode)
    ? explainMismatch(words, MODES[mode].grammar.mismatch(words))
    : misspelledUnmodelled(words, mode)
  return message ? { is: 'wrong', message } : { is: 'unknown' }
}
