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
import { coversKeys, fitsScalar } from './scalars.ts'

export type Side = 'input' | 'result'

/** Whether all that can be sent as one shape is taken as another. Where that cannot be shown, the answer is no. */
export type Fits = (sent: Shape, taken: Shape) => boolean

type List = ArrayShape | TupleShape
type Index = { key: Shape; value: Shape }

/**
 * What is sent has only the fields that its type declares, and an input may be in any spelling that its decoder took.
 * With `isExact`, an object fits only one that has the same fields.
 */
export function createFitting(sentTypes: NamedTypes, takenTypes: NamedTypes, side: Side, isExact = false): Fits {
  const ids = new Map<Shape, number>()
  const refuted = new Set<string>()
  /** A pair that is met again inside itself is taken to fit. What was built on a pair that then fails is taken back. */
  const assumed = new Set<string>()
  const assumedInOrder: string[] = []

  function fits(sent: Shape, taken: Shape): boolean {
    const takers = alternativesOf(taken, takenTypes, side === 'input')
    if (takers.some(({ kind }) => kind === 'unknown'))
      return alternativesOf(sent, sentTypes, false).every(({ kind }) => kind !== 'file' && kind !== 'response')

    return alternativesOf(sent, sentTypes, side === 'input' && takers.some(({ kind }) => kind === 'custom')).every(
      (member) => fitsAny(member, takers),
    )
  }

  function fitsAny(sent: Shape, takers: Shape[]): boolean {
    if (sent.kind === 'custom')
      return (
        takers.some(
          (taker) =>
            taker.kind === 'custom' && taker.name === sent.name && once(sent, taker, () => fits(sent.wire, taker.wire)),
        ) || fits(sent.wire, unionOfPlain(takers))
      )
    if (sent.kind === 'object')
      return once(sent, takers, () =>
        fitsObjects(
          sent,
          takers.filter((each) => each.kind === 'object'),
        ),
      )
    if (!asList(sent)) return fitsScalar(sent, takers, side)
    return takers.some(
      (taker) => asList(taker) && once(sent, taker, () => fitsList(asList(sent) as List, asList(taker) as List)),
    )
  }

  function once(sent: Shape, taken: Shape | Shape[], check: () => boolean): boolean {
    const key = [sent, taken]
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

  function fitsList(sent: List, taken: List): boolean {
    const [[min, max], [lowest, highest]] = [lengthsOf(sent), lengthsOf(taken)]
    if (min < lowest || max > highest) return false

    // Past this length every further item is like the one before it.
    const longest = Math.min(max, Math.max(min, fixedCount(sent) + fixedCount(taken) + 1))
    for (let length = min; length <= longest; length++) {
      for (let index = 0; index < length; index++)
        if (!fits(itemAt(sent, index, length), itemAt(taken, index, length))) return false
    }
    return true
  }

  /** The decoder goes by the tag first, so each value of it is checked against the members that it leads to. */
  function fitsObjects(sent: ObjectShape, takers: ObjectShape[]): boolean {
    const tag = takers.length > 1 ? findTag(takers, takenTypes) : undefined
    if (!tag) return fitsOneOf(sent, takers)

    const own = sent.properties.find(({ name, optional }) => name === tag.name && !optional)
    const values = own && literalsOf({ kind: 'union', members: alternativesOf(own.shape, sentTypes, false) }, sentTypes)

    return (values ?? [undefined]).every((value) => {
      if (value === undefined) return false
      const properties = sent.properties.map((each) =>
        each === own ? { ...own, shape: { kind: 'literal' as const, value } } : each,
      )
      return fitsOneOf({ ...sent, properties }, (tag.cases.get(value) ?? []) as ObjectShape[])
    })
  }

  /** In an input, a field that only another member declares must still fit there, or it would be dropped in silence. */
  function fitsOneOf(sent: ObjectShape, takers: ObjectShape[]): boolean {
    const guarded = side === 'input' ? [...partialFields(takers, takenTypes)] : []

    return (
      takers.some((taker) => fitsObject(sent, taker)) &&
      guarded.every(([name, members]) => sentAs(sent, name).every((shape) => fits(shape, { kind: 'union', members })))
    )
  }

  function fitsObject(sent: ObjectShape, taken: ObjectShape): boolean {
    if (isExact && namesOf(sent) !== namesOf(taken)) return false

    const fitsDeclared = taken.properties.every((property) => {
      const own = sent.properties.find(({ name }) => name === property.name)
      const isThere = mayBeAbsent(property, takenTypes) || (own !== undefined && !mayBeAbsent(own, sentTypes))
      return (
        isThere && sentAs(sent, property.name).every((shape) => fits(shape, whenPresent(property.shape, takenTypes)))
      )
    })
    const others = sent.properties.filter(({ name }) => !taken.properties.some((each) => each.name === name))
    const indexes = indexesOf(sent, sentTypes)

    return (
      fitsDeclared &&
      others.every(({ name, shape }) => fitsIndexes({ kind: 'literal', value: name }, shape, [], taken)) &&
      indexes.every(({ key, value }, at) => fitsIndexes(key, value, indexes.slice(0, at), taken))
    )
  }

  /** A key goes to the first index signature that takes it, so those of `earlier` are never sent with this value. */
  function fitsIndexes(key: Shape, value: Shape, earlier: Index[], taken: ObjectShape): boolean {
    const [sentKey, sentValue] = [resolve(key, sentTypes), whenPresent(value, sentTypes)]

    for (const index of indexesOf(taken, takenTypes)) {
      const takenKey = resolve(index.key, takenTypes)
      const takesAll = coversKeys(takenKey, sentKey)
      const takesNone =
        (sentKey.kind === 'literal' && !takesAll) ||
        earlier.some((each) => coversKeys(resolve(each.key, sentTypes), takenKey))

      if (!takesNone && !fits(sentValue, whenPresent(index.value, takenTypes))) return false
      if (takesAll) return true
    }
    // A plain record refuses a key that it does not take, where any other object drops it.
    return taken.properties.length > 0 || !taken.indexes
  }

  /** What an object can have under a name. */
  function sentAs(object: ObjectShape, name: string): Shape[] {
    const own = object.properties.find((each) => each.name === name)
    const index = indexesOf(object, sentTypes).find(({ key }) =>
      coversKeys(resolve(key, sentTypes), { kind: 'literal', value: name }),
    )
    const shape = own?.shape ?? index?.value
    return shape ? [whenPresent(shape, sentTypes)] : []
  }

  return fits
}

const [yes, no]: Shape[] = [true, false].map((value) => ({ kind: 'literal', value }))

/** A class's `decode` may refuse what its wire form allows, so a class that takes input is not opened. */
function alternativesOf(shape: Shape, types: NamedTypes, keepsClasses: boolean): Shape[] {
  const members = membersOf(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    if (resolved.kind === 'boolean') return [yes, no] as Shape[]
    return 'wire' in resolved && !(keepsClasses && resolved.kind === 'custom')
      ? alternativesOf(resolved.wire, types, keepsClasses)
      : [resolved]
  })
  // With repeats, a recursive union could meet a longer list of its own members at each level, and never the same one.
  return [...new Set(members)]
}

