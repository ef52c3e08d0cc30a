import { isBoolean } from '../../contract/codec/text-shapes.ts'
import type { StringShape } from '../../contract/shape.ts'
import { isSecretName } from '../pages/secret-names.ts'
import { type FieldSchema, getItemSchema, hasOnlyKinds, isIndex, listKeys, listLiterals } from './field-schema.ts'
import type { FieldProps, FieldType } from './field-types.ts'
import { humanizePath } from './labels.ts'

/** The kinds of control. `json` is a text area for types that no other control fits. */
export type ControlKind = FieldType | 'json' | 'money'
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

/** A string with a higher `maxLength` is assumed to be long text, and gets a text area. */
const maxSingleLineLength = 255

/** Chooses how to render a field: from its props if they decide, and otherwise from its type. */
export function chooseFieldKind(schema: FieldSchema, props: Partial<FieldProps> = {}): FieldKind {
  const { type, options, children } = props
  const { members, isOptional, isNullable } = schema
  const item = getItemSchema(schema)

  if (('currency' in props || 'currencyField' in props) && type !== 'hidden' && type !== 'value') return 'money'
  if (type) return type
  if (options) return item ? 'checkbox' : 'select'
  if (item) return children ? 'rows' : chooseListKind(schema, item)

  if (members.length === 0) return 'hidden'
  // A checkbox has no third state for null.
  if (isBoolean(members)) return isNullable ? 'select' : 'checkbox'
  if (listLiterals(schema)) return members.length === 1 && !isOptional && !isNullable ? 'hidden' : 'select'
  if (hasOnlyKinds(schema, 'object', 'tuple') && listKeys(schema).length > 0 && !isTooDeep(schema)) return 'object'
  if (members.some(({ kind }) => ['object', 'tuple', 'array', 'set', 'map'].includes(kind))) return 'json'

  if (members.length > 1) return 'text'
  return hasOnlyKinds(schema, 'string')
    ? chooseTextKind(schema)
    : (typeByShapeKind[members[0]?.kind as string] ?? 'text')
}

/** Whether the name of a field suggests a password or another secret. */
export function isSecret(path: string[]): boolean {
  return isSecretName(path.findLast((key) => !isIndex(key)) ?? '')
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

/** A recursive type would be rendered forever, so rendering stops after three levels. */
function isTooDeep({ members, parent, path }: FieldSchema): boolean {
  if (path.length <= 4 && path.filter((key) => !isIndex(key)).length <= 2) return false

  for (let ancestor = parent; ancestor; ancestor = ancestor.parent)
    if (ancestor.members.some((member) => members.includes(member))) return true
  return false
}
