import { itemShapes } from '../../contract/codec/text.ts'
import {
  findTag,
  indexesOf,
  literalsOf,
  mayBeAbsent,
  membersOf,
  pairsOf,
  resolve,
  whenPresent,
} from '../../contract/inspect.ts'
import { partialFields } from '../../contract/overlaps.ts'
import type { ArrayShape, NamedTypes, ObjectShape, Shape, TupleShape } from '../../contract/shape.ts'
import { coversKeys, isScalarAssignable } from './scalars.ts'

export type DiffSide = 'input' | 'result'

/** Whether all that can be sent as one shape is taken as another. Where that cannot be shown, the answer is no. */
export type AssignabilityCheck = (source: Shape, target: Shape) => boolean

type ListShape = ArrayShape | TupleShape
type IndexSignature = { key: Shape; value: Shape }

/**
 * What is sent has only the fields that its type declares, and an input may be in any spelling that its decoder took.
 * With `isExact`, an object fits only one that has the same fields.
 */
export function createAssignabilityCheck(
  sourceTypes: NamedTypes,
  targetTypes: NamedTypes,
  side: DiffSide,
  isExact = false,
): AssignabilityCheck {
  const ids = new Map<Shape, number>()
  const refuted = new Set<string>()
  /** A pair that is met again inside itself is taken to fit. What was built on a pair that then fails is taken back. */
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

    // Past this length every further item is like the one before it.
    const longest = Math.min(max, Math.max(min, countFixedItems(source) + countFixedItems(target) + 1))
    for (let length = min; length <= longest; length++) {
      for (let index = 0; index < length; index++)
        if (!isAssignable(getItemShape(source, index, length), getItemShape(target, index, length))) return false
    }
    return true
  }

  /** The decoder goes by the tag first, so each value of it is checked against the members that it leads to. */
  function isAssignableByTag(source: ObjectShape, targets: ObjectShape[]): boolean {
    const tag = targets.length > 1 ? findTag(targets, targetTypes) : undefined
    if (!tag) return isAssignableToSomeObject(source, targets)

    const sourceProperty = source.properties.find(({ name, optional }) => name === tag.name && !optional)
    const values =
      sourceProperty &&
      literalsOf({ kind: 'union', members: listAlternatives(sourceProperty.shape, sourceTypes, false) }, sourceTypes)

    return (values ?? [undefined]).every((value) => {
      if (value === undefined) return false
      const properties = source.properties.map((each) =>
        each === sourceProperty ? { ...sourceProperty, shape: { kind: 'literal' as const, value } } : each,
      )
      return isAssignableToSomeObject({ ...source, properties }, (tag.cases.get(value) ?? []) as ObjectShape[])
    })
  }

  /** In an input, a field that only another member declares must still fit there, or it would be dropped in silence. */
  function isAssignableToSomeObject(source: ObjectShape, targets: ObjectShape[]): boolean {
    const guarded = side === 'input' ? [...partialFields(targets, targetTypes)] : []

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
          isAssignable(shape, whenPresent(property.shape, targetTypes)),
        )
      )
    })
    const others = source.properties.filter(({ name }) => !target.properties.some((each) => each.name === name))
    const indexes = indexesOf(source, sourceTypes)

    return (
      hasDeclaredFields &&
      others.every(({ name, shape }) => isIndexAssignable({ kind: 'literal', value: name }, shape, [], target)) &&
      indexes.every(({ key, value }, at) => isIndexAssignable(key, value, indexes.slice(0, at), target))
    )
  }

  /** A key goes to the first index signature that takes it, so those of `earlier` are never sent with this value. */
  function isIndexAssignable(key: Shape, value: Shape, earlier: IndexSignature[], target: ObjectShape): boolean {
    const [sourceKey, sourceValue] = [resolve(key, sourceTypes), whenPresent(value, sourceTypes)]

    for (const index of indexesOf(target, targetTypes)) {
      const targetKey = resolve(index.key, targetTypes)
      const coversAllKeys = coversKeys(targetKey, sourceKey)
      const coversNoKey =
        (sourceKey.kind === 'literal' && !coversAllKeys) ||
        earlier.some((each) => coversKeys(resolve(each.key, sourceTypes), targetKey))

      if (!coversNoKey && !isAssignable(sourceValue, whenPresent(index.value, targetTypes))) return false
      if (coversAllKeys) return true
    }
    // A plain record refuses a key that it does not take, where any other object drops it.
    return target.properties.length > 0 || !target.indexes
  }

  /** What an object can have under a name. */
  function findFieldShapes(object: ObjectShape, name: string): Shape[] {
    const sourceProperty = object.properties.find((each) => each.name === name)
    const index = indexesOf(object, sourceTypes).find(({ key }) =>
      coversKeys(resolve(key, sourceTypes), { kind: 'literal', value: name }),
    )
    const shape = sourceProperty?.shape ?? index?.value
    return shape ? [whenPresent(shape, sourceTypes)] : []
  }

  return isAssignable
}

const [trueShape, falseShape]: Shape[] = [true, false].map((value) => ({ kind: 'literal', value }))

/** A class's `decode` may refuse what its wire form allows, so a class that takes input is not opened. */
function listAlternatives(shape: Shape, types: NamedTypes, keepsClasses: boolean): Shape[] {
  const members = membersOf(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    if (resolved.kind === 'boolean') return [trueShape, falseShape] as Shape[]
    return 'wire' in resolved && !(keepsClasses && resolved.kind === 'custom')
      ? listAlternatives(resolved.wire, types, keepsClasses)
      : [resolved]
  })
  // With repeats, a recursive union could meet a longer list of its own members at each level, and never the same one.
  return [...new Set(members)]
}

function toUnionWithoutClasses(members: Shape[]): Shape {
  return { kind: 'union', members: members.filter(({ kind }) => kind !== 'custom') }
}

function serializeFieldNames({ properties, indexes = [] }: ObjectShape): string {
  return JSON.stringify([properties.map(({ name }) => name).sort(), indexes.length])
}

const mapEntryLists = new WeakMap<Shape, ListShape>()

/** On the wire, sets and maps are arrays. */
export function asList(shape: Shape): ListShape | undefined {
  if (shape.kind === 'array' || shape.kind === 'tuple') return shape
  if (shape.kind === 'set') return { kind: 'array', items: shape.items }
  if (shape.kind !== 'map') return undefined

  if (!mapEntryLists.has(shape)) mapEntryLists.set(shape, pairsOf(shape) as ListShape)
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
    members: [...itemShapes(list, index, length), ...(isOptional ? [{ kind: 'undefined' as const }] : [])],
  }
}
