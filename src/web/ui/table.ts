import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { escapeKey } from '../pages/target.ts'
import { checkArray } from './check-array.ts'
import { focusRing } from './focus-ring.ts'
import { type GlyphName, renderGlyph } from './glyphs.ts'
import { getLocaleSettings, translateChild, translateText } from './i18n.ts'
import { getTextContent } from './ids.ts'
import { getIntl } from './intl.ts'
import { requireScripts } from './scripts.ts'
import { renderFilters, renderPaging, type TableState } from './table-controls.ts'
import { checkRowKeys, createRowIdPrefix, getRowKey } from './table-keys.ts'
import { applyTableQuery } from './table-rows.ts'
import { getFormSelection, renderRowBox, renderSelectAll, renderSelectionBar } from './table-selection.ts'
import type { TableColumn, TableProps, TableQuery } from './table-types.ts'
import { createTableUrls } from './table-urls.ts'

/**
 * A data table with typed columns. With `query`, the visitor can sort, search, filter and paginate, and the URL holds
 * that state. Without JavaScript, each change loads the page.
 *
 * Each change fetches the page and takes the table from it, so a table that an action returns must also be rendered by
 * its page. In a live region, pass the query to the stream, which then starts again with each new query. On a cached
 * page, the table's links keep only the query parameters that the page declares. In a cached action, they keep none.
 *
 * These words go through the app's `translate`: `Search`, `Apply`, `No results.`, `{0}–{1} of {2}`, `Pagination`,
 * `Page {0}`, `Previous page`, `Next page`, `Yes`, `No`, `Select`, `Select all`, `Select all {0}`, `Clear selection`,
 * `{0} selected`, `{0} not shown` and `The selection`, which names the selection in an error unless the form's `labels`
 * do.
 *
 * @example
 * ```tsx
 * import { Table, type TableQuery } from 'kingpost/ui'
 *
 * const files = [{ name: 'notes.txt' }, { name: 'logo.png' }]
 *
 * export const page = (query: TableQuery<'name'>) => (
 *   <Table label="Files" rows={files} query={query} columns={[{ key: 'name', label: 'Name', sortable: true }]} />
 * )
 * ```
 */
