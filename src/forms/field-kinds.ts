import { isBoolean } from '../codec/text.ts'
import type { Literal, StringShape } from '../contract/shape.ts'
import type { FieldProps, FieldType } from './field-types.ts'
import { childOf, keysOf, type Slot } from './slots.ts'

/** `json` is a text area, for what no control fits. */
export type FieldKind = FieldType | 'object' | 'rows' | 'json'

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

export function kindOf(slot: Slot, { type, options, children }: Partial<FieldProps>): FieldKind {
  if (type) return type

  const { members } = slot
  const item = itemOf(slot)
  const isAll = (...kinds: string[]): boolean => members.every(({ kind }) => kinds.includes(kind))

  if (options) return item ? 'checkbox' : 'select'
  if (isBoolean(members)) return 'checkbox'
  if (literalsOf(slot)) return members.length === 1 && !slot.isOptional && !slot.isNullable ? 'hidden' : 'select'
  if (item && !children && literalsOf(item)) return 'checkbox'
  if (item?.members.every(({ kind }) => kind === 'file')) return 'file'

  // A type that holds itself would be drawn for ever.
  if (item) return isInsideItself(slot) ? 'json' : 'rows'
  if (isAll('object', 'tuple') && keysOf(slot).length > 0 && !isInsideItself(slot)) return 'object'
  if (members.some(({ kind }) => ['object', 'tuple', 'array', 'set', 'map'].includes(kind))) return 'json'

  if (members.length === 1 && isAll('string')) return kindOfText(slot)
  return (members.length === 1 && byKind[members[0]?.kind as string]) || 'text'
}

/** The slot of each item, if it is a list. */
export function itemOf(slot: Slot): Slot | undefined {
  return slot.members.length > 0 && slot.members.every(({ kind }) => kind === 'array' || kind === 'set')
    ? childOf(slot, '0')
    : undefined
}

export function literalsOf({ members }: Slot): Literal[] | undefined {
  const values = members.flatMap((member): Literal[] =>
    member.kind === 'literal' ? [member.value] : member.kind === 'boolean' ? [true, false] : [],
  )
  return members.every(({ kind }) => kind === 'literal' || kind === 'boolean') ? [...new Set(values)] : undefined
}

export function isSecret({ path }: Slot): boolean {
  return /pass(word|phrase|code)|secret/i.test(path.at(-1) ?? '')
}

function kindOfText(slot: Slot): FieldKind {
  const { formats = [], maxLength = 0 } = slot.members[0] as StringShape

  if (isSecret(slot)) return 'password'
  if (/phone|^(tel|mobile)$/i.test(slot.path.at(-1) ?? '')) return 'phone'
  return (
    formats.map((format) => byFormat[format]).find(Boolean) ??
    (maxLength > longText && formats.length === 0 ? 'textarea' : 'text')
  )
}

function isInsideItself({ members, parent }: Slot): boolean {
  for (let above = parent; above; above = above.parent)
    if (above.members.some((member) => members.includes(member))) return true
  return false
}
