import { ownFields } from '../browser/protocol.ts'
import { isOfTable } from '../browser/ui/table-parameters.ts'
import type { Props } from '../html/node.ts'
import type { TableQuery } from './table-types.ts'

/** How a table's state is written in the URL of its page. */
export interface TableUrls {
  getParamName(field: string): string
  /** The page's whole query, with some changes to the table's. */
  listParams(changes: TableQuery): [string, string][]
  /** The attributes of a link to that. */
  getLinkProps(changes: TableQuery): Props
  /** Has an element load the page, and morph in this table from it. */
  swapProps: Props
}

export function createTableUrls(id: string, query: TableQuery, prefix: string, page: URL | undefined): TableUrls {
  const getParamName = (field: string): string => (prefix ? `${prefix}.${field}` : field)
  const otherParams = [...(page?.searchParams ?? [])].filter(
    ([name]) => !isOfTable(name, prefix) && !Object.values<string>(ownFields).includes(name),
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
    return { href, 'hx-get': href, 'hx-push-url': true, ...swapProps }
  }
  return { getParamName, listParams, getLinkProps, swapProps }
}
