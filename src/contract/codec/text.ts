import { findTag, mayBeAbsent, pairsOf, propertiesOf, wireMembersOf } from '../inspect.ts'
import type { NamedTypes, ObjectShape, Shape, TupleShape } from '../shape.ts'
import { put } from './checks.ts'
import { createFields, type Fields, type FieldValue } from './fields.ts'
import { Invalid, type Issue, type PathKey } from './invalid.ts'
import { nestsDeeperThan } from './json.ts'
import { parseIntact } from './parse-intact.ts'
import { readScalar } from './text-scalars.ts'

/** The highest index that a name such as `rows[12]` may carry. */
export const maxIndex = 9999

export interface TextDecodeContext {
  types: NamedTypes
  nesting: number
  /** A form sends a blank for a control that was left empty; in a URL a blank is a value. */
  blankIsMissing: boolean
  /** Text cannot spell an empty list, so a missing one is empty, unless it could have come in a JSON body. */
  missingListIsEmpty: boolean
  /** False when the content of uploaded files was thrown away, because the function declares no `File`. */
  keepsFiles?: boolean
  /** Collects text that cannot be converted without loss or guess. */
  issues: Issue[]
}

/**
 * The text decoder. It turns named text into the JSON that a caller would have sent for the declared type, and leaves
 * validation to the JSON decoder, so that one set of rules holds for both.
 */
export function readFields(fields: Fields, shapes: Shape[], context: TextDecodeContext, path: PathKey[] = []): unknown {
  const members = listDistinctMembers(shapes, context.types)
  const value = readMembers(fields, members, context, path)
  if (!(value instanceof Invalid)) return value

  context.issues.push(...value.issues(1, path))
  return undefined
}

function readMembers(fields: Fields, members: Shape[], context: TextDecodeContext, path: PathKey[]): unknown {
  // One value stands for a list of one, which for `type Nested = Nested[]` would have no end.
  if (path.length > context.nesting) return new Invalid(`nests deeper than ${context.nesting} levels`)

  const isOpen = members.some(({ kind }) => kind === 'unknown')
  const objects = members.filter((member) => member.kind === 'object')
  const lists = members.filter(isList)
  const { values, children } = fields

  if (children) {
    const invalid = values.find((value) => value instanceof Invalid)
    if (invalid) return invalid
    if (values.length > 0) return new Invalid('is given both as a value and with fields inside it')

    const isIndexed = [...children.keys()].every((key) => /^\d+$/.test(key))
    if (isIndexed && lists.length > 0) return readIndexed(children, lists, context, path)
    if (isIndexed && isOpen && fields.isList) return readIndexed(children, [anyList], context, path)
    if (!isOpen && lists.length === 0 && objects.length > 0) {
      const isMeantAsList =
        fields.isList || (isIndexed && path.length > 0 && children.size > 0 && !takesAnyKey(objects, children))
      if (isMeantAsList) return new Invalid('must be an object, not an array')
    }
    if (!isOpen && objects.length === 0 && lists.length > 0)
      return new Invalid('is a list, so only an index or [] can follow its name')
    return isOpen ? readObject(children, [anyObject], context, path) : readObject(children, objects, context, path)
  }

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
    return values.find((value) => value instanceof Invalid) ?? new Invalid('is given more than once')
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
      ? new Invalid('is not split at commas. Repeat its name for each item')
      : readAsList()
  }
  if (value === '' && context.blankIsMissing && !takesText(scalars)) return undefined
  return readScalar(value, scalars)
}

/** The decoder would take a file for an object with no fields, and its content would be lost. */
function readFile(file: Blob, members: Shape[], { keepsFiles }: TextDecodeContext): Blob | Invalid {
  const fits = members.some(({ kind }) => kind === 'file' || (kind === 'unknown' && keepsFiles !== false))
  return fits ? file : new Invalid('must not be a file. Send it as text, in a part with no file name')
}

/** Rails and PHP put a hidden `0` before a checkbox, and ASP.NET puts a hidden `false` after it. */
function isCheckedCheckbox(values: FieldValue[], members: Shape[]): boolean {
  const present = members.filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
  return isBoolean(present) && /^(?:(?:0|false|off)&(?:1|true|on)|true&false)$/i.test(values.join('&'))
}

/** Rails puts a hidden `ids[]=` before the options of a select. Where an item may be text or null, a blank is an item. */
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
  const candidates = narrow(objects, children, context.types)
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
    if (value !== undefined) put(result, key, value)
  }

  const [only, ...others] = candidates
  if (!context.missingListIsEmpty || !only || others.length > 0) return result

  for (const property of only.properties) {
    if (children.has(property.name) || mayBeAbsent(property, context.types)) continue
    const value = getOmittedValue(property.shape, context.types, context.blankIsMissing)
    if (value !== undefined) put(result, property.name, value)
  }
  return result
}

