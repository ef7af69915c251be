// Checks on what a program passes in, since JavaScript callers have no compiler to stop them.
import { NhgError } from './errors.js'
import { didYouMean } from './suggest.js'
import { grouped, listed, quoted } from './text.js'

export function checkKeys(what: string, given: object, known: readonly string[]): void {
  if (typeof given !== 'object' || given === null) {
    throw new NhgError(`expected an object with ${listed(known, 'or')}, not ${quoted(String(given))}`)
  }
  for (const key in given) {
    if (known.includes(key)) continue
    throw new NhgError(
      `unknown ${what} ${quoted(key)}${didYouMean(key, known, `; use ${listed(known, 'or')}`)}`,
    )
  }
}

export function checkInteger(what: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value
  throw new NhgError(
    `${what} must be a whole number from ${least} to ${grouped(most)}, not ${quoted(String(value))}`,
  )
}
