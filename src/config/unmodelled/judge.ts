// Decides what to make of a line that no command of ours matches: real EOS, a slip, or unknown.
import { suggest } from '../../base/suggest.js'
import { quoted } from '../../base/text.js'
import type { ModeName } from '../commands/command.js'
import { type Frame, MODES } from '../commands/modes.js'
import { correction, explainMismatch } from '../grammar/explain.js'
import type { Mismatch } from '../grammar/grammar.js'
import type { Kind } from './vocabulary.js'

export type Verdict =
  | { readonly is: 'known'; readonly depth: number; readonly kind: Kind }
  | { readonly is: 'wrong'; readonly message: string }
  | { readonly is: 'unknown' }

/** These words start many commands, so they alone don't make a line one of ours. */
const SHARED_STARTS =
  /^(ip|ipv6|router|hardware|hardware counter|hardware counter feature|switchport|tunnel|mpls)?$/
/** Modes in which we know every command. */
const CLOSED_MODES: readonly ModeName[] = ['nexthop-group']

function withoutNegation(words: readonly string[]): string[] {
  const lower = words.map((word) => word.toLowerCase())
  return lower[0] === 'no' || lower[0] === 'default' ? lower.slice(1) : lower
}

function isOursButWrong(words: readonly string[], { at, keywords, ambiguous }: Mismatch): boolean {
  if (ambiguous.length > 0 || !SHARED_STARTS.test(withoutNegation(words.slice(0, at)).join(' '))) return true
  return at < words.length && words[at].length > 2 && suggest(words[at], keywords) !== undefined
}

function misspelledUnmodelled(words: readonly string[], mode: ModeName): string | undefined {
  const bare = withoutNegation(words)
  for (let at = 0; at < Math.min(bare.length, 2); at++) {
    const candidates = MODES[mode].vocabulary.wordsAfter(bare.slice(0, at))
    if (candidates.includes(bare[at])) continue
    const meant = bare[at].length > 4 ? suggest(bare[at], candidates) : undefined
    return meant && correction(words, at + words.length - bare.length, meant)
  }
  return undefined
}

function isAbbreviated(bare: readonly string[], mode: ModeName): Kind | undefined {
  const { vocabulary } = MODES[mode]
  const spelled: string[] = []
  for (const word of bare) {
    const candidates = new Set(vocabulary.wordsAfter(spelled).filter((whole) => whole.startsWith(word)))
    if (!candidates.has(word) && (candidates.size !== 1 || word.length < 3)) break
    spelled.push(candidates.has(word) ? word : [...candidates][0])
  }
  return vocabulary.kindOf(spelled)
}

function homeOf(words: readonly string[]): string | undefined {
  if (MODES['nexthop-group'].grammar.match(words)) return 'a `nexthop-group NAME` line'
  if (MODES.interface.grammar.match(words)) return 'an `interface NAME` line'
  return MODES['router-general'].grammar.match(words) && 'a `router general` line'
}

/**
 * `frames` are the modes that the line may belong to, outermost first. In a section that we skip,
 * any command may be that section's own, so only a slip in one of ours counts as wrong.
 */
export function judge(words: readonly string[], frames: readonly Frame[], inSkipped: boolean): Verdict {
  const bare = withoutNegation(words)
  const innermost = frames.at(-1)!
  const isClosed = CLOSED_MODES.includes(innermost.mode) && innermost.indented
  const mismatches = frames.map(({ mode }) => MODES[mode].grammar.mismatch(words))
  const depths = frames.map((_, depth) => depth).reverse()

  for (const depth of isClosed ? [] : depths) {
    const kind = MODES[frames[depth].mode].vocabulary.kindOf(bare)
    if (kind) return { is: 'known', depth, kind }
  }
  const slips = depths.map((depth) => mismatches[depth]).filter((mismatch) => isOursButWrong(words, mismatch))
  const slip = slips.sort((a, b) => b.at - a.at)[0]
  if (slip && !(inSkipped && bare[0] === 'vrf')) return { is: 'wrong', message: explainMismatch(words, slip) }
  if (inSkipped) return { is: 'unknown' }

  const home = homeOf(words)
  if (home) return { is: 'wrong', message: `${quoted(words[0])} does not belong here; put it under ${home}` }
  for (const depth of isClosed ? [] : depths) {
    const kind = isAbbreviated(bare, frames[depth].mode)
    if (kind) return { is: 'known', depth, kind }
  }
  if (CLOSED_MODES.includes(innermost.mode)) {
    return { is: 'wrong', message: explainMismatch(words, mismatches.at(-1)!) }
  }
  const message = misspelledUnmodelled(words, innermost.mode)
  return message ? { is: 'wrong', message } : { is: 'unknown' }
}
