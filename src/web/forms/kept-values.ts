// Decides from a control's note whether the visitor left the control alone. The given value is then saved as it was.

import { createFormatTest, isObject } from '../../contract/codec/checks.ts'
import { parseDateTime } from '../../contract/codec/date-times.ts'
import { createFields, type Fields, JsonValue } from '../../contract/codec/fields.ts'
import type { Shape, StringShape } from '../../contract/shape.ts'
import { getNote, readNotedValue, type ValueNote } from './control-notes.ts'
import { type FieldSchema, getItemSchema } from './field-schema.ts'
import { toSubmittedText } from './input-texts.ts'

/** Returns the value that an untouched control was given. Returns undefined if the control's text must be read. */
export function findKeptValue(fields: Fields, schema: FieldSchema | undefined): JsonValue | undefined {
  const note = getNote(fields)
  if (!schema || note?.json === undefined || fields.children?.size || !isUntouched(fields, note)) return undefined

  const json = readNotedValue(note)
  return fitsSchema(json, schema) ? new JsonValue(json) : undefined
}

/** Replaces the text of an untouched control with its value. Returns any other field as it is. */
export function resolveKeptValue(fields: Fields, schema: FieldSchema | undefined): Fields {
  const kept = findKeptValue(fields, schema)
  return kept ? createFields([kept]) : fields
}

/** Lists the items of a changed list that the visitor could not change, because no enabled control showed them. */
export function listUnshownItems(fields: Fields): JsonValue[] {
  const note = getNote(fields)
  const items = note?.isPartial ? readNotedValue(note) : undefined
  if (!Array.isArray(items)) return []

  // A number is shown with the decimal separator of the locale.
  const toKey = (value: unknown): string =>
    toSubmittedText(String(value))
      .replace(/^(-?\d+),(\d+)$/, '$1.$2')
      .replace(/\s/g, '')
  const shown = new Set([...(note?.texts ?? []), ...fields.values].map(toKey))
  return items.filter((item) => Object(item) !== item && !shown.has(toKey(item))).map((item) => new JsonValue(item))
}

/**
 * Whether a JSON value is of a kind that the field takes. `values` may hold a value of another kind, such as the text
 * of a number from a URL. Such a value is read from its control like typed text.
 */
export function fitsSchema(json: unknown, schema: FieldSchema): boolean {
  if (json === undefined) return schema.isOptional
  if (json === null && schema.isNullable) return true

  const item = getItemSchema(schema)
  if (item && Array.isArray(json) && !json.every((each) => fitsSchema(each, item))) return false
  return schema.members.some((member) => fitsShape(json, member))
}

function fitsShape(json: unknown, shape: Shape): boolean {
  switch (shape.kind) {
    case 'unknown':
      return true
    case 'literal':
      return json === shape.value
    case 'boolean':
      return typeof json === 'boolean'
    case 'number':
      return typeof json === 'number'
    case 'string':
      return typeof json === 'string' && fitsString(json, shape)
    case 'date':
      return typeof json === 'string' && parseDateTime(json) instanceof Date
    case 'bigint':
      return typeof json === 'string' && /^-?\d+$/.test(json)
    case 'url':
      return typeof json === 'string' && createFormatTest('url')(json)
    case 'bytes':
      return typeof json === 'string'
    case 'array':
      return Array.isArray(json) && json.length >= (shape.minLength ?? 0)
    case 'tuple':
    case 'set':
    case 'map':
      return Array.isArray(json)
    default:
      return shape.kind === 'object' && isObject(json)
  }
}

function fitsString(text: string, { formats = [], minLength = 0, patterns = [], template }: StringShape): boolean {
  if (text.trim() !== '') return formats.every((format) => createFormatTest(format)(text))
  if (formats.length > 0 || template || text.length < minLength) return false
  return patterns.every((pattern) => new RegExp(pattern, 'u').test(text))
}

function isUntouched({ values }: Fields, { texts, isDisabled, isUnordered, isRounded }: ValueNote): boolean {
  if (isDisabled) return true
  if (!texts || !values.every((value) => typeof value === 'string')) return false

  if (isRounded) {
    const [before, after] = [Number(texts[0]), Number(values[0])]
    return values.length === 1 && Math.abs(before - after) <= Math.abs(before) * 1e-13
  }
  // A blank is never an item of a selection.
  const toList = (all: string[]): string[] =>
    isUnordered ? all.filter(Boolean).map(toComparable).sort() : all.map(toComparable)
  const [before, after] = [toList(texts), toList(values)]
  return before.length === after.length && before.every((text, index) => text === after[index])
}

/** A browser sends a local time in its shortest form, without trailing zeros. */
function toComparable(text: string): string {
  if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?$/.test(text)) return toSubmittedText(text)
  return text
    .replace(/\.(\d{0,3}?)0{1,3}$/, '.$1')
    .replace(/\.$/, '')
    .replace(/:00$/, '')
}