export function Table<Row>(props: TableProps<Row>): Child {
  const { label, columns, rows, query, total, pageSize, searchable, prefix, action, empty, ...others } = props
  const { rowAttributes, rowKey, select, bulkActions, form, ...rest } = others
  checkOptions(props)
  checkRowKeys(props)

  return new Dynamic((writer) => {
    const { state, visibleRows, matching } = applyQuery(props, writer)
    const rowIdPrefix = createRowIdPrefix(props, writer)
    const selection = select === undefined ? undefined : getFormSelection(select, writer)
    const filters = state && renderFilters(state, columns, searchable ?? false)
    const attributes = {
      ...rest,
      ...(state && { id: state.id, 'data-table': prefix ?? '' }),
      'data-selection': select && rowIdPrefix,
      class: merge('flex min-w-0 flex-col gap-3', rest.class),
    }

    const headers = [select && renderSelectAll(writer), columns.map((column) => renderHeader(column, state))]
    const table = make('table', { class: 'w-full text-sm' }, [
      make('caption', { class: 'sr-only' }, label),
      make('thead', { class: 'bg-muted/50' }, make('tr', {}, headers)),
      make(
        'tbody',
        {},
        renderRows(visibleRows, props, { idPrefix: rowIdPrefix, selected: selection?.selected }, writer),
      ),
    ])
    return make('div', attributes, [
      (filters || action) && make('div', { class: 'flex flex-wrap items-start justify-end gap-2' }, [filters, action]),
      selection && renderSelectionBar(props, { matching, visibleRows }, selection, writer),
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
      `The table "${label}" has ${queryOption}, but no query. Add a TableQuery parameter to the page, and pass it as query.`,
    )
  if (props.select === undefined ? props.bulkActions || props.form : typeof props.select !== 'string' || !props.select)
    throw new TypeError(
      `The table "${label}" needs the name of a list parameter for its selection, as in select="ids".`,
    )
  if (!Number.isInteger(pageSize) || pageSize < 1 || !Number.isInteger(total) || total < 0)
    throw new RangeError(
      `The table "${label}" has a pageSize of ${pageSize} and a total of ${total}. Both must be whole numbers, with pageSize at least 1 and total at least 0.`,
    )
}

interface QueryResult<Row> {
  state?: TableState
  visibleRows: readonly Row[]
  /** The matching rows of all pages. They are unknown if the app applies the query itself. */
  matching?: readonly Row[] | undefined
}

function applyQuery<Row>(props: TableProps<Row>, writer: Writer): QueryResult<Row> {
  const { label, columns, rows, query, total, pageSize = 10, prefix = '' } = props
  if (!query) return { visibleRows: rows, matching: rows }

  // htmx selects the table from the fetched page by this id, so the id must not change. It lacks the `ui-` prefix,
  // which keeps the `ui-ids` script from renumbering it.
  const id = props.id ?? writer.rendering.createUniqueId(`kingpost-table${prefix && `-${prefix}`}`)
  const urls = createTableUrls(id, query, prefix, writer)
  const state = { id, label, query, pageSize, urls, translate: (text: string) => translateText(text, writer) }
  const requestedPage = Math.max(1, query.page ?? 1)
  if (total !== undefined) {
    const isComplete = total === rows.length && !query.search && !Object.values(query.filter ?? {}).some(Boolean)
    return {
      state: { ...state, total, page: requestedPage },
      visibleRows: rows,
      matching: isComplete ? rows : undefined,
    }
  }

  const matching = applyTableQuery(rows, columns, query, getLocaleSettings(writer).locale)
  const page = Math.min(requestedPage, Math.max(1, Math.ceil(matching.length / pageSize)))
  const visibleRows = matching.slice((page - 1) * pageSize, page * pageSize)
  return { state: { ...state, total: matching.length, page }, visibleRows, matching }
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
  props: TableProps<Row>,
  { idPrefix, selected }: { idPrefix: string; selected: Set<string> | undefined },
  writer: Writer,
): Child {
  const { columns, empty, rowAttributes, select } = props
  if (rows.length === 0) {
    const cell = { colspan: columns.length + (select ? 1 : 0), class: 'h-24 p-3 text-center text-muted-foreground' }
    return make('tr', { class: 'border-t' }, make('td', cell, empty ?? translateChild('No results.')))
  }

  const classes = columns.map(({ align = 'start', class: columnClass }) =>
    merge(cellClasses, alignments[align], columnClass),
  )
  const rowClasses = [
    'border-t transition-colors hover:bg-muted/50',
    select && 'has-[[data-select]:checked]:bg-muted/50',
  ]
  const formatCell = createCellFormatter(writer)

  return rows.map((row) => {
    const key = getRowKey(row, props)
    const attributes = { ...rowAttributes?.(row) } as AttributesOf<'tr'>
    const contents = columns.map(({ key, cell }) => (cell ? cell(row) : formatCell(row[key as keyof Row])))
    // A morph matches rows by their ids, so an open menu or typed text stays with its record.
    const id = attributes.id ?? (key && writer.rendering.createUniqueId(`${idPrefix}_row-${escapeKey(key)}`))

    return make('tr', { ...attributes, id, class: merge(rowClasses, attributes.class) }, [
      selected &&
        key &&
        renderRowBox({ key, name: getTextContent(contents[0]), checked: selected.has(key) }, props, writer),
      contents.map((content, index) => make('td', { class: classes[index] }, content)),
    ])
  })
}

/** Creates the default cell formatter. It formats booleans and dates, which would not render as children. */
function createCellFormatter(writer: Writer): (value: unknown) => Child {
  const { locale, timeZone } = getLocaleSettings(writer)
  let dates: Intl.DateTimeFormat | undefined

  return (value) => {
    if (typeof value === 'boolean') return translateChild(value ? 'Yes' : 'No')
    if (!(value instanceof Date)) return value as Child

    dates ??= getIntl(Intl.DateTimeFormat, locale, { dateStyle: 'medium', timeZone })
    return make('time', { datetime: value }, dates.format(value))
  }
}

const scrollAreaClasses = 'relative overflow-x-auto rounded-lg border'
const headerClasses = 'h-10 px-3 font-medium whitespace-nowrap text-muted-foreground'
const cellClasses = 'h-11 px-3 py-1 whitespace-nowrap'
const sortLinkClasses =
  '-mx-2 inline-flex h-8 items-center gap-1 rounded-md px-2 hover:bg-accent hover:text-accent-foreground'
const alignments = { start: 'text-start', center: 'text-center', end: 'text-end tabular-nums' }
