import { checkArray } from './check-array.ts'
import type { TableColumn, TableQuery } from './table-types.ts'

/**
 * Searches, filters and sorts rows as a `Table` does, and returns the rows of all pages. A sort or filter is ignored
 * unless its column allows it. The locale decides the order of text.
 *
 * @example const exported = applyTableQuery(invoices, columns, query, ctx.locale)
 */
export function applyTableQuery<Row>(
  rows: readonly Row[],
  columns: readonly TableColumn<NoInfer<Row>>[],
  { sort, order, search = '', filter = {} }: TableQuery,
  locale: string,
): Row[] {
  checkArray(rows, 'The rows of applyTableQuery()')
  checkArray(columns, 'The columns of applyTableQuery()')

  const keys = columns.flatMap(({ key }) => key ?? [])
  const filtered = columns.flatMap(({ key, filter: options }) => (key && options && filter[key] ? key : []))
  // Without the set, a search that repeats one word thousands of times would scan each row as often.
  const terms = [...new Set(normalizeText(search).split(/\s+/))].filter(Boolean)

  const matching = rows.filter((row) => {
    if (filtered.some((key) => String(row[key]) !== filter[key])) return false
    const text = terms.length > 0 ? normalizeText(keys.map((key) => toSearchText(row[key])).join('\n')) : ''
    return terms.every((term) => text.includes(term))
  })

  const key = columns.find((column) => column.sortable && column.key === sort)?.key
  if (!key) return matching

  const { compare } = new Intl.Collator(locale, { numeric: true })
  const direction = order === 'desc' ? -1 : 1
  return matching.sort(({ [key]: a }, { [key]: b }) => {
    // Blank values come last in both sort directions.
    if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b))
    if (typeof a === 'string') return direction * compare(a, String(b))
    if (a < b) return -direction
    return a > b ? direction : 0
  })
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || Number.isNaN(value)
}

function toSearchText(value: unknown): string {
  return ['string', 'number', 'bigint'].includes(typeof value) ? String(value) : ''
}

/** Removes case and accents, so that a search ignores them. */
function normalizeText(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
}
