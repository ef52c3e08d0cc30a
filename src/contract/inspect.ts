// Functions that answer questions about shapes. Most take `types`, so that they can follow a `ref` to its named type.
import type { Signature } from './contract.ts'
import type { Literal, NamedTypes, ObjectShape, Property, Shape } from './shape.ts'

/** Follows references, and returns the first shape that is not a reference. */
export function resolve(shape: Shape, types: NamedTypes): Exclude<Shape, { kind: 'ref' }> {
  if (shape.kind !== 'ref') return shape

  const named = Object.hasOwn(types, shape.name) ? types[shape.name] : undefined
  if (!named) throw new Error(`The contract refers to a type "${shape.name}" that it does not define.`)
  return resolve(named.shape, types)
}

/**
 * Lists the members of a union, with nested unions flattened. Any other shape is its own only member, and `never` has
 * none. A reference that does not lead to a union stays a reference.
 */
export function listMembers(shape: Shape, types: NamedTypes): Shape[] {
  const resolved = resolve(shape, types)
  if (resolved.kind === 'never') return []
  return resolved.kind === 'union' ? resolved.members.flatMap((member) => listMembers(member, types)) : [shape]
}

/** Lists the members as a caller sees them: references are resolved, and each class is replaced by its wire type. */
export function listWireMembers(shape: Shape, types: NamedTypes): Shape[] {
  // This shortcut matters because the function runs for each name in a query string, and V8's flatMap is slow.
  const only = resolve(shape, types)
  if (only.kind !== 'union' && only.kind !== 'never' && !('wire' in only)) return [only]

  return listMembers(shape, types).flatMap((member) => {
    const resolved = resolve(member, types)
    return 'wire' in resolved ? listWireMembers(resolved.wire, types) : [resolved]
  })
}

/** Creates a union without duplicate members. A single member is returned as it is, and no members give `never`. */
export function createUnion(members: Shape[]): Shape {
  const distinct = [...new Map(members.map((member) => [JSON.stringify(member), member])).values()]
  return distinct.length > 1 ? { kind: 'union', members: distinct } : (distinct[0] ?? { kind: 'never' })
}

/** Whether `null` or `undefined` is a valid value of a shape. */
export function accepts(shape: Shape, kind: 'null' | 'undefined', types: NamedTypes): boolean {
  return listWireMembers(shape, types).some((member) => member.kind === kind || member.kind === 'unknown')
}

/** Whether a property or parameter may be omitted. On the wire, `x: T | undefined` and `x?: T` are the same. */
export function mayBeAbsent(slot: { shape: Shape; optional?: true }, types: NamedTypes): boolean {
  return slot.optional === true || accepts(slot.shape, 'undefined', types)
}

/** Removes `undefined` from a shape, which gives the type of a property that is present. */
export function excludeUndefined(shape: Shape, types: NamedTypes): Shape {
  const members = listMembers(shape, types)
  const present = members.filter((member) => resolve(member, types).kind !== 'undefined')
  return present.length === members.length ? shape : createUnion(present)
}

/**
 * Whether the function's only parameter is an object, called a lone object. A JSON object that a caller sends is then
 * the argument itself, and not a set of named arguments.
 */
export function takesOneObject({ parameters }: Signature, types: NamedTypes): boolean {
  const [only] = parameters
  if (!only || only.rest || parameters.length > 1) return false

  const members = listWireMembers(only.shape, types).filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
  return members.length > 0 && members.every(({ kind }) => kind === 'object')
}

/**
 * Whether a mutation's lone object must be sent, even if all its fields are optional. That is so for a record, and for
 * the input of PUT and PATCH, because these are data and not options. Reading missing data as `{}` could erase what is
 * stored.
 */
export function requiresBody(
  parameter: { shape: Shape; optional?: true },
  method: string | undefined,
  types: NamedTypes,
): boolean {
  if (mayBeAbsent(parameter, types)) return false

  const isUpdate = method === 'PUT' || method === 'PATCH'
  return listWireMembers(parameter.shape, types).some(
    (each) => each.kind === 'object' && (each.indexes?.length || (isUpdate && each.properties.length > 0)),
  )
}

/** Whether a function's input can contain a file, at any depth. */
export function takesFile(signatures: Signature[], types: NamedTypes): boolean {
  const seen = new Set<string>()
  const shapes = signatures.flatMap(({ parameters }) =>
    parameters.flatMap(({ shape }) => [...walkShapes(shape, types, seen)]),
  )
  return shapes.some(({ kind }) => kind === 'file')
}

/** Whether a function can return a `File` or a `Response`, which is sent as the HTTP response itself. */
export function canReturnFile(signatures: Signature[], types: NamedTypes): boolean {
  return signatures.some(({ result }) =>
    listWireMembers(result, types).some(({ kind }) => kind === 'file' || kind === 'response'),
  )
}

export function listProperties(shape: Shape, types: NamedTypes): Property[] {
  const resolved = resolve(shape, types)
  return resolved.kind === 'object' ? resolved.properties : []
}

