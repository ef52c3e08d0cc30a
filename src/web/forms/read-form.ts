import type { DeclaredType } from '../../contract/codec/declared-type.ts'
import { createFields, type Fields, type FieldValue } from '../../contract/codec/fields.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { narrowUnion } from '../../contract/codec/text.ts'
import { defaultsToFalse, isList } from '../../contract/codec/text-shapes.ts'
import { isZone } from '../../contract/codec/time-zones.ts'
import { findTag } from '../../contract/inspect.ts'
import type { ArrayShape, ObjectShape, Shape } from '../../contract/shape.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getLocale } from '../../server/core/call/i18n.ts'
import { addSentField, getInputType } from '../../server/core/input/sent-fields.ts'
import { reservedFields, zoneHeader } from '../browser/protocol.ts'
import { attachNotes, type ControlNote, getNote } from './control-notes.ts'
import { getAppTimeZone } from './control-values.ts'
import {
  acceptsEmptyString,
  type FieldSchema,
  getChildSchema,
  hasOnlyKinds,
  isInEveryMember,
  isInstant,
  listKeys,
  listLiterals,
} from './field-schema.ts'
import { findKeptValue, listUnshownItems, resolveKeptValue } from './kept-values.ts'
import { checkLimits, isInteger } from './number-inputs.ts'
import { isPlainNumber, readNumber } from './numbers.ts'
import { markMoneyFields, readMoney } from './read-money.ts'
import { readLocalTime } from './times.ts'

/**
 * Adds an empty field for each name in `_shown`. Browsers send nothing for an unchecked checkbox or an empty list, so a
 * form lists those fields in `_shown`. Also marks the fields that hold money.
 */
export function addShownFields(fields: Fields, endpoint: Endpoint, type?: DeclaredType): void {
  for (const name of [...(fields.children?.get(reservedFields.shown)?.values ?? [])]) {
    // A name such as `rows[].done` has no index, so its row cannot be identified.
    if (typeof name === 'string' && !/\[\]./.test(name)) addSentField(fields, name, undefined, endpoint, type)
  }
  attachNotes(fields, endpoint, type)
  markMoneyFields(fields, type ?? getInputType(endpoint))
}

export function findFields(root: Fields | undefined, path: string[]): Fields | undefined {
  return path.reduce((fields, key) => fields?.children?.get(key), root)
}

/** Converts what a person entered in a form to the text that a program would send. The decoder then validates it. */
export function readForm(fields: Fields, root: FieldSchema, call: Call): Fields {
  return readField(omitReservedFields(fields), root, call) ?? createFields()
}

export function omitReservedFields(fields: Fields): Fields {
  const children = new Map(fields.children)
  for (const name of Object.values(reservedFields)) children.delete(name)
  return { values: [], children }
}

/** Reads one field. Returns undefined if the field should be left out of the input. */
export function readField(fields: Fields, schema: FieldSchema, call: Call): Fields | undefined {
  const kept = findKeptValue(fields, schema)
  if (kept) return kept.json === undefined ? undefined : createFields([kept])

  const note = getNote(fields) ?? {}
  const { members, isOptional, isNullable } = schema
  const mayBeOmitted = isOptional || isNullable

  if (hasOnlyKinds(schema, 'object', 'tuple') && mayBeOmitted && !note.isPresent && isBlank(fields, schema))
    return note.json === '' && isOptional ? undefined : createEmptyValue(schema)
  if (hasOnlyKinds(schema, 'object') && fields.values.length === 0 && !fields.isList)
    return readObject(fields.children ?? new Map(), schema, call)
  if (fields.children) return readRows(fields, schema, call)
  if (members.length > 0 && members.every(isList)) return readSelection(fields, schema, call)

  const values = fields.values.filter((value) => !isBlankText(value) || acceptsEmptyString(schema))
  const read = (value: FieldValue): FieldValue =>
    readMoney(fields, value, schema, call) ?? normalizeValue(value, schema, call, note)
  if (values.length > 0) return { ...fields, values: values.map(read) }
  return fields.values.length === 0 && defaultsToFalse(members) ? createFields(['false']) : createEmptyValue(schema)
}

function readObject(given: Map<string, Fields>, union: FieldSchema, call: Call): Fields {
  // Without JavaScript, the browser also sends the blank fields of the union members that were not chosen.
  const relevant = [...given].filter(
    ([key, fields]) => isInEveryMember(union, key) || !isBlank(fields, getChildSchema(union, key)),
  )
  const resolved =
    union.members.length > 1
      ? relevant.map(([key, fields]) => [key, resolveKeptValue(fields, getChildSchema(union, key))] as const)
      : relevant
  const schema = { ...union, members: narrowUnion(union.members as ObjectShape[], new Map(resolved), union.types) }
  const children = new Map<string, Fields>()

  for (const [key, fields] of schema.members.length > 1 ? relevant : given) {
    const inner = getChildSchema(schema, key)
    const child = inner && readField(fields, inner, call)
    if (child) children.set(key, child)
  }
  // Undeclared names are passed on, so that the decoder can reject or log them.
  for (const [key, fields] of given) {
    if (!getChildSchema(union, key) && (fields.values.length > 0 || fields.children)) children.set(key, fields)
  }
  // Browsers send nothing for an untouched file input or radio group. A nullable field then becomes null.
  for (const key of listKeys(schema).filter((each) => !given.has(each) && isInEveryMember(schema, each))) {
    const inner = getChildSchema(schema, key)
    if (inner?.isNullable && !inner.isOptional) children.set(key, createFields([null]))
  }

  // The decoder's message for a missing tag lists the raw tag values, which mean nothing to a visitor.
  const tag = union.members.length > 1 ? findTag(union.members, union.types)?.name : undefined
  if (tag !== undefined && !children.has(tag)) children.set(tag, createFields([new Invalid('is required', 'required')]))
  return { values: [], children }
}

