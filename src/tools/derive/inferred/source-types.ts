import type { Node } from 'typescript/ast'
import { all, type Checker, type Type, TypeFlags } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import type { TraceContext, ValueSource } from './trace.ts'

/** Returns the members of a source's type that are still possible where the value is used. */
export function* readSourceTypes(source: ValueSource, checker: Checker): CheckerQuery<readonly Type[]> {
  if (source.isMutation) return [yield* checker.getNeverType.gen()]

  const type = yield* readAwaitedType(source.type ?? (yield* checker.getTypeAtLocation.gen(source.node)), { checker })
  const members = yield* listMembers(type)
  const isNullish = ({ flags }: Type): boolean => (flags & (TypeFlags.Null | TypeFlags.VoidLike)) !== 0

  if (source.isNullish) {
    // The checker's type already has the falsy values. If that type is only an object, the user is checking for a
    // missing row.
    const isObject = members.every(({ flags }) => flags & (TypeFlags.Object | TypeFlags.Intersection))
    return isObject ? [yield* checker.getUndefinedType.gen()] : []
  }

  const remaining = source.isNonNullish ? members.filter((member) => !isNullish(member) && !isFalsy(member)) : members
  return source.narrowedAt ? yield* filterAssignable(remaining, source.narrowedAt, checker) : remaining
}

/** A named union, such as an enum, is flattened too, because the inferred type usually has its members already. */
function* listMembers(type: Type): CheckerQuery<readonly Type[]> {
  return type.isUnionType() ? yield* type.getTypes.gen() : [type]
}

/** `||` excludes falsy literals. After `??` they can be skipped as well, because the checker's type still has them. */
function isFalsy(type: Type): boolean {
  return type.isLiteralType() && !type.value
}

function* filterAssignable(types: readonly Type[], use: Node, checker: Checker): CheckerQuery<Type[]> {
  const narrowed = yield* readAwaitedType(yield* checker.getTypeAtLocation.gen(use), { checker })
  const fits = yield* all(...types.map((type) => checker.isTypeAssignableTo.gen(type, narrowed)))
  return types.filter((_, index) => fits[index])
}

export function* readAwaitedType(type: Type, { checker }: Pick<TraceContext, 'checker'>): CheckerQuery<Type> {
  return type.flags & TypeFlags.StructuredType ? ((yield* checker.getAwaitedType.gen(type)) ?? type) : type
}
