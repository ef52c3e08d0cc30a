import { findTag, listProperties, mayBeAbsent } from '../inspect.ts'
import type { NamedTypes, ObjectShape, Shape } from '../shape.ts'
import { setOwn } from './checks.ts'
import { createFields, type Fields, type FieldValue, JsonValue } from './fields.ts'
import { Invalid, type Issue, type PathKey } from './invalid.ts'
import { nestsDeeperThan } from './json.ts'
import { parseJsonSafely } from './safe-parse.ts'
import { readScalar } from './text-scalars.ts'
import {
  getItemShapes,
  getOmittedValue,
  isBoolean,
  isList,
  isWrittenAsJson,
  listDistinctMembers,
  listFirstItemMembers,
  takesComma,
  takesText,
} from './text-shapes.ts'

/** The highest index that a name such as `rows[12]` may have. */
export const maxIndex = 9999

export interface TextDecodeContext {
  types: NamedTypes
  nesting: number
  /** True for a form, which sends a blank for an empty control. In a URL, a blank is a value. */
  blankIsMissing: boolean
  /**
   * Whether an omitted required list is empty. Forms and URLs usually send nothing for an empty list. It is false if
   * the list may have been meant to come in a body.
   */
  missingListIsEmpty: boolean
  /** False if the content of uploaded files was discarded, because the function declares no `File`. */
  keepsFiles?: boolean
  /** Receives an issue for each text that cannot be converted without a loss or a guess. */
  issues: Issue[]
}

/**
 * The text decoder. It converts the fields of a query string or form to the JSON that a caller would have sent for the
 * declared type. The JSON decoder then validates the result, so the same rules apply to text and to JSON.
 */
export function readFields(fields: Fields, shapes: Shape[], context: TextDecodeContext, path: PathKey[] = []): unknown {
  const members = listDistinctMembers(shapes, context.types)
  const value = readMembers(fields, members, context, path)
  if (!(value instanceof Invalid)) return value

  context.issues.push(...value.issues(1, path))
  return undefined
}

function readMembers(fields: Fields, members: Shape[], context: TextDecodeContext, path: PathKey[]): unknown {
  // A single value is read as a list of one item. For `type Nested = Nested[]`, that would recurse for ever.
  if (path.length > context.nesting) return new Invalid(`nests deeper than ${context.nesting} levels`, 'nesting')

  const isOpen = members.some(({ kind }) => kind === 'unknown')
  const objects = members.filter((member) => member.kind === 'object')
  const lists = members.filter(isList)
  const { values, children } = fields

  if (children) {
    const invalid = values.find((value) => value instanceof Invalid)
    if (invalid) return invalid
    if (values.length > 0) return new Invalid('is given both as a value and with fields inside it', 'syntax')

    const isIndexed = [...children.keys()].every((key) => /^\d+$/.test(key))
    if (isIndexed && lists.length > 0) return readIndexed(children, lists, context, path)
    if (isIndexed && isOpen && fields.isList) return readIndexed(children, [anyList], context, path)
    if (!isOpen && lists.length === 0 && objects.length > 0) {
      const isMeantAsList =
        fields.isList || (isIndexed && path.length > 0 && children.size > 0 && !takesAnyKey(objects, children))
      if (isMeantAsList) return new Invalid('must be an object, not an array')
    }
    if (!isOpen && objects.length === 0 && lists.length > 0)
      return new Invalid('is a list, so only an index or [] can follow its name', 'syntax')
    return isOpen ? readObject(children, [anyObject], context, path) : readObject(children, objects, context, path)
  }

  if (values.length === 1 && values[0] instanceof JsonValue) return values[0].json

  const readAsList = (): unknown =>
    readList(
      values.slice(startsWithPlaceholder(fields, lists, context.types) ? 1 : 0).map((each) => createFields([each])),
      isOpen ? [anyList] : lists,
      context,
      path,
    )
  if (values.length !== 1) {
    if (isOpen || lists.length > 0) return readAsList()
    if (values.length === 0) return []
    if (context.blankIsMissing && isCheckedCheckbox(values, members)) return true
    return values.find((value) => value instanceof Invalid) ?? new Invalid('is given more than once', 'syntax')
  }

  const [value] = values
  if (fields.isList && (lists.length > 0 || isOpen) && !isWholeList(value, members, context.types)) {
    // Rails writes an empty list as `ids[]=`.
    return value === '' && !isOpen && !takesText(listFirstItemMembers(lists, context.types)) ? [] : readAsList()
  }

  const scalars = members.filter((member) => member.kind !== 'object' && !isList(member))
  const takesScalar = scalars.some(({ kind }) => kind !== 'null' && kind !== 'undefined')
  if (value instanceof Blob) return lists.length > 0 && !takesScalar ? readAsList() : readFile(value, members, context)
  if (typeof value !== 'string') return value

  if (isWrittenAsJson(value, members, context.types)) return readJson(value, context)
  if (lists.length > 0 && !takesScalar && !(value === 'null' && scalars.length > 0)) {
    // `1,234` could be one number or two, so a list is never split at commas.
    return value.includes(',') && !takesComma(listFirstItemMembers(lists, context.types))
      ? new Invalid('is not split at commas. Repeat its name for each item', 'syntax')
      : readAsList()
  }
  if (value === '' && context.blankIsMissing && !takesText(scalars)) return undefined
  return readScalar(value, scalars)
}

/** Rejects a file where none is declared. The JSON decoder would read it as an empty object, and lose its content. */
function readFile(file: Blob, members: Shape[], { keepsFiles }: TextDecodeContext): Blob | Invalid {
  const fits = members.some(({ kind }) => kind === 'file' || (kind === 'unknown' && keepsFiles !== false))
  return fits ? file : new Invalid('must not be a file. Send it as text, in a part with no file name')
}

