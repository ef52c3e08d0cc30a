import { reservedFields } from '../browser/protocol.ts'
import { isTableParameter } from '../browser/ui/table-parameters.ts'
import type { Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { getPageUrl } from './page-url.ts'
import type { TableQuery } from './table-types.ts'

/** Builds the URLs that hold a table's state in the page's query string. */
export interface TableUrls {
  getParamName(field: string): string
  /** Returns all query parameters of the page, with these changes to the table's state. */
  listParams(changes: TableQuery): [string, string][]
  /** Returns the attributes of a link that applies these changes to the table's state. */
  getLinkProps(changes: TableQuery): Props
  /** The htmx attributes that select this table from the fetched page, and morph it into the current page. */
  swapProps: Props
}

export function createTableUrls(id: string, query: TableQuery, prefix: string, writer: Writer): TableUrls {
  const page = getPageUrl(writer)
  const budget = writer.rendering instanceof PageRendering ? writer.rendering.urlBudget : undefined
  const getParamName = (field: string): string => (prefix ? `${prefix}.${field}` : field)
  const otherParams = [...(page?.searchParams ?? [])].filter(
    ([name]) => !isTableParameter(name, prefix) && !Object.values<string>(reservedFields).includes(name),
  )

  function listParams(changes: TableQuery): [string, string][] {
    const { search, filter = {}, sort, order, page } = { ...query, ...changes }
    const tableParams = [
      ['search', search],
      ...Object.entries(filter).map(([key, value]) => [`filter.${key}`, value]),
      ['sort', sort],
      ['order', sort && order],
      ['page', page !== 1 && page],
    ]
    return [
      ...otherParams,
      ...tableParams.flatMap(([field, value]): [string, string][] =>
        value ? [[getParamName(`${field}`), `${value}`]] : [],
      ),
    ]
  }

  const selector = `[id=${JSON.stringify(id)}]`
  const swapProps = {
    'hx-target': selector,
    'hx-select': selector,
    'hx-swap': 'outerMorph',
    'hx-sync': 'closest [data-table]:replace',
  }

  function getLinkProps(changes: TableQuery): Props {
    const href = `?${new URLSearchParams(listParams(changes))}`
    budget?.spend(href)
    return { href, 'hx-get': href, 'hx-push-url': true, ...swapProps }
  }
  return { getParamName, listParams, getLinkProps, swapProps }
}
