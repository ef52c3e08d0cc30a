// This folder builds the arguments that the explorer starts with. A value comes from the JSDoc tags `@example` and
// `@default` if one fits the type, and is otherwise made up from the type and its constraints.
import { isObject } from '../../../contract/codec/checks.ts'
import type { Parameter, Signature } from '../../../contract/contract.ts'
import { toProperty } from '../../../contract/emit/named-arguments.ts'
import { listWireMembers, mayBeAbsent, resolve, takesOneObject, toPairsShape } from '../../../contract/inspect.ts'
import type { Documented, NamedTypes, ObjectShape, Shape, TupleShape } from '../../../contract/shape.ts'
import { readDocumentedValue } from './documented-values.ts'
import { createBigintExample, createNumberExample, createStringExample, exampleDate } from './scalars.ts'

/** After this many values, lists stay as short as they may be, so that a large type gives a readable example. */
const maxOptionalValues = 100
/** After this many values there is no example, because some types have no small value. */
const maxValues = 5000

/** Stands for a file, which the user must choose. It is left out of the example. */
const file = Symbol('file')

/** Returns a function's arguments by name, as JSON. Returns `{}` if the type has no value of a reasonable size. */
export function createExampleArguments(
  signature: Signature,
  docs: Documented,
  types: NamedTypes,
): Record<string, unknown> {
  const { parameters } = signature
  const properties = parameters.map((each) => ({ ...each, ...toProperty(each, types) }))
  const root = takesOneObject(signature, types)
    ? (parameters[0] as Parameter)
    : { shape: { kind: 'object', properties } as const }
  const ancestors = new Set<string>()
  let count = 0

  /** Returns undefined if the shape has no value here, because it would have to contain itself. */
  function create(shape: Shape, name: string): unknown {
    if (++count > maxValues) return undefined

    switch (shape.kind) {
      case 'ref':
        return createNamed(shape.name, name)
      case 'union':
        return createMember(shape.members, name)
      case 'object':
        return createObject(shape)
      case 'tuple':
        return createTuple(shape, name)
      case 'array':
        return createList(shape.items, name, shape.minLength, shape.maxLength)
      case 'set':
        return createList(shape.items, name)
      case 'map':
        return create(toPairsShape(shape), name)
      case 'custom':
      case 'toJSON':
        return create(shape.wire, name)
      case 'string':
        return createStringExample(shape, name)
      case 'number':
        return createNumberExample(shape)
      case 'bigint':
        return createBigintExample(shape)
      case 'literal':
        return shape.value
      default:
        return { ...fixedExamples, unknown: name }[shape.kind]
    }
  }

  function createNamed(typeName: string, name: string): unknown {
    const shape = { kind: 'ref', name: typeName } as const
    const documented = readDocumentedValue({ ...types[typeName], shape }, types)
    if (documented !== undefined || ancestors.has(typeName)) return documented

    ancestors.add(typeName)
    const value = create(types[typeName]?.shape ?? shape, name)
    ancestors.delete(typeName)
    return value
  }

  /** Null says the least about a type, so it is the last choice. */
  function createMember(members: Shape[], name: string): unknown {
    const isEmpty = (member: Shape): number => Number(['null', 'undefined'].includes(resolve(member, types).kind))

    for (const member of members.toSorted((one, other) => isEmpty(one) - isEmpty(other))) {
      const value = create(member, name)
      if (value !== undefined) return value
    }
    return undefined
  }

  function createObject(shape: ObjectShape): unknown {
    const entries: [string, unknown][] = []

    for (const property of shape.properties) {
      const documented = readDocumentedValue(property, types)
      if (mayBeAbsent(property, types) && (documented === undefined || property.deprecated)) continue

      const value = documented === undefined ? create(property.shape, property.name) : documented
      if (value === undefined) return undefined
      if (value !== file) entries.push([property.name, value])
    }

    const [index] = shape.properties.length === 0 && count < maxOptionalValues ? (shape.indexes ?? []) : []
    const [key, value] = index ? [create(index.key, 'key'), create(index.value, 'value')] : []
    if (key !== undefined && value !== undefined && value !== file) entries.push([String(key), value])
    return Object.fromEntries(entries)
  }

  function createTuple({ elements, trailing = [] }: TupleShape, name: string): unknown {
    const shapes = [...elements.filter(({ optional }) => !optional).map(({ shape }) => shape), ...trailing]
    const values = shapes.map((shape) => create(shape, name))
    if (values.includes(undefined)) return undefined
    return values.includes(file) ? file : values
  }

  function createList(items: Shape, name: string, minLength = 0, maxLength = Infinity): unknown {
    const values: unknown[] = []
    const length = Math.max(minLength, Math.min(count < maxOptionalValues ? 1 : 0, maxLength))

    while (values.length < length) {
      const value = create(items, name)
      if (value === file) return file
      if (value === undefined) return minLength > 0 ? undefined : []
      values.push(value)
    }
    return values
  }

  // A rest parameter may be empty, but its example is of more use with a value.
  for (const each of properties) if (each.rest) delete each.optional

  const objects: Shape = { kind: 'union', members: listWireMembers(root.shape, types) }
  const example =
    readDocumentedValue({ ...docs, ...signature, shape: objects }, types) ??
    readDocumentedValue(root, types) ??
    create(root.shape, 'input')
  return isObject(example) ? example : {}
}

const fixedExamples = {
  null: null,
  undefined: null,
  never: undefined,
  response: undefined,
  boolean: true,
  date: exampleDate,
  url: 'https://example.com/',
  bytes: btoa('Hello'),
  file,
}
