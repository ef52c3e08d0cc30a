import { createHash } from 'node:crypto'
import type { Writer } from '../html/writer.ts'
import type { TableProps } from './table-types.ts'

/** Returns the text that identifies a row's record. Returns undefined if the row has no key and the table needs none. */
export function getRowKey<Row>(row: Row, { label, rowKey, select }: TableProps<Row>): string | undefined {
  const key: unknown = typeof rowKey === 'function' ? rowKey(row) : Object(row)[rowKey ?? 'id']
  const text = formatKey(key)
  if (text && !text.includes('[object Object]')) return text
  if (rowKey === undefined && select === undefined) return undefined

  throw new TypeError(
    `A row of the table "${label}" has no key. Give each row an id, or set rowKey to a field that identifies the row.`,
  )
}

export function formatKey(key: unknown): string {
  return key instanceof Date ? key.toJSON() : String(key ?? '')
}

/** Throws if two rows have the same key. A repeated `id` is allowed in a table that has no `rowKey` and no `select`. */
export function checkRowKeys<Row>(props: TableProps<Row>): void {
  if (props.rowKey === undefined && props.select === undefined) return

  const seen = new Set<string | undefined>()
  for (const row of props.rows) {
    const key = getRowKey(row, props)
    if (seen.has(key))
      throw new TypeError(
        `Two rows of the table "${props.label}" have the key ${JSON.stringify(key)}. Set rowKey to a field that is unique.`,
      )
    seen.add(key)
  }
}

/**
 * Creates the start of the rows' ids. It is made from the label, so that a page, an action and a live region agree on
 * it. Digits are left out, because a label may include a count.
 */
export function createRowIdPrefix<Row>({ id, label, prefix = '' }: TableProps<Row>, { rendering }: Writer): string {
  if (id) return id

  const hash = createHash('sha256').update(`${prefix} ${label}`.replace(/\d/g, '')).digest('hex')
  return rendering.createUniqueId(`kingpost-rows-${hash.slice(0, 6)}`)
}
