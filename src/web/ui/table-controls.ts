import { make } from '../html/make.ts'
import { type Child, Dynamic, type Props } from '../html/node.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { Button } from './button.ts'
import { renderGlyph } from './glyphs.ts'
import { translateChild } from './i18n.ts'
import { Input } from './input.ts'
import { renderPagination } from './pagination.ts'
import { Select } from './select.ts'
import type { TableColumn, TableQuery } from './table-types.ts'
import type { TableUrls } from './table-urls.ts'

/** The state of a table that has a `query`, during one render. */
export interface TableState {
  id: string
  label: string
  query: TableQuery
  urls: TableUrls
  page: number
  pageSize: number
  total: number
  translate(text: string): string
}

/**
 * Renders the search input and the filters. The table may be inside a form, and forms cannot be nested. The controls
 * therefore name their own GET form, which is at the end of the page. Only a browser without JavaScript submits it.
 */
export function renderFilters<Row>(
  state: TableState,
  columns: readonly TableColumn<Row>[],
  searchable: boolean,
): Child {
  const { id, query, urls } = state
  const form = `${id}_form`
  const selects = columns.flatMap(({ key, label, filter: options }) => {
    if (!key || !options) return []
    const controlProps = {
      id: `${id}_filter-${key}`,
      name: urls.getParamName(`filter.${key}`),
      value: query.filter?.[key],
      form,
    }
    return [Select({ ...controlProps, options, placeholder: label, 'aria-label': label })]
  })
  if (!searchable && selects.length === 0) return undefined

  const preservedParams = urls.listParams({ search: '', filter: {}, page: 1 })
  // The URL is replaced, not pushed. Otherwise each keystroke would add a history entry.
  const htmxProps = {
    'hx-get': '?',
    'hx-trigger': 'kingpost:search, kingpost:filter delay:250ms',
    'hx-replace-url': true,
    ...urls.swapProps,
  }

  return make(
    'div',
    { id: `${id}_filters`, 'data-filters': true, class: 'flex min-w-0 grow flex-wrap gap-2', ...htmxProps },
    [
      renderAtPageEnd(make('form', { id: form, hidden: true })),
      searchable && renderSearch(state, form),
      selects,
      Button({
        type: 'submit',
        form,
        variant: 'outline',
        class: 'not-noscript:hidden',
        children: translateChild('Apply'),
      }),
      preservedParams.map(([name, value]) => make('input', { type: 'hidden', name, value, form })),
    ],
  )
}

/** A fragment has no page of its own, and is shown only with JavaScript, so it leaves the child out. */
function renderAtPageEnd(child: Child): Child {
  return new Dynamic(({ rendering }) => {
    if (!(rendering instanceof PageRendering)) return child
    rendering.pageEnd.push(child)
    return undefined
  })
}

function renderSearch({ id, query, urls, translate }: TableState, form: string): Child {
  const text = translate('Search')
  const controlProps = { id: `${id}_search`, name: urls.getParamName('search'), value: query.search ?? '' }

  return make('div', { class: 'relative max-w-xs grow basis-36' }, [
    renderGlyph('lens', 'pointer-events-none absolute start-3 top-2.5 size-4 text-muted-foreground'),
    Input({
      ...controlProps,
      form,
      type: 'search',
      autocomplete: 'off',
      placeholder: text,
      'aria-label': text,
      class: 'ps-9',
    }),
  ])
}

/** Renders the page links and the range of visible rows. A screen reader announces the range after each change. */
export function renderPaging(state: TableState, visibleCount: number): Child {
  const { id, label, urls, page, pageSize, total, translate } = state
  const first = (page - 1) * pageSize + 1
  const pages = Math.ceil(total / pageSize)
  const range =
    visibleCount > 0
      ? translateChild(`${first}–${first + visibleCount - 1} of ${total}`)
      : make('span', { class: 'sr-only' }, translateChild('No results.'))
  const getLinkProps = (to: number, key: string): Props => ({
    id: `${id}_page-${key}`,
    ...urls.getLinkProps({ page: to }),
  })

  return make('div', { class: 'flex flex-wrap items-center justify-between gap-x-4 gap-y-2' }, [
    make(
      'p',
      { id: `${id}_range`, role: 'status', class: 'relative text-sm text-muted-foreground tabular-nums' },
      range,
    ),
    (pages > 1 || page > 1) &&
      renderPagination(page, pages, getLinkProps, { 'aria-label': `${label}: ${translate('Pagination')}` }),
  ])
}
