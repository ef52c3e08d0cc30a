import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { Button } from './button.ts'
import { glyph } from './glyphs.ts'
import { Input } from './input.ts'
import { drawPagination } from './pagination.ts'
import { Select } from './select.ts'
import type { TableAddress } from './table-address.ts'
import type { TableColumn, TableQuery } from './table-types.ts'
import { words } from './words.ts'

/** A table that has a query, while it is drawn. */
export interface TableState {
  id: string
  label: string
  query: TableQuery
  address: TableAddress
  page: number
  pageSize: number
  total: number
  translate(text: string): string
}

/** The search and the filters, as a form that is sent by GET. */
export function drawFilters<Row>(state: TableState, columns: readonly TableColumn<Row>[], searchable: boolean): Child {
  const { id, query, address } = state
  const selects = columns.flatMap(({ key, label, filter: options }) => {
    if (!key || !options) return []
    const own = { id: `${id}_filter-${key}`, name: address.nameOf(`filter.${key}`), value: query.filter?.[key] }
    return [Select({ ...own, options, placeholder: label, 'aria-label': label })]
  })
  if (!searchable && selects.length === 0) return undefined

  const kept = address.pairs({ search: '', filter: {}, page: 1 })
  // Each letter would otherwise be a step in the history.
  const sending = { 'hx-get': '?', 'hx-trigger': 'submit, input delay:250ms', 'hx-replace-url': true, ...address.swap }

  return make('form', { id: `${id}_filters`, class: 'flex min-w-0 grow flex-wrap gap-2', ...sending }, [
    searchable && drawSearch(state),
    selects,
    Button({ type: 'submit', variant: 'outline', class: 'not-noscript:hidden', children: words('Apply') }),
    kept.map(([name, value]) => make('input', { type: 'hidden', name, value })),
  ])
}

function drawSearch({ id, query, address, translate }: TableState): Child {
  const text = translate('Search')
  const own = { id: `${id}_search`, name: address.nameOf('search'), value: query.search ?? '' }

  return make('div', { class: 'relative max-w-xs grow basis-36' }, [
    glyph('lens', 'pointer-events-none absolute start-3 top-2.5 size-4 text-muted-foreground'),
    Input({ ...own, type: 'search', autocomplete: 'off', placeholder: text, 'aria-label': text, class: 'ps-9' }),
  ])
}

/** Which rows these are, which a screen reader says after each change, and the links to the others. */
export function drawPaging(state: TableState, shown: number): Child {
  const { id, label, address, page, pageSize, total, translate } = state
  const first = (page - 1) * pageSize + 1
  const pages = Math.ceil(total / pageSize)
  const range =
    shown > 0
      ? words(`${first}–${first + shown - 1} of ${total}`)
      : make('span', { class: 'sr-only' }, words('No results.'))
  const linkTo = (to: number, key: string): Props => ({ id: `${id}_page-${key}`, ...address.link({ page: to }) })

  return make('div', { class: 'flex flex-wrap items-center justify-between gap-x-4 gap-y-2' }, [
    make(
      'p',
      { id: `${id}_range`, role: 'status', class: 'relative text-sm text-muted-foreground tabular-nums' },
      range,
    ),
    (pages > 1 || page > 1) &&
      drawPagination(page, pages, linkTo, { 'aria-label': `${label}: ${translate('Pagination')}` }),
  ])
}
