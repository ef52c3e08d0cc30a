import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { checkArray } from './check-array.ts'
import { focusRing } from './focus-ring.ts'
import { type GlyphName, renderGlyph } from './glyphs.ts'
import { getLocaleSettings, translateChild, translateText } from './i18n.ts'
import { requireScripts } from './scripts.ts'
import { renderFilters, renderPaging, type TableState } from './table-controls.ts'
import { filterAndSortRows } from './table-rows.ts'
import type { TableColumn, TableProps, TableQuery } from './table-types.ts'
import { createTableUrls } from './table-urls.ts'

/**
 * A data table with typed columns. With `query`, the visitor can sort, filter and paginate, and the URL holds that
 * state.
 *
 * @example <Table label="Files" rows={files} query={query} columns={[{ key: 'name', label: 'Name', sortable: true }]} />
 */
export function Table<Row>(props: TableProps<Row>): Child {
  const { label, columns, rows, query, total, pageSize, searchable, prefix, action, empty, rowAttributes, ...rest } =
    props
  checkOptions(props)

  return new Dynamic((writer) => {
    const { state, visibleRows } = applyQuery(props, writer)
    const filters = state && renderFilters(state, columns, searchable ?? false)
    const stateAttributes = state && { id: state.id, 'data-table': prefix ?? '' }

    const table = make('table', { class: 'w-full text-sm' }, [
      make('caption', { class: 'sr-only' }, label),
      make(
        'thead',
        { class: 'bg-muted/50' },
        make(
          'tr',
          {},
          columns.map((column) => renderHeader(column, state)),
        ),
      ),
      make('tbody', {}, renderRows(visibleRows, props, writer)),
    ])
    return make('div', { ...rest, ...stateAttributes, class: merge('flex min-w-0 flex-col gap-3', rest.class) }, [
      (filters || action) && make('div', { class: 'flex flex-wrap items-start justify-end gap-2' }, [filters, action]),
      // The scroll area is focusable, so that the keyboard can scroll it.
      make('div', { role: 'group', 'aria-label': label, tabindex: 0, class: [scrollAreaClasses, focusRing] }, table),
      state && [requireScripts('ui-table'), renderPaging(state, visibleRows.length)],
    ])
  })
}

function checkOptions<Row>(props: TableProps<Row>): void {
  const { label, columns, query, total = 0, pageSize = 1 } = props
  checkArray(columns, `The columns of the table "${label}"`)
  checkArray(props.rows, `The rows of the table "${label}"`)

  const queryOption =
    (['total', 'pageSize', 'searchable', 'prefix'] as const).find((name) => props[name]) ??
    (['sortable', 'filter'] as const).find((name) => columns.some((column) => column[name]))

  if (queryOption && !query)
    throw new TypeError(
      `The table "${label}" has ${queryOption}, but no query. Have the page take a TableQuery, and pass it.`,
    )
  if (!Number.isInteger(pageSize) || pageSize < 1 || !Number.isInteger(total) || total < 0)
    throw new RangeError(
      `The table "${label}" has a pageSize of ${pageSize} and a total of ${total}. Give whole numbers, from 1 and from 0.`,
    )
}

function applyQuery<Row>(props: TableProps<Row>, writer: Writer): { state?: TableState; visibleRows: readonly Row[] } {
  const { label, columns, rows, query, total, pageSize = 10, prefix = '' } = props
  if (!query) return { visibleRows: rows }

  // htmx selects the table from the fetched page by this id, so the id must not change. It lacks the `ui-` prefix,
  // which keeps the `ui-ids` script from renumbering it.
  const id = props.id ?? writer.rendering.createUniqueId(`kingpost-table${prefix && `-${prefix}`}`)
  const urls = createTableUrls(id, query, prefix, writer)
  const state = { id, label, query, pageSize, urls, translate: (text: string) => translateText(text, writer) }
  const requestedPage = Math.max(1, query.page ?? 1)
  if (total !== undefined) return { state: { ...state, total, page: requestedPage }, visibleRows: rows }

  const matching = filterAndSortRows(rows, columns, query, getLocaleSettings(writer).locale)
  const page = Math.min(requestedPage, Math.max(1, Math.ceil(matching.length / pageSize)))
  const visibleRows = matching.slice((page - 1) * pageSize, page * pageSize)
  return { state: { ...state, total: matching.length, page }, visibleRows }
}

function renderHeader<Row>(column: TableColumn<Row>, state: TableState | undefined): Child {
  const { key, label, hideLabel, sortable, align = 'start' } = column
  const attributes = { scope: 'col', class: merge(headerClasses, alignments[align], column.class) }
  const text = hideLabel ? make('span', { class: 'sr-only' }, label) : label
  if (!state || !sortable || !key) return make('th', attributes, text)

  const order = state.query.sort === key ? (state.query.order ?? 'asc') : undefined
  const link = {
    id: `${state.id}_sort-${key}`,
    ...state.urls.getLinkProps({ sort: key, order: order === 'asc' ? 'desc' : 'asc', page: 1 }),
    class: [sortLinkClasses, focusRing, order && 'text-foreground', align === 'end' && 'flex-row-reverse'],
  }
  const arrow = renderGlyph(getSortGlyph(order), 'size-3.5 shrink-0')
  return make('th', { ...attributes, 'aria-sort': order && `${order}ending` }, make('a', link, [text, arrow]))
}

function getSortGlyph(order: TableQuery['order']): GlyphName {
  if (!order) return 'upDown'
  return order === 'asc' ? 'rising' : 'falling'
}

function renderRows<Row>(
  rows: readonly Row[],
  { columns, empty, rowAttributes }: TableProps<Row>,
  writer: Writer,
): Child {
  if (rows.length === 0) {
    const cell = { colspan: columns.length, class: 'h-24 p-3 text-center text-muted-foreground' }
    return make('tr', { class: 'border-t' }, make('td', cell, empty ?? translateChild('No results.')))
  }

  const classes = columns.map(({ align = 'start', class: columnClass }) =>
    merge(cellClasses, alignments[align], columnClass),
  )
  const formatCell = createCellFormatter(writer)

  return rows.map((row) => {
    const attributes = rowAttributes?.(row)
    const cells = columns.map(({ key, cell }, index) =>
      make('td', { class: classes[index] }, cell ? cell(row) : formatCell(row[key as keyof Row])),
    )
    return make(
      'tr',
      { ...attributes, class: merge('border-t transition-colors hover:bg-muted/50', attributes?.class) },
      cells,
    )
  })
}

/** Creates the default cell formatter. It formats booleans and dates, which would not render as children. */
function createCellFormatter(writer: Writer): (value: unknown) => Child {
  const { locale, timeZone } = getLocaleSettings(writer)
  let dates: Intl.DateTimeFormat | undefined

  return (value) => {
    if (typeof value === 'boolean') return translateChild(value ? 'Yes' : 'No')
    if (!(value instanceof Date)) return value as Child

    dates ??= new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeZone })
    return make('time', { datetime: value }, dates.format(value))
  }
}

const scrollAreaClasses = 'relative overflow-x-auto rounded-lg border'
const headerClasses = 'h-10 px-3 font-medium whitespace-nowrap text-muted-foreground'
const cellClasses = 'h-11 px-3 py-1 whitespace-nowrap'
const sortLinkClasses =
  '-mx-2 inline-flex h-8 items-center gap-1 rounded-md px-2 hover:bg-accent hover:text-accent-foreground'
const alignments = { start: 'text-start', center: 'text-center', end: 'text-end tabular-nums' }
