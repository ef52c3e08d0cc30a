import { checkArray } from './check-array.ts'
import { getIntl } from './intl.ts'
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

  const filtered = columns.flatMap(({ key, filter: options }) => (key && options && filter[key] ? key : []))
  // Without the set, a search that repeats one word thousands of times would scan each row as often.
  const terms = [...new Set(normalizeText(search).split(/\s+/))].filter(Boolean)

  const matching = rows.filter((row) => {
    if (filtered.some((key) => String(row[key]) !== filter[key])) return false
    const text =
      terms.length > 0 ? normalizeText(columns.flatMap((column) => listSearchTexts(row, column)).join('\n')) : ''
    return terms.every((term) => text.includes(term))
  })

  const key = columns.find((column) => column.sortable && column.key === sort)?.key
  if (!key) return matching

  const { compare } = getIntl(Intl.Collator, locale, { numeric: true })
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

/** A visitor searches for what a cell shows, which can differ from the value of its field. */
function listSearchTexts<Row>(row: Row, { key, filter, searchText }: TableColumn<Row>): string[] {
  if (!key) return []
  const labels = (filter ?? []).flatMap((choice) =>
    typeof choice === 'object' && String(choice.value) === String(row[key]) ? choice.label : [],
  )
  return [toSearchText(row[key]), ...labels, searchText?.(row) ?? '']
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
