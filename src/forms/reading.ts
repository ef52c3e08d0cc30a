import { ownFields, zoneHeader } from '../browser/protocol.ts'
import { addField, createFields, type Fields, type FieldValue, splitName } from '../codec/fields.ts'
import { isBoolean, isList } from '../codec/text.ts'
import type { Call } from '../core/call.ts'
import { localeOf } from '../pages/wording.ts'
import { readNumber } from './numbers.ts'
import { childOf, keysOf, type Slot, takesBlank } from './slots.ts'
import { isZone, readLocalTime } from './times.ts'

/** A browser sends nothing for an unticked box or an empty list, so a form names those that it shows. */
export function markShown(fields: Fields, nesting: number): void {
  for (const name of fields.children?.get(ownFields.shown)?.values ?? []) {
    const keys = typeof name === 'string' ? splitName(name) : []
    if (keys.length === 0 || keys.length > nesting) continue

    // It is added and taken off again, which leaves its place.
    addField(fields, keys, '')
    fieldsAt(fields, keys)?.values.pop()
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

function read(fields: Fields, slot: Slot, call: Call): Fields | undefined {
  const { members, isOptional, isNullable } = slot
  const nothing = isNullable ? createFields([null]) : undefined

  if (fields.children) {
    const isObject = members.every(({ kind }) => kind === 'object')
    if (isObject && (isOptional || isNullable) && isBlank(fields)) return nothing

    const children = new Map<string, Fields>()
    for (const [key, given] of fields.children) {
      const inner = childOf(slot, key)
      // A blank row keeps its place, so that the issues of the others keep theirs.
      const child = inner ? (read(given, inner, call) ?? (isObject ? undefined : createFields(['']))) : given
      if (child) children.set(key, child)
    }
    // A file input that was left alone sends nothing.
    for (const key of isObject ? keysOf(slot) : []) {
      const inner = fields.children.has(key) ? undefined : childOf(slot, key)
      if (inner?.isNullable && !inner.isOptional) children.set(key, createFields([null]))
    }
    return { values: fields.values, children }
  }

  const item = members.length > 0 && members.every(isList) ? childOf(slot, '0') : undefined
  const values = fields.values.filter(
    (value) => typeof value !== 'string' || value.trim() !== '' || (!item && takesBlank(slot)),
  )

  if (values.length > 0) return createFields(values.map((value) => convert(value, item ?? slot, call)))
  if (item) return { values: [], children: new Map() }
  return fields.values.length === 0 && isBoolean(members) ? createFields(['false']) : nothing
}

function isBlank({ values, children }: Fields): boolean {
  return values.every((value) => value === '') && [...(children?.values() ?? [])].every(isBlank)
}

function convert(value: FieldValue, { members }: Slot, call: Call): FieldValue {
  if (typeof value !== 'string') return value

  const isInstant = members.some(
    (each) => each.kind === 'date' || (each.kind === 'string' && each.formats?.includes('date-time')),
  )
  const numbers = members.filter((each) => each.kind === 'number' || each.kind === 'bigint')

  if (isInstant) return readLocalTime(value, zoneOf(call))
  if (numbers.length > 0 && numbers.length === members.length)
    return readNumber(
      value,
      localeOf(call),
      numbers.every((each) => each.kind === 'bigint' || each.integer),
    )
  // A browser sends a line break as two characters, and counted it as one.
  return value.replaceAll('\r\n', '\n')
}

function zoneOf({ exchange, endpoint }: Call): string {
  const told = exchange.request.header(zoneHeader)
  return told && isZone(told) ? told : (endpoint.settings.timeZone ?? 'UTC')
}
