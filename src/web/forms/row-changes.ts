import { splitName } from '../../contract/codec/field-names.ts'
import { createFields, type Fields } from '../../contract/codec/fields.ts'
import { maxIndex } from '../../contract/codec/text.ts'
import { reservedFields } from '../browser/protocol.ts'
import { findFields } from './read-form.ts'

/** Adds or removes a row if a row button submitted the form. Returns whether such a button was pressed. */
export function applyRowChange(fields: Fields): boolean {
  const [added, removed] = [reservedFields.add, reservedFields.remove].map(
    (name) => fields.children?.get(name)?.values[0],
  )
  const name = added ?? removed
  if (typeof name !== 'string') return false

  const path = splitName(name)
  const removedIndex = added === undefined ? path.pop() : undefined
  const list = findFields(fields, path)
  if (!list) return true

  const kept = listRows(list).filter(([index]) => index !== removedIndex)
  renumberMarkers(fields, `${path.join('.')}.`, new Map(kept.map(([index], position) => [index, position])))

  const rows = kept.map(([, row]) => row)
  if (added !== undefined) rows.push(createFields())
  list.children = new Map(rows.map((row, position) => [String(position), row]))
  return true
}

/** The marker of a derived value starts with the name of its field, so it must move with its row. */
function renumberMarkers(fields: Fields, prefix: string, positions: Map<string, number>): void {
  const markers = fields.children?.get(reservedFields.derived)
  if (!markers) return

  markers.values = markers.values.flatMap((marker) => {
    if (typeof marker !== 'string' || !marker.startsWith(prefix)) return marker
    const [, index = '', rest] = /^(\d+)(.*)/s.exec(marker.slice(prefix.length)) ?? []
    return positions.has(index) ? `${prefix}${positions.get(index)}${rest}` : []
  })
}

/** Lists the rows by index. They may have arrived in another order, because a row that sent no values is added last. */
export function listRows({ children }: Fields): [index: string, row: Fields][] {
  // Every name and id in a row repeats its index, so an index that is padded with zeros must not be of any length.
  const rows = [...(children ?? [])].filter(([key]) => /^\d{1,9}$/.test(key) && Number(key) <= maxIndex)
  return rows.sort(([one], [other]) => Number(one) - Number(other))
}
