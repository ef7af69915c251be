export type Cell = string | number

/** Rows in columns two spaces apart. `align` has an `l` or an `r` for each column. */
export function columns(rows: readonly (readonly Cell[])[], align: string, indent: string = ''): string[] {
  const widths = [...align].map((_, at) =>
    rows.reduce((most, row) => Math.max(most, String(row[at] ?? '').length), 0),
  )
  return rows.map((row) => {
    const cells = row.map((cell, at) => String(cell)[align[at] === 'r' ? 'padStart' : 'padEnd'](widths[at]))
    return (indent + cells.join('  ')).trimEnd()
  })
}
