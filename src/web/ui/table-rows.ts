import { checkArray } from './check-array.ts'
import { getIntl } from './intl.ts'
import type { TableColumn, TableQuery } from './table-types.ts'

/**
 * Searches, filters and sorts rows as a `Table` does, and returns the rows of all pages. A sort or filter is ignored
 * unless its column allows it. The locale decides the order of text.
 *
 * This example exports the matching rows as CSV. Register it as a page, and link to it from the table's `action` with
 * `link(exportOrders, query)`, so that the link follows the query.
 *
 * @example
 * ```ts
 * import type { Context } from 'kingpost'
 * import { applyTableQuery, type TableColumn, type TableQuery } from 'kingpost/ui'
 *
 * declare const orders: { customer: string; total: number }[]
 * declare const columns: TableColumn<(typeof orders)[number]>[]
 *
 * // A spreadsheet runs text that starts like a formula, even in quotes, and reads `007` as a number.
 * function toCell(value: string | number): string {
 *   if (typeof value === 'number') return String(value)
 *   const text = /^\p{L}/u.test(value) || value === '' ? value : `'${value}`
 *   return `"${text.replaceAll('"', '""')}"`
 * }
 *
 * export function exportOrders(ctx: Context, query: TableQuery): File {
 *   const rows = applyTableQuery(orders, columns, query, ctx.locale).map((row) => [row.customer, row.total])
 *   const lines = [['Customer', 'Total'], ...rows].map((row) => `${row.map(toCell).join(',')}\r\n`)
 *   // Excel needs the byte-order mark to read the file as UTF-8.
 *   return new File(['\ufeff', ...lines], 'orders.csv', { type: 'text/csv' })
 * }
 * ```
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
