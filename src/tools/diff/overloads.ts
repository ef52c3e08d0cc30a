import type { Signature } from '../../contract/contract.ts'
import { listWireMembers, mayBeAbsent } from '../../contract/inspect.ts'
import type { NamedTypes, Shape } from '../../contract/shape.ts'

const jsonKinds: Partial<Record<Shape['kind'], string[]>> = {
  undefined: ['null'],
  bigint: ['string', 'number'],
  date: ['string'],
  url: ['string'],
  bytes: ['string'],
  tuple: ['array'],
  set: ['array'],
  map: ['array'],
}

/** Whether one list of arguments could match both signatures. Returns false only when they clearly cannot overlap. */
export function signaturesMayOverlap(
  one: Signature,
  oneTypes: NamedTypes,
  other: Signature,
  otherTypes: NamedTypes,
): boolean {
  const length = Math.max(one.parameters.length, other.parameters.length)

  for (let index = 0; index < length; index++) {
    const [first, second] = [one.parameters[index], other.parameters[index]]
    if (first?.rest || second?.rest) return true

    const mayBothBeAbsent = (!first || mayBeAbsent(first, oneTypes)) && (!second || mayBeAbsent(second, otherTypes))
    if (!mayBothBeAbsent && !(first && second && mayOverlap(first.shape, second.shape, 0))) return false
  }
  return true

  /** Compares only the direct fields of objects. That is enough for a discriminant, and it ends on recursive types. */
  function mayOverlap(first: Shape, second: Shape, depth: number): boolean {
    return listWireMembers(first, oneTypes).some((left) =>
      listWireMembers(second, otherTypes).some((right) => {
        if (left.kind === 'unknown' || right.kind === 'unknown') return true
        if (left.kind === 'literal' && right.kind === 'literal') return left.value === right.value
        if (left.kind !== 'object' || right.kind !== 'object' || depth > 0)
          return listJsonKinds(left).some((kind) => listJsonKinds(right).includes(kind))

        return right.properties.every((wanted) => {
          const sent = left.properties.find(({ name }) => name === wanted.name)
          if (mayBeAbsent(wanted, otherTypes)) return true
          return sent ? mayOverlap(sent.shape, wanted.shape, 1) : left.indexes !== undefined
        })
      }),
    )
  }
}

function listJsonKinds(shape: Shape): string[] {
  return shape.kind === 'literal' ? [typeof shape.value] : (jsonKinds[shape.kind] ?? [shape.kind])
}
