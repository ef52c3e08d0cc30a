import { isBoolean } from '../../contract/codec/text.ts'
import type { StringShape } from '../../contract/shape.ts'
import type { FieldProps, FieldType } from './field-types.ts'
import { wordsOf } from './labels.ts'
import { isAll, isIndex, itemOf, keysOf, literalsOf, type Slot } from './slots.ts'

/** `json` is a text area, for what no control fits. */
export type ControlKind = FieldType | 'json'
export type FieldKind = ControlKind | 'object' | 'rows'

const byFormat: Record<string, FieldType> = {
  email: 'email',
  url: 'url',
  date: 'date',
  time: 'time',
  'date-time': 'datetime',
}
const byKind: Record<string, FieldType> = {
  number: 'number',
  bigint: 'number',
  date: 'datetime',
  url: 'url',
  file: 'file',
}

/** A limit above this is taken to be for prose. */
const longText = 255

/** What to draw for a place, if its author did not say. */
export function kindOf(slot: Slot, { type, options, children }: Partial<FieldProps> = {}): FieldKind {
  const { members, isOptional, isNullable } = slot
  const item = itemOf(slot)

  if (type) return type
  if (options) return item ? 'checkbox' : 'select'
  if (item) return children ? 'rows' : kindOfList(slot, item)

  if (members.length === 0) return 'hidden'
  // A box has no third state for null.
  if (isBoolean(members)) return isNullable ? 'select' : 'checkbox'
  if (literalsOf(slot)) return members.length === 1 && !isOptional && !isNullable ? 'hidden' : 'select'
  if (isAll(slot, 'object', 'tuple') && keysOf(slot).length > 0 && !isTooDeep(slot)) return 'object'
  if (members.some(({ kind }) => ['object', 'tuple', 'array', 'set', 'map'].includes(kind))) return 'json'

  if (members.length > 1) return 'text'
  return isAll(slot, 'string') ? kindOfText(slot) : (byKind[members[0]?.kind as string] ?? 'text')
}

export function isSecret(path: string[]): boolean {
  return /\b(pass ?(word|phrase|code)|secret)s?\d*\b/i.test(wordsOf(path))
}

function kindOfList(list: Slot, item: Slot): FieldKind {
  if (literalsOf(item) && !isBoolean(item.members)) return 'checkbox'
  if (isAll(item, 'file')) return 'file'
  return isTooDeep(list) || isTooDeep(item) ? 'json' : 'rows'
}

function kindOfText({ members, path }: Slot): FieldKind {
  const { formats = [], maxLength = 0 } = members[0] as StringShape
  const byItsFormat = formats.map((format) => byFormat[format]).find(Boolean)

  if (isSecret(path)) return 'password'
  if (byItsFormat) return byItsFormat
  if (/\b(tel|(tele)?phone|mobile)s?( number)?$/i.test(wordsOf(path))) return 'phone'
  return maxLength > longText && formats.length === 0 ? 'textarea' : 'text'
}

/** A type that holds itself would be drawn for ever, so it is drawn three levels deep. */
function isTooDeep({ members, parent, path }: Slot): boolean {
  if (path.length <= 4 && path.filter((key) => !isIndex(key)).length <= 2) return false

  for (let above = parent; above; above = above.parent)
    if (above.members.some((member) => members.includes(member))) return true
  return false
}
