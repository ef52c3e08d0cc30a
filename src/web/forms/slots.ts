import { DeclaredType } from '../../contract/codec/declared-type.ts'
import { splitName } from '../../contract/codec/field-names.ts'
import type { PathKey } from '../../contract/codec/invalid.ts'
import { isList, itemShapes } from '../../contract/codec/text.ts'
import { accepts, mayBeAbsent, takesOneObject, wireMembersOf } from '../../contract/inspect.ts'
import type { Literal, NamedTypes, Property, Shape } from '../../contract/shape.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'

/** One place in a function's input, as a form sees it. */
export interface FieldSchema {
  path: string[]
  /** What it can be, besides nothing. */
  members: Shape[]
  isOptional: boolean
  isNullable: boolean
  description: string | undefined
  parent: FieldSchema | undefined
  types: NamedTypes
}

/** Stands for the index in the row that a script copies. */
export const templateIndex = '_'

/** The arguments after the bound ones, as one object. A lone object is that object. */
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
    ...(isIndex(key) ? members.filter(isList).flatMap((list) => itemShapes(list, Number(key) || 0, Infinity)) : []),
  ]
  if (shapes.length === 0) return undefined

  const schema = createSchema(shapes, properties[0], types)
  return {
    ...schema,
    path: [...parent.path, key],
    parent,
    isOptional: schema.isOptional || properties.some((each) => mayBeAbsent(each, types)),
  }
}

export function findSchema(root: FieldSchema, name: string): FieldSchema | undefined {
  const path = splitName(name, new DeclaredType(root.members, root.types))
  return path.reduce<FieldSchema | undefined>((schema, key) => schema && getChildSchema(schema, key), root)
}

/** The keys of an object or of a tuple, in the order they were declared. */
export function listKeys({ members }: FieldSchema): string[] {
  const keys = members.flatMap((member) =>
    member.kind === 'object'
      ? member.properties.map(({ name }) => name)
      : member.kind === 'tuple'
        ? member.elements.map((_, index) => String(index))
        : [],
  )
  return [...new Set(keys)]
}

/** The slot of each item, if it is a list. */
export function getItemSchema(schema: FieldSchema): FieldSchema | undefined {
  return hasOnlyKinds(schema, 'array', 'set') ? getChildSchema(schema, '0') : undefined
}

/** Every value that it can have, if they can be listed. */
export function listLiterals(schema: FieldSchema): Literal[] | undefined {
  if (!hasOnlyKinds(schema, 'literal', 'boolean')) return undefined
  return [...new Set(schema.members.flatMap((member) => (member.kind === 'literal' ? [member.value] : [true, false])))]
}

export function hasOnlyKinds({ members }: FieldSchema, ...kinds: Shape['kind'][]): boolean {
  return members.length > 0 && members.every(({ kind }) => kinds.includes(kind))
}

export function isInEveryMember(schema: FieldSchema, key: string): boolean {
  return schema.members.every((member) => listKeys({ ...schema, members: [member] }).includes(key))
}

export function isInstant({ members }: FieldSchema): boolean {
  return members.some((each) => each.kind === 'date' || (each.kind === 'string' && each.formats?.includes('date-time')))
}

export function isIndex(key: string): boolean {
  return key === templateIndex || /^\d+$/.test(key)
}

/** A form's controls win over its own properties of the same name, and scripts need these. In brackets, a name hides none. */
const formProperties =
  /^(elements|attributes|children|childNodes|parent(Node|Element)|matches|closest|contains|dataset|classList)$/

/** As the text decoder reads it: `rows.0.price`. */
export function toFieldName(path: PathKey[]): string {
  const texts = path.map(String).map((key, index) => {
    if (key.includes('.') || (index === 0 && formProperties.test(key))) return `[${key}]`
    return index > 0 ? `.${key}` : key
  })
  return texts.join('')
}

/** Text that may be empty, so that a blank is a value and not the lack of one. Null is shown as a blank too, and wins. */
export function acceptsEmptyString({ members, isNullable }: FieldSchema): boolean {
  if (isNullable) return false
  return members.some(
    (member) =>
      (member.kind === 'literal' && member.value === '') ||
      (member.kind === 'string' && !member.minLength && !member.formats && !member.patterns && !member.template),
  )
}

function createSchema(shapes: Shape[], property: Property | undefined, types: NamedTypes): FieldSchema {
  const all = [...new Set(shapes.flatMap((shape) => wireMembersOf(shape, types)))]
  return {
    path: [],
    members: all.filter(({ kind }) => kind !== 'null' && kind !== 'undefined'),
    isOptional: shapes.some((shape) => accepts(shape, 'undefined', types)),
    isNullable: all.some(({ kind }) => kind === 'null'),
    description: property?.description,
    parent: undefined,
    types,
  }
}
