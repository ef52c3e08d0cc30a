// A plan is compact data that tells the generated client how to restore a JSON result to its declared type, for example
// which strings become Dates. The client runs plans, so it needs no generated decoders.
import type { Plan } from '../../client/values.ts'
import {
  accepts,
  createUnion,
  excludeUndefined,
  findTag,
  listMembers,
  mayBeAbsent,
  resolve,
  walkShapes,
} from '../inspect.ts'
import type { NamedTypes, Shape } from '../shape.ts'

/**
 * A `restore` plan has only the parts of a shape that need conversion. A `test` plan has all the parts, so that the
 * client can tell the members of a union apart.
 */
type PlanPurpose = 'restore' | 'test'

export interface Planner {
  /** Returns the plan that restores a JSON value of this shape. */
  plan(shape: Shape): Plan
  /** The plans of named types. Other plans refer to them by index. */
  plans: Plan[]
}

const convertedKinds = new Set<Shape['kind']>(['date', 'bigint', 'url', 'bytes', 'set', 'map', 'undefined'])

export function createPlanner(types: NamedTypes): Planner {
  const plans: Plan[] = [0]
  const positions = new Map<string, number>()

  function needsConversion(shape: Shape): boolean {
    for (const inner of walkShapes(shape, types)) if (convertedKinds.has(inner.kind)) return true
    return false
  }

  function plan(shape: Shape, purpose: PlanPurpose): Plan {
    const known = shape.kind === 'ref' ? positions.get(`${purpose} ${shape.name}`) : undefined
    if (known !== undefined) return known
    if (purpose === 'restore' && !needsConversion(shape)) return 0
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
      case 'response':
        return 0
      case 'never':
        return { union: [] }
      case 'undefined':
        return purpose === 'test' ? { is: null } : { optional: 0 }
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
        const first = shape.elements.map((each) => inner(each.optional ? allowUndefined(each.shape) : each.shape))
        const least = shape.elements.filter((each) => !each.optional).length + (shape.trailing?.length ?? 0)
        return {
          ...(purpose === 'test' && { least }),
          list: inner(shape.rest ?? { kind: 'never' }),
          first,
          ...(shape.trailing && { last: shape.trailing.map(inner) }),
        }
      }
      case 'object':
        return planObject(shape, purpose)
      case 'union':
        return planUnion(shape, purpose)
      default:
        return shape.kind
    }
  }

  function planObject({ properties, indexes }: Extract<Shape, { kind: 'object' }>, purpose: PlanPurpose): Plan {
    const planPresent = (shape: Shape): Plan => plan(excludeUndefined(shape, types), purpose)
    const others = indexes && planPresent({ kind: 'union', members: indexes.map(({ value }) => value) })

    const fields = properties.map((property): [string, Plan, 1?] =>
      purpose === 'test' && mayBeAbsent(property, types)
        ? [property.name, planPresent(property.shape), 1]
        : [property.name, planPresent(property.shape)],
    )
    const kept = purpose === 'test' || others ? fields : fields.filter(([, each]) => each)
    return { fields: kept, ...(others !== undefined && { others }) }
  }

  function planUnion(union: Shape, purpose: PlanPurpose): Plan {
    const members = listAlternatives(union).toSorted((one, other) => rankMember(one) - rankMember(other))
    if (members.length === 1) return plan(members[0] as Shape, purpose)
    if (purpose === 'test') return { union: members.map((member) => [plan(member, 'test'), 0]) }

    const present = members.filter((member) => getKind(member) !== 'undefined')
    if (present.length < members.length) {
      const rest = plan(createUnion(present), purpose)
      return present.some((member) => accepts(member, 'null', types)) ? rest : { optional: rest }
    }

    // A plan ignores a value of another JSON type. So if only one member needs conversion, and no other member has its
    // JSON type, no test is needed.
    const [only, ...more] = members.filter(needsConversion)
    if (only && more.length === 0 && members.every((each) => each === only || !sharesJsonType(each, only))) {
      return plan(only, purpose)
    }

    // Each member gets the cheapest test that identifies it: its JSON type, or else its tag, or else its whole shape.
    const objects = members.filter((member) => getJsonType(member) === 'object')
    const lists = members.filter((member) => getJsonType(member) === 'list')
    const tag = findTag(objects, types)

    const createTests = (member: Shape): Plan[] => {
      if (objects.length === 1 && objects[0] === member) return [{ fields: [], others: 0 }]
      if (lists.length === 1 && lists[0] === member) return [{ list: 0 }]

      const cases = [...(tag?.cases ?? [])].filter(([, sharing]) => sharing.includes(member))
      if (!tag || cases.length === 0 || cases.some(([, sharing]) => sharing.length > 1)) return [plan(member, 'test')]
      return cases.map(([literal]) => ({ fields: [[tag.name, { is: literal }]], others: 0 }))
    }
    return {
      union: members.flatMap((member) =>
        createTests(member).map((test): [Plan, Plan] => [test, plan(member, 'restore')]),
      ),
    }
  }

  /** Lists the members of a union, with each class replaced by the members of its wire type. */
  function listAlternatives(union: Shape): Shape[] {
    return listMembers(union, types).flatMap((member) => {
      const shape = resolve(member, types)
      return 'wire' in shape ? listAlternatives(shape.wire) : [member]
    })
  }

  function getKind(member: Shape): Shape['kind'] {
    return resolve(member, types).kind
  }

  /** Returns the JSON type of a member. Returns undefined for a number, a boolean or null, which no plan changes. */
  function getJsonType(member: Shape): 'object' | 'list' | 'text' | 'unknown' | undefined {
    const shape = resolve(member, types)
    if (shape.kind === 'object' || shape.kind === 'unknown') return shape.kind
    if (shape.kind === 'literal') return typeof shape.value === 'string' ? 'text' : undefined
    if (['array', 'tuple', 'set', 'map'].includes(shape.kind)) return 'list'
    return ['string', 'date', 'bigint', 'url', 'bytes'].includes(shape.kind) ? 'text' : undefined
  }

  function sharesJsonType(one: Shape, other: Shape): boolean {
    return getJsonType(one) === 'unknown' || getJsonType(one) === getJsonType(other)
  }

  /**
   * Orders the members that a string could match. A string in the exact format of a Date becomes a Date. Any other
   * string stays a string if the union allows it. A bigint comes before a string with a format, such as a UUID.
   */
  function rankMember(member: Shape): number {
    const shape = resolve(member, types)
    const kind = shape.kind === 'string' && (shape.formats || shape.template) ? 'formed' : shape.kind
    return ['literal', 'null', 'date', 'string', 'bigint', 'formed', 'url', 'bytes'].indexOf(kind)
  }

  return { plan: (shape) => plan(shape, 'restore'), plans }
}

function allowUndefined(shape: Shape): Shape {
  return { kind: 'union', members: [shape, { kind: 'undefined' }] }
}
