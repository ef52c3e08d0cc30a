import { findTag, mayBeAbsent, membersOf, resolve, whenPresent } from '../../contract/inspect.ts'
import type { NamedTypes, ObjectShape, Shape } from '../../contract/shape.ts'
import { asList, createFitting, lengthsOf, type Side } from './fitting.ts'
import { wordsFor } from './words.ts'

export interface Change {
  /** An existing client could fail. */
  breaks: boolean
  text: string
}

/** Lists how a shape has changed. `place` is what it is called. */
export type CompareShapes = (before: Shape, after: Shape, place: string) => Change[]

/** The verdict comes from whether the shapes fit as wholes. Walking them side by side only finds the words for it. */
export function createShapeComparer(oldTypes: NamedTypes, newTypes: NamedTypes, side: Side): CompareShapes {
  const fits = side === 'input' ? createFitting(oldTypes, newTypes, side) : createFitting(newTypes, oldTypes, side)
  const forward = createFitting(oldTypes, newTypes, side, true)
  const backward = createFitting(newTypes, oldTypes, side, true)
  const isSafe = (before: Shape, after: Shape): boolean =>
    side === 'input' ? fits(before, after) : fits(after, before)
  const isSame = (before: Shape, after: Shape): boolean => forward(before, after) && backward(after, before)
  let seen = new Map<Shape, Set<Shape>>()

  function whole(before: Shape, after: Shape, place: string): Change {
    const [was, is] = [wordsFor(before, oldTypes), wordsFor(after, newTypes)]
    return {
      breaks: !isSafe(before, after),
      text: was === is ? `${place} has changed inside` : `${place} was ${was}, and is ${is}`,
    }
  }

  function walk(before: Shape, after: Shape, place: string): Change[] {
    const [olds, news] = [alternatives(before, oldTypes), alternatives(after, newTypes)]
    const [oldNested, newNested] = [olds.filter(isNested), news.filter(isNested)]
    const [oldPlain, newPlain] = [olds, news].map(
      (members): Shape => ({ kind: 'union', members: members.filter((each) => !isNested(each)) }),
    ) as [Shape, Shape]

    const inner =
      oldNested.length === 1 && newNested.length === 1
        ? walkPair(oldNested[0] as Shape, newNested[0] as Shape, place)
        : walkCases(oldNested, newNested, place)
    if (!inner) return isSame(before, after) ? [] : [whole(before, after, place)]
    return [
      ...(isSame(oldPlain, newPlain) ? [] : [{ ...whole(before, after, place), breaks: !isSafe(oldPlain, newPlain) }]),
      ...inner,
    ]
  }

  /** It gives nothing for two that are not alike enough to be walked. A type is told of once, at the first place that has it. */
  function walkPair(before: Shape, after: Shape, place: string): Change[] | undefined {
    const [oldList, newList] = [asList(before), asList(after)]
    const areObjects = before.kind === 'object' && after.kind === 'object'
    if (!areObjects && (oldList?.kind !== 'array' || newList?.kind !== 'array')) return undefined

    if (seen.get(before)?.has(after)) return []
    seen.set(before, (seen.get(before) ?? new Set<Shape>()).add(after))
    if (areObjects) return walkObjects(before, after, place)
    if (oldList?.kind !== 'array' || newList?.kind !== 'array') return undefined

    const [oldFrame, newFrame] = [oldList, newList].map((list): Shape => ({ ...list, items: { kind: 'unknown' } })) as [
      Shape,
      Shape,
    ]
    const isResized = String(lengthsOf(oldList)) !== String(lengthsOf(newList))
    return [
      ...(isResized ? [{ ...whole(before, after, place), breaks: !isSafe(oldFrame, newFrame) }] : []),
      ...walk(oldList.items, newList.items, `${place}[]`),
    ]
  }

  function walkObjects(before: ObjectShape, after: ObjectShape, place: string): Change[] {
    const names = new Set([...before.properties, ...after.properties].map(({ name }) => name))
    const [oldIndexes, newIndexes] = [before, after].map((object): Shape => ({ ...object, properties: [] })) as [
      Shape,
      Shape,
    ]
    const [oldIndex, newIndex] = [before, after].map(({ indexes }) => (indexes?.length === 1 ? indexes[0] : undefined))
    const ofIndexes =
      oldIndex && newIndex && isSame(oldIndex.key, newIndex.key)
        ? walk(oldIndex.value, newIndex.value, `${place}[key]`)
        : otherKeys(oldIndexes, newIndexes, place)

    const ofFields = [...names].flatMap((name): Change[] => {
      const [was, is] = [before, after].map(({ properties }) => properties.find((each) => each.name === name))
      const [wasOptional, isOptional] = [!was || mayBeAbsent(was, oldTypes), !is || mayBeAbsent(is, newTypes)]
      const at = `${place}.${name}`

      if (!was)
        return [
          {
            breaks: side === 'input' && !isOptional,
            text: `${at} is new${side === 'input' ? `, and ${isOptional ? 'optional' : 'required'}` : ''}`,
          },
        ]
      if (!is)
        return [
          {
            breaks: side === 'result' && !wasOptional,
            text: `${at} is gone${side === 'input' ? ', and is ignored if it is sent' : ''}`,
          },
        ]
      return [
        ...(wasOptional === isOptional
          ? []
          : [
              {
                breaks: isOptional === (side === 'result'),
                text: `${at} is now ${isOptional ? 'optional' : 'required'}`,
              },
            ]),
        ...(is.deprecated && !was.deprecated ? [{ breaks: false, text: `${at} is deprecated` }] : []),
        ...walk(whenPresent(was.shape, oldTypes), whenPresent(is.shape, newTypes), at),
      ]
    })
    return [...ofFields, ...ofIndexes]
  }

  function otherKeys(before: Shape, after: Shape, place: string): Change[] {
    return isSame(before, after) ? [] : [{ breaks: !isSafe(before, after), text: `${place} has other keys` }]
  }

  function walkCases(olds: Shape[], news: Shape[], place: string): Change[] | undefined {
    const [oldTag, newTag] = [findTag(olds, oldTypes), findTag(news, newTypes)]
    if (!oldTag || oldTag.name !== newTag?.name) return undefined

    return [...new Set([...oldTag.cases.keys(), ...newTag.cases.keys()])].flatMap((value) => {
      const [was, is] = [oldTag.cases.get(value), newTag.cases.get(value)]
      const at = `${place}(${oldTag.name}: ${JSON.stringify(value)})`
      if (!was || !is) return [{ breaks: !was === (side === 'result'), text: `${at} is ${was ? 'gone' : 'new'}` }]
      if (was.length === 1 && is.length === 1) return walkPair(was[0] as Shape, is[0] as Shape, at) ?? []

      const [before, after] = [was, is].map((members): Shape => ({ kind: 'union', members })) as [Shape, Shape]
      return isSame(before, after) ? [] : [whole(before, after, at)]
    })
  }

  return (before, after, place) => {
    seen = new Map()
    const changes = walk(before, after, place)

    if (isSafe(before, after)) return changes.map(({ text }) => ({ breaks: false, text }))
    return changes.some(({ breaks }) => breaks) ? changes : [...changes, whole(before, after, place)]
  }
}

function alternatives(shape: Shape, types: NamedTypes): Shape[] {
  return membersOf(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    return resolved.kind === 'toJSON' ? alternatives(resolved.wire, types) : [resolved]
  })
}

function isNested(shape: Shape): boolean {
  return shape.kind === 'object' || asList(shape) !== undefined
}
