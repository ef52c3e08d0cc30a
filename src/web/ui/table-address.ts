import { ownFields } from '../browser/protocol.ts'
import { isOfTable } from '../browser/ui/table-parameters.ts'
import type { Props } from '../html/node.ts'
import type { TableQuery } from './table-types.ts'

/** How a table's state is written in the URL of its page. */
export interface TableAddress {
  nameOf(field: string): string
  /** The page's whole query, with some changes to the table's. */
  pairs(changes: TableQuery): [string, string][]
  /** The attributes of a link to that. */
  link(changes: TableQuery): Props
  /** Has an element load the page, and morph in this table from it. */
  swap: Props
}

export function tableAddress(id: string, query: TableQuery, prefix: string, page: URL | undefined): TableAddress {
  const nameOf = (field: string): string => (prefix ? `${prefix}.${field}` : field)
  const others = [...(page?.searchParams ?? [])].filter(
    ([name]) => !isOfTable(name, prefix) && !Object.values<string>(ownFields).includes(name),
  )

  function pairs(changes: TableQuery): [string, string][] {
    const { search, filter = {}, sort, order, page } = { ...query, ...changes }
    const own = [
      ['search', search],
      ...Object.entries(filter).map(([key, value]) => [`filter.${key}`, value]),
      ['sort', sort],
      ['order', sort && order],
      ['page', page !== 1 && page],
    ]
    return [
      ...others,
      ...own.flatMap(([field, value]): [string, string][] => (value ? [[nameOf(`${field}`), `${value}`]] : [])),
    ]
  }

  const self = `[id=${JSON.stringify(id)}]`
  const swap = {
    'hx-target': self,
    'hx-select': self,
    'hx-swap': 'outerMorph',
    'hx-sync': 'closest [data-table]:replace',
  }

  function link(changes: TableQuery): Props {
    const href = `?${new URLSearchParams(pairs(changes))}`
    return { href, 'hx-get': href, 'hx-push-url': true, ...swap }
  }
  return { nameOf, pairs, link, swap }
}
