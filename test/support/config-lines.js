// Each part of a random config is a list of lines, in which a falsy value is a line left out.

export const section = (head, lines) => [head, ...lines.filter(Boolean).map((line) => `   ${line}`)]
export const words = (...parts) => parts.filter(Boolean).join(' ')
export const setting = (keywords, value) => value !== undefined && `${keywords} ${value}`

export function uniqueBy(values, keyOf) {
  return [...new Map(values.map((value) => [keyOf(value), value])).values()]
}
