import { getItemShapes } from '../../contract/codec/text-shapes.ts'
import {
  excludeUndefined,
  findTag,
  listIndexSignatures,
  listLiterals,
  listMembers,
  mayBeAbsent,
  resolve,
  toPairsShape,
} from '../../contract/inspect.ts'
import type { ArrayShape, NamedTypes, ObjectShape, Shape, TupleShape } from '../../contract/shape.ts'
import { findPartialFields } from '../../contract/union-overlaps.ts'
import { coversKeys, isScalarAssignable } from './scalars.ts'

export type DiffSide = 'input' | 'result'

/** Whether `target` accepts every value that can be sent as `source`. Returns false if that cannot be proved. */
export type AssignabilityCheck = (source: Shape, target: Shape) => boolean

type ListShape = ArrayShape | TupleShape
type IndexSignature = { key: Shape; value: Shape }

/**
 * Creates the check for one direction. It assumes that a sent object has only the fields that its type declares, and
 * that an input may use any JSON form that its decoder accepted. With `isExact`, an object is assignable only to an
 * object with the same fields.
 */
export function createAssignabilityCheck(
  sourceTypes: NamedTypes,
  targetTypes: NamedTypes,
  side: DiffSide,
  isExact = false,
): AssignabilityCheck {
  const ids = new Map<Shape, number>()
  const refuted = new Set<string>()
  /**
   * In a recursive type, a pair of shapes that is already being checked is assumed to be assignable. If that pair then
   * fails, every result that was based on the assumption is discarded.
   */
  const assumed = new Set<string>()
  const assumedInOrder: string[] = []

  function isAssignable(source: Shape, target: Shape): boolean {
    const targets = listAlternatives(target, targetTypes, side === 'input')
    if (targets.some(({ kind }) => kind === 'unknown'))
      return listAlternatives(source, sourceTypes, false).every(({ kind }) => kind !== 'file' && kind !== 'response')

    return listAlternatives(
      source,
      sourceTypes,
      side === 'input' && targets.some(({ kind }) => kind === 'custom'),
    ).every((member) => isAssignableToAny(member, targets))
  }

  function isAssignableToAny(source: Shape, targets: Shape[]): boolean {
    if (source.kind === 'custom')
      return (
        targets.some(
          (candidate) =>
            candidate.kind === 'custom' &&
            candidate.name === source.name &&
            memoize(source, candidate, () => isAssignable(source.wire, candidate.wire)),
        ) || isAssignable(source.wire, toUnionWithoutClasses(targets))
      )
    if (source.kind === 'object')
      return memoize(source, targets, () =>
        isAssignableByTag(
          source,
          targets.filter((each) => each.kind === 'object'),
        ),
      )
    if (!asList(source)) return isScalarAssignable(source, targets, side)
    return targets.some(
      (candidate) =>
        asList(candidate) &&
        memoize(source, candidate, () => isListAssignable(asList(source) as ListShape, asList(candidate) as ListShape)),
    )
  }

  function memoize(source: Shape, target: Shape | Shape[], check: () => boolean): boolean {
    const key = [source, target]
      .flat()
      .map((shape) => ids.get(shape) ?? ids.set(shape, ids.size).get(shape))
      .join()
    if (refuted.has(key) || assumed.has(key)) return assumed.has(key)

    const count = assumedInOrder.push(key) - 1
    assumed.add(key)
    if (check()) return true

    for (const each of assumedInOrder.splice(count)) assumed.delete(each)
    refuted.add(key)
    return false
  }

  function isListAssignable(source: ListShape, target: ListShape): boolean {
    const [[min, max], [lowest, highest]] = [getLengthRange(source), getLengthRange(target)]
    if (min < lowest || max > highest) return false

    // Longer lists only repeat the rest element, so they need no check.
    const longest = Math.min(max, Math.max(min, countFixedItems(source) + countFixedItems(target) + 1))
    for (let length = min; length <= longest; length++) {
      for (let index = 0; index < length; index++)
        if (!isAssignable(getItemShape(source, index, length), getItemShape(target, index, length))) return false
    }
    return true
  }

  /** The decoder selects a union member by its tag, so each tag value is checked against the members it selects. */
  function isAssignableByTag(source: ObjectShape, targets: ObjectShape[]): boolean {
    const tag = targets.length > 1 ? findTag(targets, targetTypes) : undefined
    if (!tag) return isAssignableToSomeObject(source, targets)

    const sourceProperty = source.properties.find(({ name, optional }) => name === tag.name && !optional)
    const values =
      sourceProperty &&
      listLiterals({ kind: 'union', members: listAlternatives(sourceProperty.shape, sourceTypes, false) }, sourceTypes)

    return (values ?? [undefined]).every((value) => {
      if (value === undefined) return false
      const properties = source.properties.map((each) =>
        each === sourceProperty ? { ...sourceProperty, shape: { kind: 'literal' as const, value } } : each,
      )
      return isAssignableToSomeObject({ ...source, properties }, (tag.cases.get(value) ?? []) as ObjectShape[])
    })
  }

  /**
   * In an input, a field that only another union member declares must be assignable to that member's field. Otherwise
   * the field would be silently dropped.
   */
  function isAssignableToSomeObject(source: ObjectShape, targets: ObjectShape[]): boolean {
    const guarded = side === 'input' ? [...findPartialFields(targets, targetTypes)] : []

    return (
      targets.some((candidate) => isObjectAssignable(source, candidate)) &&
      guarded.every(([name, members]) =>
        findFieldShapes(source, name).every((shape) => isAssignable(shape, { kind: 'union', members })),
      )
    )
  }

  function isObjectAssignable(source: ObjectShape, target: ObjectShape): boolean {
    if (isExact && serializeFieldNames(source) !== serializeFieldNames(target)) return false

    const hasDeclaredFields = target.properties.every((property) => {
      const sourceProperty = source.properties.find(({ name }) => name === property.name)
      const isPresent =
        mayBeAbsent(property, targetTypes) ||
        (sourceProperty !== undefined && !mayBeAbsent(sourceProperty, sourceTypes))
      return (
        isPresent &&
        findFieldShapes(source, property.name).every((shape) =>
          isAssignable(shape, excludeUndefined(property.shape, targetTypes)),
        )
      )
    })
    const others = source.properties.filter(({ name }) => !target.properties.some((each) => each.name === name))
    const indexes = listIndexSignatures(source, sourceTypes)

    return (
      hasDeclaredFields &&
      others.every(({ name, shape }) => isIndexAssignable({ kind: 'literal', value: name }, shape, [], target)) &&
      indexes.every(({ key, value }, at) => isIndexAssignable(key, value, indexes.slice(0, at), target))
    )
  }

  /** A key belongs to the first index signature that accepts it, so the keys of `earlier` never have this value. */
  function isIndexAssignable(key: Shape, value: Shape, earlier: IndexSignature[], target: ObjectShape): boolean {
    const [sourceKey, sourceValue] = [resolve(key, sourceTypes), excludeUndefined(value, sourceTypes)]

    for (const index of listIndexSignatures(target, targetTypes)) {
      const targetKey = resolve(index.key, targetTypes)
      const coversAllKeys = coversKeys(targetKey, sourceKey)
      const coversNoKey =
        (sourceKey.kind === 'literal' && !coversAllKeys) ||
        earlier.some((each) => coversKeys(resolve(each.key, sourceTypes), targetKey))

      if (!coversNoKey && !isAssignable(sourceValue, excludeUndefined(index.value, targetTypes))) return false
      if (coversAllKeys) return true
    }
    // A plain record rejects an unknown key, while any other object drops it.
    return target.properties.length > 0 || !target.indexes
  }

  /** Returns the shape that a source object can have under a name, from a property or an index signature, if any. */
  function findFieldShapes(object: ObjectShape, name: string): Shape[] {
    const sourceProperty = object.properties.find((each) => each.name === name)
    const index = listIndexSignatures(object, sourceTypes).find(({ key }) =>
      coversKeys(resolve(key, sourceTypes), { kind: 'literal', value: name }),
    )
    const shape = sourceProperty?.shape ?? index?.value
    return shape ? [excludeUndefined(shape, sourceTypes)] : []
  }

  return isAssignable
}

