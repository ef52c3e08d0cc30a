import type { Int, Min } from '../../server/core/input/constraints.ts'
import type { AttributesOf, ClassValue } from '../html/attribute-types.ts'
import type { Child } from '../html/node.ts'
import type { Choice } from './choices.ts'

/** The state of a `Table`, as its page takes it from the URL. Name the keys, and any other is refused. */
export interface TableQuery<Key extends string = string> {
  sort?: Key
  /** Default: `asc`. */
  order?: 'asc' | 'desc'
  search?: string
  /** The chosen option of each column that has a filter. */
  filter?: { [Name in Key]?: string }
  /** Default: 1. */
  page?: Int & Min<1>
}

/** A column of a `Table`: a field of the row, or whatever `cell` draws. */
export type TableColumn<Row> = ColumnLook & (FieldColumn<Row> | DrawnColumn<Row>)

interface ColumnLook {
  label: string
  /** Leaves the label to screen readers. */
  hideLabel?: boolean
  /** Default: `start`. */
  align?: 'start' | 'center' | 'end'
  /** For its header and its cells. */
  class?: ClassValue
}

interface FieldColumn<Row> {
  key: keyof Row & string
  /** Default: the field as text. */
  cell?: (row: Row) => Child
  sortable?: boolean
  /** The values that the visitor can narrow the rows to. */
  filter?: readonly Choice[]
}

interface DrawnColumn<Row> {
  key?: undefined
  cell: (row: Row) => Child
  sortable?: undefined
  filter?: undefined
}

export interface TableProps<Row> extends Omit<AttributesOf<'div'>, 'children'> {
  /** What the rows are, for screen readers. */
  label: string
  columns: readonly TableColumn<NoInfer<Row>>[]
  /** All of them, for the table to sort, filter and page. With `total`, only those to show. */
  rows: readonly Row[]
  /** The page's argument. Without it, the table shows its rows as they are. */
  query?: TableQuery | undefined
  /** How many rows match the query, where you have applied it yourself. */
  total?: number | undefined
  /** Default: 10. */
  pageSize?: number | undefined
  /** Adds a field for `query.search`. */
  searchable?: boolean | undefined
  /** The name under which the page takes the query, where it takes more: `users` gives `?users.sort=name`. */
  prefix?: string | undefined
  /** Stands across from the search and the filters. */
  action?: Child
  /** Default: `No results.` */
  empty?: Child
  /** For each `<tr>`, such as a `target`. */
  rowAttributes?: ((row: Row) => AttributesOf<'tr'>) | undefined
}