/** Under a symbol, the names that had no type to be read by travel with their object, and no decoder sees them. */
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

/** What it means that a required name did not come: an empty list or, in a form, a box that was not ticked. */
export function getOmittedValue(shape: Shape, types: NamedTypes, isForm: boolean): unknown {
  const members = wireMembersOf(shape, types)
  if (members.every(isList)) return []
  return isForm && isUnticked(members) ? false : undefined
}

/** Whether to send nothing means `false`. A box that must be ticked is missing instead. */
export function isUnticked(members: Shape[]): boolean {
  return isBoolean(members) && members.some((each) => each.kind !== 'literal' || each.value === false)
}

export function isBoolean(members: Shape[]): boolean {
  return members.every(
    (each) => each.kind === 'boolean' || (each.kind === 'literal' && typeof each.value === 'boolean'),
  )
}

/** The members of a union that the caller can have meant: by its tag, or else by the fields they require. */
export function narrow(objects: ObjectShape[], children: Map<string, Fields>, types: NamedTypes): ObjectShape[] {
  if (objects.length < 2) return objects

  const tag = findTag(objects, types)
  const given = tag && children.get(tag.name)?.values[0]
  const tagged = tag && [...tag.cases].find(([literal]) => String(literal) === given)?.[1]
  const possible = (tagged ?? objects) as ObjectShape[]

  const complete = possible.filter((object) =>
    propertiesOf(object, types).every((property) => children.has(property.name) || mayBeAbsent(property, types)),
  )
  return complete.length > 0 ? complete : possible
}

/** Indexes give the order. A gap closes up, as when a row was removed from a form, except in a tuple. */
function readIndexed(
  children: Map<string, Fields>,
  lists: Shape[],
  context: TextDecodeContext,
  path: PathKey[],
): unknown {
  const entries = [...children].map(([key, child]) => ({ index: Number(key), child }))
  if (entries.some(({ index }) => index > maxIndex)) return new Invalid(`has an index above ${maxIndex}`)

  entries.sort((one, other) => one.index - other.index)
  if (lists.every(({ kind }) => kind === 'tuple') && entries.some(({ index }, position) => index !== position)) {
    return new Invalid('must have its indexes in a row from 0')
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
    const shapes = lists.flatMap((list) => itemShapes(list, index, items.length))
    return shapes.length > 0 ? readFields(item, shapes, context, [...path, index]) : null
  })
}

export function itemShapes(list: Shape, index: number, length: number): Shape[] {
  if (list.kind === 'map') return itemShapes(pairsOf(list), index, length)
  if ('items' in list) return [list.items]

  const { elements, rest, trailing = [] } = list as TupleShape
  const shape = elements[index]?.shape ?? trailing[index - (length - trailing.length)] ?? rest
  return shape ? [shape] : []
}

/** `?filter={"done":true}` is JSON wherever the declared type has no room for that text as a string. */
export function isWrittenAsJson(text: string, members: Shape[], types: NamedTypes): boolean {
  if ((text[0] !== '{' && text[0] !== '[') || takesText(members)) return false
  if (text[0] === '{') return members.some(({ kind }) => kind === 'object')

  const lists = members.filter(isList)
  return lists.length > 0 && !takesText(listFirstItemMembers(lists, types))
}

/** What the first item of these lists can be. */
function listFirstItemMembers(lists: Shape[], types: NamedTypes): Shape[] {
  return listDistinctMembers(
    lists.flatMap((list) => itemShapes(list, 0, 1)),
    types,
  )
}

function takesComma(members: Shape[]): boolean {
  return members.some((each) =>
    each.kind === 'literal'
      ? String(each.value).includes(',')
      : !['number', 'bigint', 'boolean', 'null', 'undefined'].includes(each.kind),
  )
}

function readJson(text: string, { nesting }: TextDecodeContext): unknown {
  if (nestsDeeperThan(text, nesting)) return new Invalid(`nests deeper than ${nesting} levels`)
  try {
    return parseIntact(text)
  } catch {
    return new Invalid('is not valid JSON')
  }
}

/** Without this, a recursive union would double its list of members at each level. */
function listDistinctMembers(shapes: Shape[], types: NamedTypes): Shape[] {
  const members =
    shapes.length === 1
      ? wireMembersOf(shapes[0] as Shape, types)
      : shapes.flatMap((shape) => wireMembersOf(shape, types))
  return members.length > 1 ? [...new Set(members)] : members
}

function takesText(members: Shape[]): boolean {
  return members.some(
    (each) => each.kind === 'string' || each.kind === 'unknown' || (each.kind === 'literal' && each.value === ''),
  )
}

export function isList({ kind }: Shape): boolean {
  return kind === 'array' || kind === 'tuple' || kind === 'set' || kind === 'map'
}