const [trueShape, falseShape]: Shape[] = [true, false].map((value) => ({ kind: 'literal', value }))

/**
 * Flattens a shape into its union members, and replaces classes with their wire shapes. Inputs use `keepsClasses`,
 * because a class's `decode` may reject a value that its wire shape allows.
 */
function listAlternatives(shape: Shape, types: NamedTypes, keepsClasses: boolean): Shape[] {
  const members = listMembers(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    if (resolved.kind === 'boolean') return [trueShape, falseShape] as Shape[]
    return 'wire' in resolved && !(keepsClasses && resolved.kind === 'custom')
      ? listAlternatives(resolved.wire, types, keepsClasses)
      : [resolved]
  })
  // With duplicates, a recursive union could produce a longer list at each level, and the check would never end.
  return [...new Set(members)]
}

function toUnionWithoutClasses(members: Shape[]): Shape {
  return { kind: 'union', members: members.filter(({ kind }) => kind !== 'custom') }
}

function serializeFieldNames({ properties, indexes = [] }: ObjectShape): string {
  return JSON.stringify([properties.map(({ name }) => name).sort(), indexes.length])
}

const mapEntryLists = new WeakMap<Shape, ListShape>()

/** Returns a shape as an array or a tuple, or undefined if it is no list. In JSON, sets and maps are arrays. */
export function asList(shape: Shape): ListShape | undefined {
  if (shape.kind === 'array' || shape.kind === 'tuple') return shape
  if (shape.kind === 'set') return { kind: 'array', items: shape.items }
  if (shape.kind !== 'map') return undefined

  if (!mapEntryLists.has(shape)) mapEntryLists.set(shape, toPairsShape(shape) as ListShape)
  return mapEntryLists.get(shape)
}

export function getLengthRange(list: ListShape): [min: number, max: number] {
  if (list.kind === 'array') return [list.minLength ?? 0, list.maxLength ?? Infinity]

  const { elements, rest, trailing = [] } = list
  return [elements.filter(({ optional }) => !optional).length + trailing.length, rest ? Infinity : elements.length]
}

function countFixedItems(list: ListShape): number {
  return list.kind === 'tuple' ? list.elements.length + (list.trailing?.length ?? 0) : 0
}

function getItemShape(list: ListShape, index: number, length: number): Shape {
  const isOptional = list.kind === 'tuple' && list.elements[index]?.optional
  return {
    kind: 'union',
    members: [...getItemShapes(list, index, length), ...(isOptional ? [{ kind: 'undefined' as const }] : [])],
  }
}