/** Reads the rows of a list. A blank row keeps its index, so that issues still point to the correct rows. */
function readRows({ values, children, isList }: Fields, list: FieldSchema, call: Call): Fields {
  const rows = [...(children ?? [])].map(([key, fields]): [string, Fields] => {
    const row = getChildSchema(list, key)
    const blank = createFields([row?.isOptional ? '' : new Invalid('is required', 'required')])
    return [key, row ? (readField(fields, row, call) ?? blank) : fields]
  })
  // A tuple ends before its optional elements that are blank.
  const isAbsent = ([key, { values }]: [string, Fields]): boolean =>
    values[0] === '' && getChildSchema(list, key)?.isOptional === true
  rows.sort(([one], [other]) => Number(one) - Number(other))
  while (hasOnlyKinds(list, 'tuple') && rows.length > 0 && isAbsent(rows.at(-1) as [string, Fields])) rows.pop()
  return { values, children: new Map(rows), ...(isList && { isList }) }
}

/** Reads a list that one field submits: checked checkboxes, selected options, or the files of a file input. */
function readSelection(fields: Fields, list: FieldSchema, call: Call): Fields | undefined {
  const item = getChildSchema(list, '0') ?? list
  const read = (value: FieldValue): FieldValue => normalizeValue(value, item, call, getNote(fields) ?? {})
  const selected = fields.values.filter((value) => !isBlankText(value)).map(read)
  const unshown = listUnshownItems(fields)
  if (unshown.length > 0) {
    const rows = [...selected, ...unshown].map((value, index) => [String(index), createFields([value])] as const)
    return { values: [], children: new Map(rows) }
  }
  if (selected.length > 0) return createFields(selected)

  const cannotBeEmpty = list.members.some((member) => (member as ArrayShape).minLength)
  return cannotBeEmpty && (list.isOptional || list.isNullable)
    ? createEmptyValue(list)
    : { values: [], children: new Map() }
}

/** Returns the value of a field that was left empty: null if the type allows it, and otherwise undefined. */
function createEmptyValue({ isNullable }: FieldSchema): Fields | undefined {
  return isNullable ? createFields([null]) : undefined
}

/** Each level of a nested form asks about all levels below it. Without this cache, the work would be quadratic. */
const blankResults = new WeakMap<Fields, { members: Shape[]; isBlank: boolean }>()

/**
 * Whether the visitor entered nothing in a field or in its children. A constant is ignored, because the form sends it.
 */
export function isBlank(fields: Fields, schema: FieldSchema | undefined): boolean {
  const [only, ...others] = (schema && !schema.isOptional && !schema.isNullable && listLiterals(schema)) || []
  if (only !== undefined && typeof only !== 'boolean' && others.length === 0) return true

  if (getNote(fields)?.isUnshown) return true

  // A disabled control has a value, although it sends no text.
  const json = fields.values.length === 0 ? findKeptValue(fields, schema)?.json : undefined
  if (json !== undefined && !/^(null|false|""|\[\])$/.test(JSON.stringify(json))) return false

  const members = schema?.members ?? []
  const known = blankResults.get(fields)
  if (known?.members.length === members.length && known.members.every((each, index) => each === members[index]))
    return known.isBlank

  const inner = [...(fields.children ?? [])]
  const result =
    fields.values.every(isBlankText) &&
    inner.every(([key, child]) => isBlank(child, schema && getChildSchema(schema, key)))
  blankResults.set(fields, { members, isBlank: result })
  return result
}

function isBlankText(value: FieldValue): boolean {
  return typeof value === 'string' && value.trim() === ''
}

function normalizeValue(value: FieldValue, schema: FieldSchema, call: Call, note: ControlNote): FieldValue {
  if (typeof value !== 'string') return value
  if (isInstant(schema))
    return readLocalTime(value, getVisitorTimeZone(call), Date.parse(note.json?.slice(1, -1).slice(0, 40) ?? ''))

  if (hasOnlyKinds(schema, 'number', 'bigint')) {
    const text = note.isPlain && isPlainNumber(value) ? value : readNumber(value, getLocale(call), isInteger(schema))
    return text instanceof Invalid ? text : checkLimits(text, note)
  }

  // Browsers submit a line break as CRLF, but count it as one character for `maxlength`.
  return value.replaceAll('\r\n', '\n')
}

/** The zone is checked once for each request, because finding out that a zone is unknown is slow. */
function getVisitorTimeZone(call: Call): string {
  const requested = call.exchange.request.header(zoneHeader)
  return requested && call.exchange.once(isZone, () => isZone(requested)) ? requested : getAppTimeZone(call)
}
