import { DeclaredType } from '../../contract/codec/declared-type.ts'
import { splitName } from '../../contract/codec/field-names.ts'
import type { PathKey } from '../../contract/codec/invalid.ts'
import { getItemShapes, isList, listDistinctMembers } from '../../contract/codec/text-shapes.ts'
import { takesOneObject } from '../../contract/inspect.ts'
import type { Literal, NamedTypes, Property, Shape } from '../../contract/shape.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'

/** The type of one field in a function's input, and the position of that field. */
export interface FieldSchema {
  path: string[]
  /** The members of the field's type, without `null` and `undefined`. */
  members: Shape[]
  isOptional: boolean
  isNullable: boolean
  description: string | undefined
  parent: FieldSchema | undefined
  types: NamedTypes
}

/** The placeholder index of the template row, which the browser script copies to add a row. */
export const templateIndex = '_'

/** Returns the schema of the unbound parameters, as one object. A single object parameter is itself the root. */
export function getRootSchema({ overloads, types }: Endpoint, boundCount: number): FieldSchema {
  const { signature } = overloads[0] as Overload
  const parameters = signature.parameters.slice(boundCount)
  const shape: Shape = takesOneObject({ ...signature, parameters }, types)
    ? (parameters[0]?.shape as Shape)
    : { kind: 'object', properties: parameters }
  return { ...createSchema([shape], undefined, types), isOptional: false, isNullable: false, path: [] }
}

export function getChildSchema(parent: FieldSchema, key: string): FieldSchema | undefined {
  const { members, types } = parent
  const objects = members.filter((member) => member.kind === 'object')
  const properties = objects.flatMap((object) => object.properties.filter(({ name }) => name === key))

  const shapes = [
    ...properties.map(({ shape }) => shape),
    ...(properties.length > 0 ? [] : objects.flatMap(({ indexes = [] }) => indexes.map(({ value }) => value))),
    ...(isIndex(key) ? members.filter(isList).flatMap((list) => getItemShapes(list, Number(key) || 0, Infinity)) : []),
  ]
  if (shapes.length === 0) return undefined

  const schema = createSchema(shapes, properties[0], types)
  return {
    ...schema,
    path: [...parent.path, key],
    parent,
    isOptional: schema.isOptional || properties.some(({ optional }) => optional),
  }
}

/** Finds the schema for a field name, such as `rows.0.price`. */
export function findSchema(root: FieldSchema, name: string): FieldSchema | undefined {
  const path = splitName(name, new DeclaredType(root.members, root.types))
  return path.reduce<FieldSchema | undefined>((schema, key) => schema && getChildSchema(schema, key), root)
}

/** Lists the keys of an object or a tuple, in the order of their declaration. */
export function listKeys({ members }: FieldSchema): string[] {
  const keys = members.flatMap((member) => {
    if (member.kind === 'object') return member.properties.map(({ name }) => name)
    if (member.kind === 'tuple') return member.elements.map((_, index) => String(index))
    return []
  })
  return [...new Set(keys)]
}

/** Returns the schema of a list's items, or undefined if the field is not a list. */
export function getItemSchema(schema: FieldSchema): FieldSchema | undefined {
  return hasOnlyKinds(schema, 'array', 'set') ? getChildSchema(schema, '0') : undefined
}

/** Lists every possible value of a field. Returns undefined unless the type has only literals and booleans. */
export function listLiterals(schema: FieldSchema): Literal[] | undefined {
  if (!hasOnlyKinds(schema, 'literal', 'boolean')) return undefined
  return [...new Set(schema.members.flatMap((member) => (member.kind === 'literal' ? [member.value] : [true, false])))]
}

export function hasOnlyKinds({ members }: FieldSchema, ...kinds: Shape['kind'][]): boolean {
  return members.length > 0 && members.every(({ kind }) => kinds.includes(kind))
}

export function isInEveryMember(schema: FieldSchema, key: string): boolean {
  return schema.members.every((member) => {
    if (member.kind === 'object') return member.properties.some(({ name }) => name === key)
    return member.kind === 'tuple' && member.elements.some((_, index) => String(index) === key)
  })
}

export function isInstant({ members }: FieldSchema): boolean {
  return members.some((each) => each.kind === 'date' || (each.kind === 'string' && each.formats?.includes('date-time')))
}

export function isIndex(key: string): boolean {
  return key === templateIndex || /^\d+$/.test(key)
}

/**
 * A control's name hides the `<form>` DOM property of the same name, and scripts need these properties. Such a name is
 * therefore written in brackets.
 */
const formProperties =
  /^(elements|attributes|children|childNodes|parent(Node|Element)|matches|closest|contains|dataset|classList)$/

/** Converts a path to a field name that the text decoder reads, such as `rows.0.price`. */
export function toFieldName(path: PathKey[]): string {
  const texts = path.map(String).map((key, index) => {
    if (key.includes('.') || (index === 0 && formProperties.test(key))) return `[${key}]`
    return index > 0 ? `.${key}` : key
  })
  return texts.join('')
}

/** Whether an empty control means the empty string, and not a missing value. For a nullable field, it means null. */
export function acceptsEmptyString({ members, isNullable }: FieldSchema): boolean {
  if (isNullable) return false
  return members.some(
    (member) =>
      (member.kind === 'literal' && member.value === '') ||
      (member.kind === 'string' && !member.minLength && !member.formats && !member.patterns && !member.template),
  )
}

function createSchema(shapes: Shape[], property: Property | undefined, types: NamedTypes): FieldSchema {
  const all = listDistinctMembers(shapes, types)
  return {
    path: [],
    members: all.filter(({ kind }) => kind !== 'null' && kind !== 'undefined'),
    isOptional: all.some(({ kind }) => kind === 'undefined' || kind === 'unknown'),
    isNullable: all.some(({ kind }) => kind === 'null'),
    description: property?.description,
    parent: undefined,
    types,
  }
}
