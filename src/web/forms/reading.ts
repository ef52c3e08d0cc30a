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
import {
  acceptsEmptyString,
  type FieldSchema,
  getChildSchema,
  hasOnlyKinds,
  isInEveryMember,
  isInstant,
  listKeys,
  listLiterals,
} from './slots.ts'
import { appZoneOf } from './texts.ts'
import { readLocalTime } from './times.ts'

/** A browser sends nothing for an unticked box or an empty list, so a form names those that it shows. */
export function addShownFields(fields: Fields, endpoint: Endpoint, type?: DeclaredType): void {
  for (const name of [...(fields.children?.get(ownFields.shown)?.values ?? [])]) {
    // A row that has no index cannot be told from the others.
    if (typeof name === 'string' && !/\[\]./.test(name)) addSentField(fields, name, undefined, endpoint, type)
  }
}

export function findFields(root: Fields | undefined, path: string[]): Fields | undefined {
  return path.reduce((fields, key) => fields?.children?.get(key), root)
}

/** Turns what a person put in a form into the text that a program would have sent. The decoder does the rest. */
export function readForm(fields: Fields, root: FieldSchema, call: Call): Fields {
  const children = new Map(fields.children)
  for (const name of Object.values(ownFields)) children.delete(name)
  return readField({ values: [], children }, root, call) ?? createFields()
}

/** It gives nothing for what is to be left out. */
function readField(fields: Fields, schema: FieldSchema, call: Call): Fields | undefined {
  const { members, isOptional, isNullable } = schema
  const mayBeOmitted = isOptional || isNullable

  if (hasOnlyKinds(schema, 'object', 'tuple') && mayBeOmitted && isBlank(fields, schema))
    return createEmptyValue(schema)
  if (hasOnlyKinds(schema, 'object') && fields.values.length === 0)
    return readObject(fields.children ?? new Map(), schema, call)
  if (fields.children) return readRows(fields, schema, call)
  if (members.length > 0 && members.every(isList)) return readSelection(fields, schema, call)

  const values = fields.values.filter((value) => !isBlankText(value) || acceptsEmptyString(schema))
  if (values.length > 0) return createFields(values.map((value) => normalizeValue(value, schema, call)))
  return fields.values.length === 0 && isUnticked(members) ? createFields(['false']) : createEmptyValue(schema)
}

function readObject(given: Map<string, Fields>, union: FieldSchema, call: Call): Fields {
  // With no script, a browser also sends the blank fields of a union's other members.
  const relevant = [...given].filter(
    ([key, fields]) => isInEveryMember(union, key) || !isBlank(fields, getChildSchema(union, key)),
  )
  const schema = { ...union, members: narrow(union.members as ObjectShape[], new Map(relevant), union.types) }
  const children = new Map<string, Fields>()

  for (const [key, fields] of schema.members.length > 1 ? relevant : given) {
    const inner = getChildSchema(schema, key)
    const child = inner && readField(fields, inner, call)
    if (child) children.set(key, child)
  }
  // The decoder refuses or logs a name that no member declares.
  for (const [key, fields] of given) {
    if (!getChildSchema(union, key) && (fields.values.length > 0 || fields.children)) children.set(key, fields)
  }
  // A file input or a set of radio buttons that was left alone sends nothing.
  for (const key of listKeys(schema).filter((each) => !given.has(each) && isInEveryMember(schema, each))) {
    const inner = getChildSchema(schema, key)
    if (inner?.isNullable && !inner.isOptional) children.set(key, createFields([null]))
  }

  // The decoder would list the tags as a program writes them.
  const tag = union.members.length > 1 ? findTag(union.members, union.types)?.name : undefined
  if (tag !== undefined && !children.has(tag)) children.set(tag, createFields([new Invalid('is required')]))
  return { values: [], children }
}

/** A blank row keeps its place, so that the issues of the others keep theirs. */
function readRows({ values, children }: Fields, list: FieldSchema, call: Call): Fields {
  const rows = [...(children ?? [])].map(([key, fields]): [string, Fields] => {
    const row = getChildSchema(list, key)
    const blank = createFields([row?.isOptional ? '' : new Invalid('is required')])
    return [key, row ? (readField(fields, row, call) ?? blank) : fields]
  })
  return { values, children: new Map(rows) }
}

/** The ticked boxes of a group, the options of a select, or the files of one input. */
function readSelection({ values }: Fields, list: FieldSchema, call: Call): Fields | undefined {
  const item = getChildSchema(list, '0') ?? list
  const selected = values.filter((value) => !isBlankText(value)).map((value) => normalizeValue(value, item, call))
  if (selected.length > 0) return createFields(selected)

  const cannotBeEmpty = list.members.some((member) => (member as ArrayShape).minLength)
  return cannotBeEmpty && (list.isOptional || list.isNullable)
    ? createEmptyValue(list)
    : { values: [], children: new Map() }
}

function createEmptyValue({ isNullable }: FieldSchema): Fields | undefined {
  return isNullable ? createFields([null]) : undefined
}

/** Whether the visitor left all of it alone. A constant is sent by the form itself. */
function isBlank({ values, children }: Fields, schema: FieldSchema | undefined): boolean {
  const [only, ...others] = (schema && !schema.isOptional && !schema.isNullable && listLiterals(schema)) || []
  if (only !== undefined && typeof only !== 'boolean' && others.length === 0) return true

  const inner = [...(children ?? [])]
  return (
    values.every(isBlankText) && inner.every(([key, fields]) => isBlank(fields, schema && getChildSchema(schema, key)))
  )
}

function isBlankText(value: FieldValue): boolean {
  return typeof value === 'string' && value.trim() === ''
}

function normalizeValue(value: FieldValue, schema: FieldSchema, call: Call): FieldValue {
  if (typeof value !== 'string') return value
  if (isInstant(schema)) return readLocalTime(value, getVisitorTimeZone(call))

  const isInteger = schema.members.every((each) => each.kind === 'bigint' || (each.kind === 'number' && each.integer))
  if (hasOnlyKinds(schema, 'number', 'bigint')) return readNumber(value, localeOf(call), isInteger)

  // A browser sends a line break as two characters, and counted it as one.
  return value.replaceAll('\r\n', '\n')
}

function getVisitorTimeZone(call: Call): string {
  const requested = call.exchange.request.header(zoneHeader)
  return requested && isZone(requested) ? requested : appZoneOf(call)
}