function unionOfPlain(members: Shape[]): Shape {
  return { kind: 'union', members: members.filter(({ kind }) => kind !== 'custom') }
}

function namesOf({ properties, indexes = [] }: ObjectShape): string {
  return JSON.stringify([properties.map(({ name }) => name).sort(), indexes.length])
}

const pairs = new WeakMap<Shape, List>()

/** On the wire, sets and maps are arrays. */
export function asList(shape: Shape): List | undefined {
  if (shape.kind === 'array' || shape.kind === 'tuple') return shape
  if (shape.kind === 'set') return { kind: 'array', items: shape.items }
  if (shape.kind !== 'map') return undefined

  if (!pairs.has(shape)) pairs.set(shape, pairsOf(shape) as List)
  return pairs.get(shape)
}

export function lengthsOf(list: List): [min: number, max: number] {
  if (list.kind === 'array') return [list.minLength ?? 0, list.maxLength ?? Infinity]

  const { elements, rest, trailing = [] } = list
  return [elements.filter(({ optional }) => !optional).length + trailing.length, rest ? Infinity : elements.length]
}

function fixedCount(list: List): number {
  return list.kind === 'tuple' ? list.elements.length + (list.trailing?.length ?? 0) : 0
}

function itemAt(list: List, index: number, length: number): Shape {
  const isOptional = list.kind === 'tuple' && list.elements[index]?.optional
  return {
    kind: 'union',
    members: [...itemShapes(list, index, length), ...(isOptional ? [{ kind: 'undefined' as const }] : [])],
  }
}
