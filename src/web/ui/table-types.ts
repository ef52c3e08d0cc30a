import type { Int, Min } from '../../server/core/input/constraints.ts'
import type { AttributesOf, ClassValue } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'
import type { ActionCall } from '../pages/call.ts'
import type { Target } from '../pages/target.ts'
import type { Choice } from './choices.ts'

/**
 * The state of a `Table`, which the page receives from the URL. Set `Key` to the column keys to reject all other keys.
 */
export interface TableQuery<Key extends string = string> {
  sort?: Key
  /** Default: `asc`. */
  order?: 'asc' | 'desc'
  search?: string
  /** The selected option of each column that has a filter. */
  filter?: { [Name in Key]?: string }
  /** Default: 1. */
  page?: Int & Min<1>
}

/** A column of a `Table`. It shows a field of the row, or the content that `cell` returns. */
export type TableColumn<Row> = ColumnLook & (FieldColumn<Row> | DrawnColumn<Row>)

interface ColumnLook {
  label: string
  /** Hides the label visually, but not from screen readers. */
  hideLabel?: boolean
  /** Default: `start`. */
  align?: 'start' | 'center' | 'end'
  /** Classes for the column's header and cells. */
  class?: ClassValue
}

interface FieldColumn<Row> {
  key: keyof Row & string
  /** Renders a cell's content. Default: the field's value as text. */
  cell?: (row: Row) => Child
  sortable?: boolean
  /** The values by which the visitor can filter the rows. */
  filter?: readonly Choice[]
  /** Returns more text for the search to match, such as a formatted amount or date that `cell` shows. */
  searchText?: (row: Row) => string
}

interface DrawnColumn<Row> {
  key?: undefined
  cell: (row: Row) => Child
  sortable?: undefined
  filter?: undefined
  searchText?: undefined
}

export interface TableProps<Row> extends Omit<AttributesOf<'div'>, 'children'> {
  /** Describes the table for screen readers. */
  label: string
  columns: readonly TableColumn<NoInfer<Row>>[]
  /** All rows, which the table sorts, filters and paginates. With `total`, pass only the rows of the current page. */
  rows: readonly Row[]
  /** The `TableQuery` that the page received. Without a query, the table shows the rows unchanged. */
  query?: TableQuery | undefined
  /** The number of rows that match the query. Set it if you apply the query yourself, as in a database. */
  total?: number | undefined
  /** The number of rows on each page. Default: 10. */
  pageSize?: number | undefined
  /** Adds a search input for `query.search`. */
  searchable?: boolean | undefined
  /** The name of the page's query parameter, if the page has other input too. `users` produces `?users.sort=name`. */
  prefix?: string | undefined
  /** Content opposite the search input and the filters. */
  action?: Child
  /** Shown when there are no rows. Default: `No results.` */
  empty?: Child
  /** Returns the attributes of each row's `<tr>`, such as a `target`. */
  rowAttributes?: ((row: Row) => AttributesOf<'tr'> | Target | ActionCall<[]>) | undefined
  /** The field, or a function, that identifies a row. What the visitor does in a row follows this key. Default: `id`. */
  rowKey?: (keyof NoInfer<Row> & string) | ((row: Row) => string | number | bigint) | undefined
  /** Adds a checkbox to each row. The enclosing form sends the keys of the selected rows as a list with this name. */
  select?: string | undefined
  /** The buttons that act on the selected rows. They are disabled while no row is selected. */
  bulkActions?: Child
  /** The id of the form that sends the selection, if the table is not inside that form. */
  form?: string | undefined
}
