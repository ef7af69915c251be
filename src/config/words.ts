const SPACE = 0x20
const BANG = 0x21

/** Spaces, tabs and other controls, and the spaces that word processors and web pages put in. */
function isBlank(code: number): boolean {
  if (code < 0xa0) return code <= SPACE && (code === SPACE || (code >= 0x09 && code <= 0x0d))
  return (
    code === 0xa0 ||
    (code >= 0x2000 && code <= 0x200b) ||
    code === 0x202f ||
    code === 0x3000 ||
    code === 0xfeff
  )
}

/** The words of a line, up to a `!` comment. */
export function splitWords(line: string): string[] {
  const words: string[] = []
  let at = 0
  for (;;) {
    while (at < line.length && isBlank(line.charCodeAt(at))) at++
    if (at === line.length || line.charCodeAt(at) === BANG) return words
    const start = at
    while (at < line.length && !isBlank(line.charCodeAt(at))) at++
    words.push(line.slice(start, at))
  }
}

/** A tab counts as one level of EOS's indentation. */
export function indentOf(line: string): number {
  let indent = 0
  for (let at = 0; at < line.length && isBlank(line.charCodeAt(at)); at++) {
    indent += line[at] === '\t' ? 3 : 1
  }
  return indent
}
