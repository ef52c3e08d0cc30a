import type { DeclaredType } from '../../contract/codec/declared-type.ts'
import { createFields, type Fields, type FieldValue } from '../../contract/codec/fields.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { isList, isUnticked, narrow } from '../../contract/codec/text.ts'
import { isZone } from '../../contract/codec/time-zones.ts'
import { findTag } from '../../contract/inspect.ts'
import type { ArrayShape, ObjectShape } from '../../contract/shape.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { addSentField } from '../../server/core/input/sent-fields.ts'
import { ownFields, zoneHeader } from '../browser/protocol.ts'
import { localeOf } from '../pages/wording.ts'
import { readNumber } from './numbers.ts'
import { childOf, isAll, isInEveryMember, isInstant, keysOf, literalsOf, type Slot, takesBlank } from './slots.ts'
import { appZoneOf } from './texts.ts'
import { readLocalTime } from './times.ts'

/** A browser sends nothing for an unticked box or an empty list, so a form names those that it shows. */
export function markShown(fields: Fields, endpoint: Endpoint, type?: DeclaredType): void {
  for (const name of [...(fields.children?.get(ownFields.shown)?.values ?? [])]) {
    // A row that has no index cannot be told from the others.
    if (typeof name === 'string' && !/\[\]./.test(name)) addSentField(fields, name, undefined, endpoint, type)
  }
}

export function fieldsAt(root: Fields | undefined, path: string[]): Fields | undefined {
  return path.reduce((fields, key) => fields?.children?.get(key), root)
}

/** Turns what a person put in a form into the text that a program would have sent. The decoder does the rest. */
export function readForm(fields: Fields, root: Slot, call: Call): Fields {
  const children = new Map(fields.children)
  for (const name of Object.values(ownFields)) children.delete(name)
  return read({ values: [], children }, root, call) ?? createFields()
}

/** It gives nothing for what is to be left out. */
function read(fields: Fields, slot: Slot, call: Call): Fields | undefined {
  const { members, isOptional, isNullable } = slot
  const mayBeLeft = isOptional || isNullable

  if (isAll(slot, 'object', 'tuple') && mayBeLeft && isBlank(fields, slot)) return nothingFor(slot)
  if (isAll(slot, 'object') && fields.values.length === 0) return readObject(fields.children ?? new Map(), slot, call)
  if (fields.children) return readRows(fields, slot, call)
  if (members.length > 0 && members.every(isList)) return readChosen(fields, slot, call)

  const values = fields.values.filter((value) => !isBlankText(value) || takesBlank(slot))
  if (values.length > 0) return createFields(values.map((value) => convert(value, slot, call)))
  return fields.values.length === 0 && isUnticked(members) ? createFields(['false']) : nothingFor(slot)
}

function readObject(given: Map<string, Fields>, union: Slot, call: Call): Fields {
  // With no script, a browser also sends the blank fields of a union's other members.
  const meant = [...given].filter(
    ([key, fields]) => isInEveryMember(union, key) || !isBlank(fields, childOf(union, key)),
  )
  const slot = { ...union, members: narrow(union.members as ObjectShape[], new Map(meant), union.types) }
  const children = new Map<string, Fields>()

  for (const [key, fields] of slot.members.length > 1 ? meant : given) {
    const inner = childOf(slot, key)
    const child = inner && read(fields, inner, call)
    if (child) children.set(key, child)
  }
  // The decoder refuses or logs a name that no member declares.
  for (const [key, fields] of given) {
    if (!childOf(union, key) && (fields.values.length > 0 || fields.children)) children.set(key, fields)
  }
  // A file input or a set of radio buttons that was left alone sends nothing.
  for (const key of keysOf(slot).filter((each) => !given.has(each) && isInEveryMember(slot, each))) {
    const inner = childOf(slot, key)
    if (inner?.isNullable && !inner.isOptional) children.set(key, createFields([null]))
  }

  // The decoder would list the tags as a program writes them.
  const tag = union.members.length > 1 ? findTag(union.members, union.types)?.name : undefined
  if (tag !== undefined && !children.has(tag)) children.set(tag, createFields([new Invalid('is required')]))
  return { values: [], children }
}

/** A blank row keeps its place, so that the issues of the others keep theirs. */
function readRows({ values, children }: Fields, list: Slot, call: Call): Fields {
  const rows = [...(children ?? [])].map(([key, fields]): [string, Fields] => {
    const row = childOf(list, key)
    const blank = createFields([row?.isOptional ? '' : new Invalid('is required')])
    return [key, row ? (read(fields, row, call) ?? blank) : fields]
  })
  return { values, children: new Map(rows) }
}

/** The ticked boxes of a group, the options of a select, or the files of one input. */
function readChosen({ values }: Fields, list: Slot, call: Call): Fields | undefined {
  const item = childOf(list, '0') ?? list
  const chosen = values.filter((value) => !isBlankText(value)).map((value) => convert(value, item, call))
  if (chosen.length > 0) return createFields(chosen)

  const cannotBeEmpty = list.members.some((member) => (member as ArrayShape).minLength)
  return cannotBeEmpty && (list.isOptional || list.isNullable) ? nothingFor(list) : { values: [], children: new Map() }
}

function nothingFor({ isNullable }: Slot): Fields | undefined {
  return isNullable ? createFields([null]) : undefined
}

/** Whether the visitor left all of it alone. A constant is sent by the form itself. */
function isBlank({ values, children }: Fields, slot: Slot | undefined): boolean {
  const [only, ...others] = (slot && !slot.isOptional && !slot.isNullable && literalsOf(slot)) || []
  if (only !== undefined && typeof only !== 'boolean' && others.length === 0) return true

  const inner = [...(children ?? [])]
  return values.every(isBlankText) && inner.every(([key, fields]) => isBlank(fields, slot && childOf(slot, key)))
}

function isBlankText(value: FieldValue): boolean {
  return typeof value === 'string' && value.trim() === ''
}

function convert(value: FieldValue, slot: Slot, call: Call): FieldValue {
  if (typeof value !== 'string') return value
  if (isInstant(slot)) return readLocalTime(value, zoneOf(call))

  const isWhole = slot.members.every((each) => each.kind === 'bigint' || (each.kind === 'number' && each.integer))
  if (isAll(slot, 'number', 'bigint')) return readNumber(value, localeOf(call), isWhole)

  // A browser sends a line break as two characters, and counted it as one.
  return value.replaceAll('\r\n', '\n')
}

function zoneOf(call: Call): string {
  const told = call.exchange.request.header(zoneHeader)
  return told && isZone(told) ? told : appZoneOf(call)
}
