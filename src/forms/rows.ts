import { ownFields } from '../browser/protocol.ts'
import { createFields, type Fields, splitName } from '../codec/fields.ts'
import { fieldsAt } from './reading.ts'

/** Adds or removes a row, if one of those buttons sent the form, and tells whether one did. */
export function changeRows(fields: Fields): boolean {
  const [added, removed] = [ownFields.add, ownFields.remove].map((name) => fields.children?.get(name)?.values[0])
  const name = added ?? removed
  if (typeof name !== 'string') return false

  const path = splitName(name)
  const index = added === undefined ? path.pop() : undefined
  const list = fieldsAt(fields, path)
  if (!list) return true

  const rows = [...(list.children ?? [])].filter(([key]) => key !== index).map(([, row]) => row)
  if (added !== undefined) rows.push(createFields())
  list.children = new Map(rows.map((row, position) => [String(position), row]))
  return true
}
