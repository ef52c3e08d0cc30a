// What a declared type accepts, as far as that decides how the text of a query string or form is read.

import { listWireMembers, toPairsShape } from '../inspect.ts'
import type { NamedTypes, Shape, TupleShape } from '../shape.ts'

/**
 * Returns the value of a required field that was not sent: an empty list, or `false` for a checkbox in a form. Returns
 * undefined for any other type.
 */
export function getOmittedValue(shape: Shape, types: NamedTypes, isForm: boolean): unknown {
  const members = listWireMembers(shape, types)
  if (members.every(isList)) return []
  return isForm && defaultsToFalse(members) ? false : undefined
}

/**
 * Whether an omitted field means `false`. A checkbox that must be checked, of type `true`, counts as missing instead.
 */
export function defaultsToFalse(members: Shape[]): boolean {
  return isBoolean(members) && members.some((each) => each.kind !== 'literal' || each.value === false)
}

export function isBoolean(members: Shape[]): boolean {
  return members.every(
    (each) => each.kind === 'boolean' || (each.kind === 'literal' && typeof each.value === 'boolean'),
  )
}

/** Returns the shape of the item at `index` in a list of `length` items, or no shape if a tuple has no such item. */
export function getItemShapes(list: Shape, index: number, length: number): Shape[] {
  if (list.kind === 'map') return getItemShapes(toPairsShape(list), index, length)
  if ('items' in list) return [list.items]

  const { elements, rest, trailing = [] } = list as TupleShape
  const shape = elements[index]?.shape ?? trailing[index - (length - trailing.length)] ?? rest
  return shape ? [shape] : []
}

/**
 * Whether text such as `{"done":true}` is to be parsed as JSON. It is not if the declared type accepts it as a string.
 */
export function isWrittenAsJson(text: string, members: Shape[], types: NamedTypes): boolean {
  if ((text[0] !== '{' && text[0] !== '[') || takesText(members)) return false
  if (text[0] === '{') return members.some(({ kind }) => kind === 'object')

  const lists = members.filter(isList)
  return lists.length > 0 && !takesText(listFirstItemMembers(lists, types))
}

/** Lists the members of the type of the first item, across all the lists. */
export function listFirstItemMembers(lists: Shape[], types: NamedTypes): Shape[] {
  return listDistinctMembers(
    lists.flatMap((list) => getItemShapes(list, 0, 1)),
    types,
  )
}

export function takesComma(members: Shape[]): boolean {
  return members.some((each) =>
    each.kind === 'literal'
      ? String(each.value).includes(',')
      : !['number', 'bigint', 'boolean', 'null', 'undefined'].includes(each.kind),
  )
}

/** Each item of a list has the same shape, which may be a union of hundreds of literals. */
const membersByShape = new WeakMap<Shape, Shape[]>()

/** Lists the members of the shapes without duplicates. A recursive union would otherwise double them at each level. */
export function listDistinctMembers(shapes: Shape[], types: NamedTypes): Shape[] {
  const only = shapes.length === 1 ? shapes[0] : undefined
  const cached = only && membersByShape.get(only)
  if (cached) return cached

  const members = [...new Set(shapes.flatMap((shape) => listWireMembers(shape, types)))]
  if (only) membersByShape.set(only, members)
  return members
}

export function takesText(members: Shape[]): boolean {
  return members.some(
    (each) => each.kind === 'string' || each.kind === 'unknown' || (each.kind === 'literal' && each.value === ''),
  )
}

export function isList({ kind }: Shape): boolean {
  return kind === 'array' || kind === 'tuple' || kind === 'set' || kind === 'map'
}
