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
  /** The key of the column to sort by. Default: the rows keep their order. */
  sort?: Key
  /** The direction of the sort. Default: `asc`. */
  order?: 'asc' | 'desc'
  /** The text in the search input. */
  search?: string
  /** The selected option of each column that has a filter. */
  filter?: { [Name in Key]?: string }
  /** The number of the page to show. Default: 1. */
  page?: Int & Min<1>
}

/** A column of a `Table`. It shows a field of the row, or the content that `cell` returns. */
export type TableColumn<Row> = ColumnLook & (FieldColumn<Row> | DrawnColumn<Row>)

/** The options that every table column has. */
interface ColumnLook {
  /** The text of the column's header. */
  label: string
  /** Hides the label visually, but not from screen readers. Default: false. */
  hideLabel?: boolean
  /** The alignment of the header and the cells. Use `end` for numbers. Default: `start`. */
  align?: 'start' | 'center' | 'end'
  /** Classes for the column's header and cells. */
  class?: ClassValue
}

/** A table column that shows a field of the row. */
interface FieldColumn<Row> {
  /** The field that the column shows. Only fields that have a column are searched, filtered and sorted. */
  key: keyof Row & string
  /**
   * Renders a cell's content. Default: the field's value, with a date in the app's locale and a boolean as Yes or No.
   */
  cell?: (row: Row) => Child
  /** Lets the visitor sort by this column. Default: false. */
  sortable?: boolean
  /** The values by which the visitor can filter the rows. */
  filter?: readonly Choice[]
  /**
   * Returns more text for the search to match, such as a formatted amount or date. The search matches the field's value
   * and the label of its filter option, but not the output of `cell`.
   */
  searchText?: (row: Row) => string
}

/** A table column that is not a field of the row, such as a column of buttons. */
interface DrawnColumn<Row> {
  /** A column without a key shows only what `cell` returns. */
  key?: undefined
  /** Renders a cell's content. */
  cell: (row: Row) => Child
  /** Sorting needs a `key`. */
  sortable?: undefined
  /** Filtering needs a `key`. */
  filter?: undefined
  /** Searching needs a `key`. */
  searchText?: undefined
}

export interface TableProps<Row> extends Omit<AttributesOf<'div'>, 'children'> {
  /** Describes the table for screen readers. */
  label: string
  /** The columns. Each has a `label`, and a `key`, a `cell` or both. */
  columns: readonly TableColumn<NoInfer<Row>>[]
  /** All rows, which the table sorts, filters and paginates. With `total`, pass only the rows of the current page. */
  rows: readonly Row[]
  /** The `TableQuery` that the page received. Without a query, the table shows the rows unchanged. */
  query?: TableQuery | undefined
  /** The number of rows that match the query. Set it if you apply the query yourself, as in a database. */
  total?: number | undefined
  /** The number of rows on each page. Default: 10. */
  pageSize?: number | undefined
  /** Adds a search input for `query.search`. The search ignores case and accents. Default: false. */
  searchable?: boolean | undefined
  /**
   * The name of the page's query parameter, for a page with several tables or other input. For a page that takes
   * `{ users?: TableQuery }`, pass `users`, which produces `?users.sort=name`.
   */
  prefix?: string | undefined
  /** Content opposite the search input and the filters. */
  action?: Child
  /** Shown when there are no rows. Default: `No results.` */
  empty?: Child
  /** Returns the attributes of each row's `<tr>`, such as a `target` or a `call`. */
  rowAttributes?: ((row: Row) => AttributesOf<'tr'> | Target | ActionCall<[]>) | undefined
  /**
   * The field, or a function, that identifies a row. An open menu, typed text and the selection follow this key when
   * rows arrive, leave or move. Default: `id`.
   */
  rowKey?: (keyof NoInfer<Row> & string) | ((row: Row) => string | number | bigint) | undefined
  /**
   * Adds a checkbox to each row, a checkbox for the whole page, and a count. The enclosing `Form` sends the keys of the
   * selected rows as a list with this name.
   *
   * - The selection lasts through paging, sorting, searching and live updates. The count says how many selected rows
   *   are not shown.
   * - A successful action clears the selection. A first selection from the form's `values` stays.
   * - A table that has all its rows, up to 2,000, offers to select every matching row, and deselects a deleted row.
   *   With `total`, it cannot tell a deleted row from one on another page, so the row stays selected.
   * - Without JavaScript, the form sends the checked rows of the current page, and there is no count or select-all.
   */
  select?: string | undefined
  /**
   * The buttons that act on the selected rows. They are disabled while no row is selected. A button can call another
   * function with `call(archive).include('form')`, which needs JavaScript.
   */
  bulkActions?: Child
  /**
   * The id of the `Form` that sends the selection, if the table is not inside it. Forms cannot be nested, so if the
   * rows have forms of their own, put the selection's form beside the table or in `bulkActions`.
   */
  form?: string | undefined
}