/**
 * Detects a checked checkbox that has a hidden field. Rails and PHP put a hidden `0` before a checkbox, and ASP.NET
 * puts a hidden `false` after it.
 */
function isCheckedCheckbox(values: FieldValue[], members: Shape[]): boolean {
  const present = members.filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
  return isBoolean(present) && /^(?:(?:0|false|off)&(?:1|true|on)|true&false)$/i.test(values.join('&'))
}

/**
 * Detects the hidden `ids[]=` that Rails puts before the options of a select. If an item may be a string or null, the
 * blank is a real item.
 */
function startsWithPlaceholder({ values, isList }: Fields, lists: Shape[], types: NamedTypes): boolean {
  if (!isList || values[0] !== '' || lists.length === 0 || lists.some(({ kind }) => kind === 'tuple')) return false

  const items = listFirstItemMembers(lists, types)
  return !takesText(items) && !items.some(({ kind }) => kind === 'null' || kind === 'undefined')
}

/** Whether `ids[]=[1,2]` holds the whole list as JSON, and not one item that is itself a list. */
function isWholeList(value: FieldValue | undefined, members: Shape[], types: NamedTypes): boolean {
  if (typeof value !== 'string' || value[0] !== '[' || !isWrittenAsJson(value, members, types)) return false
  return !listFirstItemMembers(members.filter(isList), types).some(isList)
}

const anyObject: ObjectShape = {
  kind: 'object',
  properties: [],
  indexes: [{ key: { kind: 'string' }, value: { kind: 'unknown' } }],
}
const anyList: Shape = { kind: 'array', items: { kind: 'unknown' } }

function readObject(
  children: Map<string, Fields>,
  objects: ObjectShape[],
  context: TextDecodeContext,
  path: PathKey[],
): unknown {
  const candidates = narrowUnion(objects, children, context.types)
  const result: Record<string, unknown> = {}

  for (const [key, child] of children) {
    const shapes: Shape[] = []
    for (const { properties, indexes = [] } of candidates) {
      const property = properties.find(({ name }) => name === key)
      if (property) shapes.push(property.shape)
      else shapes.push(...indexes.map(({ value }) => value))
    }
    if (shapes.length === 0) {
      addDroppedName(result, key)
      continue
    }
    const value = readFields(child, shapes, context, [...path, key])
    if (value !== undefined) setOwn(result, key, value)
  }

  const [only, ...others] = candidates
  if (!context.missingListIsEmpty || !only || others.length > 0) return result

  for (const property of only.properties) {
    if (children.has(property.name) || mayBeAbsent(property, context.types)) continue
    const value = getOmittedValue(property.shape, context.types, context.blankIsMissing)
    if (value !== undefined) setOwn(result, property.name, value)
  }
  return result
}

/**
 * The key under which an object lists the undeclared names that were dropped from it. It is a symbol, so that the JSON
 * decoder does not see the list.
 */
const droppedNames = Symbol('dropped names')

export function addDroppedName(object: object, name: string): void {
  const holder = object as { [droppedNames]?: string[] }
  holder[droppedNames] ??= []
  holder[droppedNames].push(name)
}

export function listDroppedNames(object: object): string[] {
  return (object as { [droppedNames]?: string[] })[droppedNames] ?? []
}

function takesAnyKey(objects: ObjectShape[], children: Map<string, Fields>): boolean {
  return objects.some(({ properties, indexes }) => indexes?.length || properties.some(({ name }) => children.has(name)))
}

/** Returns the members of a union that the fields can match. The tag selects them, and then the required fields. */
export function narrowUnion(objects: ObjectShape[], children: Map<string, Fields>, types: NamedTypes): ObjectShape[] {
  if (objects.length < 2) return objects

  const tag = findTag(objects, types)
  const sent = tag && children.get(tag.name)?.values[0]
  const given = sent instanceof JsonValue ? String(sent.json) : sent
  const tagged = tag && [...tag.cases].find(([literal]) => String(literal) === given)?.[1]
  const possible = (tagged ?? objects) as ObjectShape[]

  const complete = possible.filter((object) =>
    listProperties(object, types).every((property) => children.has(property.name) || mayBeAbsent(property, types)),
  )
  return complete.length > 0 ? complete : possible
}

/**
 * Reads a list whose items have indexes, which give the order. Gaps are closed, because a row may have been removed
 * from a form. A gap in a tuple is an error.
 */
function readIndexed(
  children: Map<string, Fields>,
  lists: Shape[],
  context: TextDecodeContext,
  path: PathKey[],
): unknown {
  const entries = [...children].map(([key, child]) => ({ index: Number(key), child }))
  if (entries.some(({ index }) => index > maxIndex)) return new Invalid(`has an index above ${maxIndex}`, 'syntax')

  entries.sort((one, other) => one.index - other.index)
  if (lists.every(({ kind }) => kind === 'tuple') && entries.some(({ index }, position) => index !== position)) {
    return new Invalid('must have its indexes in a row from 0', 'syntax')
  }
  return readList(
    entries.map(({ child }) => child),
    lists,
    context,
    path,
  )
}

function readList(items: Fields[], lists: Shape[], context: TextDecodeContext, path: PathKey[]): unknown[] {
  return items.map((item, index) => {
    const shapes = lists.flatMap((list) => getItemShapes(list, index, items.length))
    return shapes.length > 0 ? readFields(item, shapes, context, [...path, index]) : null
  })
}

function readJson(text: string, { nesting }: TextDecodeContext): unknown {
  if (nestsDeeperThan(text, nesting)) return new Invalid(`nests deeper than ${nesting} levels`, 'nesting')
  try {
    return parseJsonSafely(text)
  } catch {
    return new Invalid('is not valid JSON', 'syntax')
  }
}
