import type { Contract } from '../../index.ts'

export type Types = Contract['types']
export type Shape = Types[string]['shape']
export type ShapeOf<Kind extends Shape['kind']> = Extract<Shape, { kind: Kind }>
export type ApiFunction = Contract['functions'][number]
export type Signature = ApiFunction['signatures'][number]
export type Property = ShapeOf<'object'>['properties'][number]

/** The alternatives of a shape as they travel, with references, unions and classes opened. */
export function membersOf(shape: Shape, types: Types): Shape[] {
  if (shape.kind === 'ref') return membersOf((types[shape.name] as Types[string]).shape, types)
  if (shape.kind === 'union') return shape.members.flatMap((member) => membersOf(member, types))
  if (shape.kind === 'never') return []
  return 'wire' in shape ? membersOf(shape.wire, types) : [shape]
}

/** The alternatives other than `null` and `undefined`. */
export function valuesOf(shape: Shape, types: Types): Shape[] {
  return membersOf(shape, types).filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
}

export function mayBeAbsent({ shape, optional }: Pick<Property, 'shape' | 'optional'>, types: Types): boolean {
  return optional === true || membersOf(shape, types).some(({ kind }) => kind === 'undefined' || kind === 'unknown')
}

/** The parameters as the fields of one object. */
export function asProperties({ parameters }: Signature): Property[] {
  return parameters.map(({ rest, ...parameter }) => (rest ? { ...parameter, optional: true } : parameter))
}

/** The only parameter, unless it is a rest. */
export function loneParameterOf({ parameters }: Signature): Signature['parameters'][number] | undefined {
  return parameters.length === 1 && !parameters[0]?.rest ? parameters[0] : undefined
}

export function givesFile({ signatures }: ApiFunction, types: Types): boolean {
  return signatures.some(({ result }) =>
    membersOf(result, types).some(({ kind }) => kind === 'file' || kind === 'response'),
  )
}