/** Whether a shape is a string with no constraints. */
export function isPlainString(shape: Shape): boolean {
  return shape.kind === 'string' && Object.keys(shape).length === 1
}

/**
 * Lists the index signatures in order of precedence. As in TypeScript, `[key: string]` applies only to the keys that no
 * other signature matches.
 */
export function listIndexSignatures({ indexes = [] }: ObjectShape, types: NamedTypes): { key: Shape; value: Shape }[] {
  const rank = (key: Shape): number => Number(isPlainString(resolve(key, types)))
  return indexes.toSorted((one, other) => rank(one.key) - rank(other.key))
}

/** Lists the values of a shape that consists only of literals. Returns undefined for any other shape. */
export function listLiterals(shape: Shape, types: NamedTypes): Literal[] | undefined {
  const members = listMembers(shape, types).map((member) => resolve(member, types))
  const values = members.flatMap((member) => (member.kind === 'literal' ? [member.value] : []))
  return values.length > 0 && values.length === members.length ? values : undefined
}

export interface UnionTag {
  name: string
  /** For each value of the tag, the members that can have that value. */
  cases: Map<Literal, Shape[]>
}

/**
 * Finds the discriminant of a union: the required literal property, shared by all members, that best tells them apart.
 */
export function findTag(members: Shape[], types: NamedTypes): UnionTag | undefined {
  let best: UnionTag | undefined
  let bestGroupSize = members.length

  for (const { name } of members[0] ? listProperties(members[0], types) : []) {
    const cases = groupByTagValue(name, members, types)
    const groupSize = cases ? Math.max(...[...cases.values()].map((sharing) => sharing.length)) : bestGroupSize
    if (cases && groupSize < bestGroupSize) [best, bestGroupSize] = [{ name, cases }, groupSize]
  }
  return best
}

function groupByTagValue(name: string, members: Shape[], types: NamedTypes): UnionTag['cases'] | undefined {
  const cases: UnionTag['cases'] = new Map()

  for (const member of members) {
    const property = listProperties(member, types).find((candidate) => candidate.name === name)
    const values = property && !property.optional ? listLiterals(property.shape, types) : undefined
    if (!values) return undefined
    for (const value of values) cases.set(value, [...(cases.get(value) ?? []), member])
  }
  return cases
}

/** Lists the shapes directly inside a shape. A reference has none. */
export function listChildShapes(shape: Shape): Shape[] {
  // Most shapes are plain objects, and `mapChildren` would copy each of their properties.
  if (shape.kind === 'object' && !shape.indexes) return shape.properties.map((property) => property.shape)
  const children: Shape[] = []
  mapChildren(shape, (child) => {
    children.push(child)
    return child
  })
  return children
}

/** Copies a shape, and replaces each direct child. `step` is the path segment of the child, such as `.name` or `[]`. */
export function mapChildren(shape: Shape, replace: (child: Shape, step: string) => Shape): Shape {
  switch (shape.kind) {
    case 'array':
    case 'set':
      return { ...shape, items: replace(shape.items, '[]') }
    case 'map':
      return { ...shape, keys: replace(shape.keys, '[key]'), values: replace(shape.values, '[value]') }
    case 'union':
      return { ...shape, members: shape.members.map((member) => replace(member, '')) }
    case 'toJSON':
    case 'custom':
      return { ...shape, wire: replace(shape.wire, shape.kind === 'toJSON' ? '.toJSON()' : '') }
    case 'tuple':
      return {
        ...shape,
        elements: shape.elements.map((element, index) => ({ ...element, shape: replace(element.shape, `[${index}]`) })),
        ...(shape.rest && { rest: replace(shape.rest, '[]') }),
        ...(shape.trailing && { trailing: shape.trailing.map((element) => replace(element, '[]')) }),
      }
    case 'object':
      return {
        ...shape,
        properties: shape.properties.map((each) => ({ ...each, shape: replace(each.shape, `.${each.name}`) })),
        ...(shape.indexes && {
          indexes: shape.indexes.map(({ key, value }) => ({ key: replace(key, ''), value: replace(value, '[key]') })),
        }),
      }
    default:
      return shape
  }
}

/** Yields `shape` and every shape inside it, at any depth. Each named type is visited once. */
export function* walkShapes(shape: Shape, types: NamedTypes, seen: Set<string> = new Set()): Generator<Shape> {
  const pending = [shape]

  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'ref') {
      if (seen.has(next.name)) continue
      seen.add(next.name)
    }
    const resolved = resolve(next, types)
    yield resolved
    pending.push(...listChildShapes(resolved))
  }
}

/** Returns the wire shape of a Map, which is an array of key and value pairs. */
export function toPairsShape(map: { keys: Shape; values: Shape }): Shape {
  return { kind: 'array', items: { kind: 'tuple', elements: [{ shape: map.keys }, { shape: map.values }] } }
}
