import { excludeUndefined, findTag, listMembers, mayBeAbsent, resolve } from '../../contract/inspect.ts'
import type { NamedTypes, ObjectShape, Property, Shape } from '../../contract/shape.ts'
import { asList, createAssignabilityCheck, type DiffSide, getLengthRange } from './assignability.ts'
import { formatShape } from './format-shape.ts'

export interface Change {
  /** True if an existing client could fail because of the change. */
  breaks: boolean
  text: string
}

/** Lists the changes to a shape. `path` names the value in the messages, such as `result.items[]`. */
export type CompareShapes = (before: Shape, after: Shape, path: string) => Change[]

/**
 * Whether a change is breaking depends only on the assignability of the whole shapes. The side-by-side walk only finds
 * where the shapes differ, for the messages.
 */
export function createShapeComparer(oldTypes: NamedTypes, newTypes: NamedTypes, side: DiffSide): CompareShapes {
  const isAssignable =
    side === 'input'
      ? createAssignabilityCheck(oldTypes, newTypes, side)
      : createAssignabilityCheck(newTypes, oldTypes, side)
  const forward = createAssignabilityCheck(oldTypes, newTypes, side, true)
  const backward = createAssignabilityCheck(newTypes, oldTypes, side, true)
  const isSafe = (before: Shape, after: Shape): boolean =>
    side === 'input' ? isAssignable(before, after) : isAssignable(after, before)
  const isSame = (before: Shape, after: Shape): boolean => forward(before, after) && backward(after, before)
  let seen = new Map<Shape, Set<Shape>>()

  function describeWholeChange(before: Shape, after: Shape, path: string): Change {
    const [oldText, newText] = [formatShape(before, oldTypes), formatShape(after, newTypes)]
    return {
      breaks: !isSafe(before, after),
      text: oldText === newText ? `${path} has a nested change` : `${path} was ${oldText}, and is ${newText}`,
    }
  }

  function walk(before: Shape, after: Shape, path: string): Change[] {
    const [oldMembers, newMembers] = [listAlternatives(before, oldTypes), listAlternatives(after, newTypes)]
    const [oldNested, newNested] = [oldMembers.filter(isNested), newMembers.filter(isNested)]
    const [oldPlain, newPlain] = [oldMembers, newMembers].map(
      (members): Shape => ({ kind: 'union', members: members.filter((each) => !isNested(each)) }),
    ) as [Shape, Shape]

    const inner =
      oldNested.length === 1 && newNested.length === 1
        ? walkPair(oldNested[0] as Shape, newNested[0] as Shape, path)
        : walkCases(oldNested, newNested, path)
    if (!inner) return isSame(before, after) ? [] : [describeWholeChange(before, after, path)]
    return [
      ...(isSame(oldPlain, newPlain)
        ? []
        : [{ ...describeWholeChange(before, after, path), breaks: !isSafe(oldPlain, newPlain) }]),
      ...inner,
    ]
  }

  /**
   * Returns undefined unless the shapes are both objects or both arrays. A changed type is reported only once, at the
   * first path that uses it.
   */
  function walkPair(before: Shape, after: Shape, path: string): Change[] | undefined {
    const [oldList, newList] = [asList(before), asList(after)]
    const areObjects = before.kind === 'object' && after.kind === 'object'
    if (!areObjects && (oldList?.kind !== 'array' || newList?.kind !== 'array')) return undefined

    if (seen.get(before)?.has(after)) return []
    seen.set(before, (seen.get(before) ?? new Set<Shape>()).add(after))
    if (areObjects) return walkObjects(before, after, path)
    if (oldList?.kind !== 'array' || newList?.kind !== 'array') return undefined

    const [oldLengthOnly, newLengthOnly] = [oldList, newList].map(
      (list): Shape => ({ ...list, items: { kind: 'unknown' } }),
    ) as [Shape, Shape]
    const isResized = String(getLengthRange(oldList)) !== String(getLengthRange(newList))
    return [
      ...(isResized
        ? [{ ...describeWholeChange(before, after, path), breaks: !isSafe(oldLengthOnly, newLengthOnly) }]
        : []),
      ...walk(oldList.items, newList.items, `${path}[]`),
    ]
  }

  function walkObjects(before: ObjectShape, after: ObjectShape, path: string): Change[] {
    const names = new Set([...before.properties, ...after.properties].map(({ name }) => name))
    const [oldIndexes, newIndexes] = [before, after].map((object): Shape => ({ ...object, properties: [] })) as [
      Shape,
      Shape,
    ]
    const [oldIndex, newIndex] = [before, after].map(({ indexes }) => (indexes?.length === 1 ? indexes[0] : undefined))
    const indexChanges =
      oldIndex && newIndex && isSame(oldIndex.key, newIndex.key)
        ? walk(oldIndex.value, newIndex.value, `${path}[key]`)
        : diffIndexKeys(oldIndexes, newIndexes, path)

    const fieldChanges = [...names].flatMap((name): Change[] => {
      const [oldField, newField] = [before, after].map(({ properties }) =>
        properties.find((each) => each.name === name),
      )
      return diffField(oldField, newField, `${path}.${name}`)
    })
    return [...fieldChanges, ...indexChanges]
  }

  function diffField(before: Property | undefined, after: Property | undefined, path: string): Change[] {
    const wasOptional = !before || mayBeAbsent(before, oldTypes)
    const isOptional = !after || mayBeAbsent(after, newTypes)
    const optionality = isOptional ? 'optional' : 'required'

    if (!before) {
      if (side === 'result') return [{ breaks: false, text: `${path} is new` }]
      return [{ breaks: !isOptional, text: `${path} is new, and ${optionality}` }]
    }
    if (!after) {
      if (side === 'result') return [{ breaks: !wasOptional, text: `${path} is gone` }]
      return [{ breaks: false, text: `${path} is gone, and is ignored if it is sent` }]
    }

    const changes: Change[] = []
    if (wasOptional !== isOptional)
      changes.push({ breaks: isOptional === (side === 'result'), text: `${path} is now ${optionality}` })
    if (after.deprecated && !before.deprecated) changes.push({ breaks: false, text: `${path} is deprecated` })
    return [
      ...changes,
      ...walk(excludeUndefined(before.shape, oldTypes), excludeUndefined(after.shape, newTypes), path),
    ]
  }

  function diffIndexKeys(before: Shape, after: Shape, path: string): Change[] {
    return isSame(before, after) ? [] : [{ breaks: !isSafe(before, after), text: `${path} has different keys` }]
  }

  /** Compares two discriminated unions case by case. Returns undefined unless they have the same tag. */
  function walkCases(oldMembers: Shape[], newMembers: Shape[], path: string): Change[] | undefined {
    const [oldTag, newTag] = [findTag(oldMembers, oldTypes), findTag(newMembers, newTypes)]
    if (!oldTag || oldTag.name !== newTag?.name) return undefined

    return [...new Set([...oldTag.cases.keys(), ...newTag.cases.keys()])].flatMap((value) => {
      const [oldCases, newCases] = [oldTag.cases.get(value), newTag.cases.get(value)]
      const casePath = `${path}(${oldTag.name}: ${JSON.stringify(value)})`
      if (!oldCases || !newCases)
        return [{ breaks: !oldCases === (side === 'result'), text: `${casePath} is ${oldCases ? 'gone' : 'new'}` }]
      if (oldCases.length === 1 && newCases.length === 1)
        return walkPair(oldCases[0] as Shape, newCases[0] as Shape, casePath) ?? []

      const [before, after] = [oldCases, newCases].map((members): Shape => ({ kind: 'union', members })) as [
        Shape,
        Shape,
      ]
      return isSame(before, after) ? [] : [describeWholeChange(before, after, casePath)]
    })
  }

  return (before, after, path) => {
    seen = new Map()
    const changes = walk(before, after, path)

    if (isSafe(before, after)) return changes.map(({ text }) => ({ breaks: false, text }))
    return changes.some(({ breaks }) => breaks) ? changes : [...changes, describeWholeChange(before, after, path)]
  }
}

function listAlternatives(shape: Shape, types: NamedTypes): Shape[] {
  return listMembers(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    return resolved.kind === 'toJSON' ? listAlternatives(resolved.wire, types) : [resolved]
  })
}

function isNested(shape: Shape): boolean {
  return shape.kind === 'object' || asList(shape) !== undefined
}

export function changeIf(hasChanged: unknown, breaks: boolean, text: string): Change[] {
  return hasChanged ? [{ breaks, text }] : []
}
