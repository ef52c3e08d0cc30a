import { isBoolean } from '../../contract/codec/text.ts'
import type { StringShape } from '../../contract/shape.ts'
import type { FieldProps, FieldType } from './field-types.ts'
import { humanizePath } from './labels.ts'
import { type FieldSchema, getItemSchema, hasOnlyKinds, isIndex, listKeys, listLiterals } from './slots.ts'

/** `json` is a text area, for what no control fits. */
export type ControlKind = FieldType | 'json'
export type FieldKind = ControlKind | 'object' | 'rows'

const typeByFormat: Record<string, FieldType> = {
  email: 'email',
  url: 'url',
  date: 'date',
  time: 'time',
  'date-time': 'datetime',
}
const typeByShapeKind: Record<string, FieldType> = {
  number: 'number',
  bigint: 'number',
  date: 'datetime',
  url: 'url',
  file: 'file',
}

/** A limit above this is taken to be for prose. */
const maxSingleLineLength = 255

/** What to draw for a place, if its author did not say. */
export function chooseFieldKind(schema: FieldSchema, { type, options, children }: Partial<FieldProps> = {}): FieldKind {
  const { members, isOptional, isNullable } = schema
  const item = getItemSchema(schema)

  if (type) return type
  if (options) return item ? 'checkbox' : 'select'
  if (item) return children ? 'rows' : chooseListKind(schema, item)

  if (members.length === 0) return 'hidden'
  // A box has no third state for null.
  if (isBoolean(members)) return isNullable ? 'select' : 'checkbox'
  if (listLiterals(schema)) return members.length === 1 && !isOptional && !isNullable ? 'hidden' : 'select'
  if (hasOnlyKinds(schema, 'object', 'tuple') && listKeys(schema).length > 0 && !isTooDeep(schema)) return 'object'
  if (members.some(({ kind }) => ['object', 'tuple', 'array', 'set', 'map'].includes(kind))) return 'json'

  if (members.length > 1) return 'text'
  return hasOnlyKinds(schema, 'string')
    ? chooseTextKind(schema)
    : (typeByShapeKind[members[0]?.kind as string] ?? 'text')
}

export function isSecret(path: string[]): boolean {
  return /\b(pass ?(word|phrase|code)|secret)s?\d*\b/i.test(humanizePath(path))
}

function chooseListKind(list: FieldSchema, item: FieldSchema): FieldKind {
  if (listLiterals(item) && !isBoolean(item.members)) return 'checkbox'
  if (hasOnlyKinds(item, 'file')) return 'file'
  return isTooDeep(list) || isTooDeep(item) ? 'json' : 'rows'
}

function chooseTextKind({ members, path }: FieldSchema): FieldKind {
  const { formats = [], maxLength = 0 } = members[0] as StringShape
  const formatType = formats.map((format) => typeByFormat[format]).find(Boolean)

  if (isSecret(path)) return 'password'
  if (formatType) return formatType
  if (/\b(tel|(tele)?phone|mobile)s?( number)?$/i.test(humanizePath(path))) return 'phone'
  return maxLength > maxSingleLineLength && formats.length === 0 ? 'textarea' : 'text'
}

/** A type that holds itself would be drawn for ever, so it is drawn three levels deep. */
function isTooDeep({ members, parent, path }: FieldSchema): boolean {
  if (path.length <= 4 && path.filter((key) => !isIndex(key)).length <= 2) return false

  for (let ancestor = parent; ancestor; ancestor = ancestor.parent)
    if (ancestor.members.some((member) => members.includes(member))) return true
  return false
}
