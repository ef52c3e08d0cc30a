import type { Node } from 'typescript/ast'
import { all, type Checker, type Type, TypeFlags } from 'typescript/sync'
import type { Asking } from '../type-graph.ts'
import type { Source, Trace } from './trace.ts'

/** The members of a source's type that can reach the place where the value is used. */
export function* readSourceTypes(source: Source, checker: Checker): Asking<readonly Type[]> {
  if (source.isMutation) return [yield* checker.getNeverType.gen()]

  const type = yield* readAwaitedType(source.type ?? (yield* checker.getTypeAtLocation.gen(source.node)), { checker })
  const members = yield* listMembers(type)
  const isMissing = ({ flags }: Type): boolean => (flags & (TypeFlags.Null | TypeFlags.VoidLike)) !== 0

  if (source.isMissing) {
    // The checker knows which falsy values a type has. If it sees only an object, the user has checked for no row.
    const isObject = members.every(({ flags }) => flags & (TypeFlags.Object | TypeFlags.Intersection))
    return isObject ? [yield* checker.getUndefinedType.gen()] : []
  }

  const kept = source.isPresent ? members.filter((member) => !isMissing(member) && !isFalsy(member)) : members
  return source.narrowedAt ? yield* keepAssignable(kept, source.narrowedAt, checker) : kept
}

/** A named union, such as an enum, is opened too: the inferred type mostly has its members already. */
function* listMembers(type: Type): Asking<readonly Type[]> {
  return type.isUnionType() ? yield* type.getTypes.gen() : [type]
}

/** `||` rules these out. After `??` they can be left out as well, since the checker's type still has them. */
function isFalsy(type: Type): boolean {
  return type.isLiteralType() && !type.value
}

function* keepAssignable(types: readonly Type[], use: Node, checker: Checker): Asking<Type[]> {
  const narrowed = yield* readAwaitedType(yield* checker.getTypeAtLocation.gen(use), { checker })
  const fits = yield* all(...types.map((type) => checker.isTypeAssignableTo.gen(type, narrowed)))
  return types.filter((_, index) => fits[index])
}

export function* readAwaitedType(type: Type, { checker }: Pick<Trace, 'checker'>): Asking<Type> {
  return type.flags & TypeFlags.StructuredType ? ((yield* checker.getAwaitedType.gen(type)) ?? type) : type
}
