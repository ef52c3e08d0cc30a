import { all, type Type, TypeFlags } from 'typescript/sync'
import type { Property, Shape } from '../../contract/shape.ts'
import { createFatalForm } from './constraints.ts'
import { isMethod } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { readResultFields } from './read-fields.ts'
import type { TypeForm, TypeLink, TypeReadContext } from './type-graph.ts'

/**
 * Returns the form of a collection such as `A[] & B[]`, whose items are both an `A` and a `B`. `bases` are the members
 * of the intersection that are built-in types, and `form` was read from one of those members.
 */
export function* intersectItems(
  form: TypeForm,
  intersection: Type,
  bases: Type[],
  context: TypeReadContext,
): CheckerQuery<TypeForm> {
  const { checker, link } = context

  if (form.kind === 'array') {
    const items = yield* intersection.getNumberIndexType.gen()
    return items ? { ...form, items: link(items) } : form
  }
  if (bases.length < 2 || (form.kind !== 'tuple' && form.kind !== 'set' && form.kind !== 'map')) return form

  const lists = yield* all(
    ...bases.flatMap((base) => (base.isTypeReference() ? [checker.getTypeArguments.gen(base)] : [])),
  )
  const linkAt = (index: number): Shape =>
    linkIntersection(
      lists.flatMap((types) => types[Math.min(index, types.length - 1)] ?? []),
      context,
    )
  if (form.kind === 'set') return { ...form, items: linkAt(0) }
  if (form.kind === 'map') return { ...form, keys: linkAt(0), values: linkAt(1) }

  const { length } = form.elements
  return {
    ...form,
    elements: form.elements.map((element, index) => ({ ...element, shape: linkAt(index) })),
    ...(form.rest && { rest: linkAt(length) }),
    ...(form.trailing && { trailing: form.trailing.map((_, index) => linkAt(length + 1 + index)) }),
  }
}

/** The checker's API cannot intersect two types, so the intersection gets its own node in the graph. */
function linkIntersection(operands: Type[], { link }: TypeReadContext): TypeLink {
  const known = operands.filter(({ flags }) => !(flags & TypeFlags.AnyOrUnknown))
  const [first = operands[0] as Type, ...others] = new Map(known.map((type) => [type.id, type])).values()
  if (others.length === 0) return link(first)

  const name = `& ${others.map(({ id }) => id).join(' & ')}`
  return link(first, undefined, { name, read: (context) => readIntersection([first, ...others], context) })
}

function* readIntersection(types: Type[], context: TypeReadContext): CheckerQuery<TypeForm> {
  const { checker, link } = context
  const lists = yield* all(...types.map((type) => type.getProperties.gen()))

  if (types.every((type) => type.isObjectType() || type.isIntersectionType()) && !lists.flat().some(isMethod)) {
    const indexes = (yield* all(...types.map((type) => type.getIndexInfos.gen()))).flat()
    const shape = yield* readResultFields(
      { type: context.node.type, symbol: undefined, members: lists.flat(), indexes },
      context,
    )
    const properties = new Map<string, Property>()

    for (const property of shape.properties) {
      const found = yield* all(...types.map((type) => checker.getTypeOfPropertyOfType.gen(type, property.name)))
      const joined = linkIntersection(
        found.filter((type) => type !== undefined),
        context,
      )
      if (!properties.has(property.name) || !property.optional)
        properties.set(property.name, { ...property, shape: joined })
    }
    return { ...shape, properties: [...properties.values()] }
  }

  for (const type of types) {
    const fits = yield* all(...types.map((other) => checker.isTypeAssignableTo.gen(type, other)))
    if (fits.every(Boolean)) return { kind: 'union', members: [link(type)] }
  }
  return createFatalForm(
    'an item in an intersection of two collections whose item types differ',
    'Write one collection of the intersection, as in Set<A & B>.',
  )
}
