import type { Plan } from '../client/values.ts'
import { findTag, mayBeAbsent, membersOf, reachable, resolve, whenPresent } from '../contract/inspect.ts'
import type { NamedTypes, Shape } from '../contract/shape.ts'

/** `restore` keeps only the parts of a shape that need work. `test` keeps all, to tell the members of a union apart. */
type Purpose = 'restore' | 'test'

export interface Planner {
  /** What a client must do to a JSON value of this shape. */
  plan(shape: Shape): Plan
  /** The plans of named types, which other plans point to by position. */
  plans: Plan[]
}

const converted = new Set<Shape['kind']>(['date', 'bigint', 'url', 'bytes', 'set', 'map', 'undefined'])

export function createPlanner(types: NamedTypes): Planner {
  const plans: Plan[] = [0]
  const positions = new Map<string, number>()

  function needsWork(shape: Shape): boolean {
    for (const inner of reachable(shape, types)) if (converted.has(inner.kind)) return true
    return false
  }

  function plan(shape: Shape, purpose: Purpose): Plan {
    const known = shape.kind === 'ref' ? positions.get(`${purpose} ${shape.name}`) : undefined
    if (known !== undefined) return known
    if (purpose === 'restore' && !needsWork(shape)) return 0
    const inner = (child: Shape): Plan => plan(child, purpose)

    switch (shape.kind) {
      case 'ref': {
        const position = plans.push(0) - 1
        positions.set(`${purpose} ${shape.name}`, position)
        plans[position] = inner(resolve(shape, types))
        return position
      }
      case 'unknown':
      case 'file':
        return 0
      case 'never':
        return { union: [] }
      case 'null':
        return { is: null }
      case 'literal':
        return { is: shape.value }
      case 'toJSON':
      case 'custom':
        return inner(shape.wire)
      case 'array':
        return { list: inner(shape.items) }
      case 'set':
        return { list: inner(shape.items), into: 'set' }
      case 'map':
        return { list: { list: 0, first: [inner(shape.keys), inner(shape.values)] }, into: 'map' }
      case 'tuple': {
        const first = shape.elements.map((each) => inner(each.optional ? orUndefined(each.shape) : each.shape))
        return {
          list: inner(shape.rest ?? { kind: 'never' }),
          first,
          ...(shape.trailing && { last: shape.trailing.map(inner) }),
        }
      }
      case 'object':
        return objectPlan(shape, purpose)
      case 'union':
        return unionPlan(shape, purpose)
      default:
        return shape.kind
    }
  }

  function objectPlan({ properties, indexes }: Extract<Shape, { kind: 'object' }>, purpose: Purpose): Plan {
    const present = (shape: Shape): Plan => plan(whenPresent(shape, types), purpose)
    const others = indexes && present({ kind: 'union', members: indexes.map(({ value }) => value) })

    const fields = properties.map((property): [string, Plan, 1?] =>
      purpose === 'test' && mayBeAbsent(property, types)
        ? [property.name, present(property.shape), 1]
        : [property.name, present(property.shape)],
    )
    const kept = purpose === 'test' || others ? fields : fields.filter(([, each]) => each)
    return { fields: kept, ...(others !== undefined && { others }) }
  }

  function unionPlan(union: Shape, purpose: Purpose): Plan {
    const members = membersOf(union, types).toSorted((one, other) => rank(one) - rank(other))
    if (members.length === 1) return plan(members[0] as Shape, purpose)
    if (purpose === 'test') return { union: members.map((member) => [plan(member, 'test'), 0]) }

    // A test goes no deeper than it must: the kind of value, else the tag, else the whole member.
    const objects = members.filter((member) => containerOf(member) === 'object')
    const lists = members.filter((member) => containerOf(member) === 'list')
    const tag = findTag(objects, types)

    const tests = (member: Shape): Plan[] => {
      if (objects.length === 1 && objects[0] === member) return [{ fields: [], others: 0 }]
      if (lists.length === 1 && lists[0] === member) return [{ list: 0 }]

      const cases = [...(tag?.cases ?? [])].filter(([, sharing]) => sharing.includes(member))
      if (!tag || cases.length === 0 || cases.some(([, sharing]) => sharing.length > 1)) return [plan(member, 'test')]
      return cases.map(([literal]) => ({ fields: [[tag.name, { is: literal }]], others: 0 }))
    }
    return {
      union: members.flatMap((member) => tests(member).map((test): [Plan, Plan] => [test, plan(member, 'restore')])),
    }
  }

  function containerOf(member: Shape): 'object' | 'list' | undefined {
    const shape = resolve(member, types)
    if ('wire' in shape) return containerOf(shape.wire)
    if (shape.kind === 'object') return 'object'
    return ['array', 'tuple', 'set', 'map'].includes(shape.kind) ? 'list' : undefined
  }

  /** Text in the exact form of a `Date` is taken for one. Other text stays text where the union allows. */
  function rank(member: Shape): number {
    const { kind } = resolve(member, types)
    return ['literal', 'null', 'date', 'string', 'bigint', 'url', 'bytes', 'undefined'].indexOf(kind)
  }

  return { plan: (shape) => plan(shape, 'restore'), plans }
}

function orUndefined(shape: Shape): Shape {
  return { kind: 'union', members: [shape, { kind: 'undefined' }] }
}
