import type { Contract } from '../../index.ts'

export type ContractTypes = Contract['types']
export type Shape = ContractTypes[string]['shape']
export type ShapeByKind<Kind extends Shape['kind']> = Extract<Shape, { kind: Kind }>
export type ApiFunction = Contract['functions'][number]
export type Signature = ApiFunction['signatures'][number]
export type Property = ShapeByKind<'object'>['properties'][number]

/** Lists the members of a shape as it is sent: references are resolved, unions flattened, and wire types unwrapped. */
export function listMembers(shape: Shape, types: ContractTypes): Shape[] {
  if (shape.kind === 'ref') return listMembers((types[shape.name] as ContractTypes[string]).shape, types)
  if (shape.kind === 'union') return shape.members.flatMap((member) => listMembers(member, types))
  if (shape.kind === 'never') return []
  return 'wire' in shape ? listMembers(shape.wire, types) : [shape]
}

/** Lists the members other than `null` and `undefined`. */
export function listNonNullMembers(shape: Shape, types: ContractTypes): Shape[] {
  return listMembers(shape, types).filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
}

export function mayBeAbsent({ shape, optional }: Pick<Property, 'shape' | 'optional'>, types: ContractTypes): boolean {
  return optional === true || listMembers(shape, types).some(({ kind }) => kind === 'undefined' || kind === 'unknown')
}

/** Converts a signature's parameters to the properties of one object. */
export function toProperties({ parameters }: Signature): Property[] {
  return parameters.map(({ rest, ...parameter }) => (rest ? { ...parameter, optional: true } : parameter))
}

/** Returns the parameter of a signature that has exactly one, unless it is a rest parameter. */
export function getOnlyParameter({ parameters }: Signature): Signature['parameters'][number] | undefined {
  return parameters.length === 1 && !parameters[0]?.rest ? parameters[0] : undefined
}

export function returnsFile({ signatures }: ApiFunction, types: ContractTypes): boolean {
  return signatures.some(({ result }) =>
    listMembers(result, types).some(({ kind }) => kind === 'file' || kind === 'response'),
  )
}
