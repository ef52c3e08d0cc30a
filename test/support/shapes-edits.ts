// Small changes to a type, such as one version of an API makes to the last.
import { listChildShapes, mapChildren } from '../../src/contract/inspect.ts'
import * as shapes from './shapes.ts'

const { absent, array, bigint, boolean, bytes, date, literal, nothing, number, object, ref, string, union } = shapes
const integer = { ...number, integer: true }
const record = (key, value) => ({ ...object({}), indexes: [{ key, value }] })

const replacements = [
  ...[string, number, integer, bigint, boolean, date, bytes, nothing, absent, shapes.url, shapes.unknown],
  ...[literal('on'), literal(0), ref('Tree'), object({}), record(string, shapes.unknown)],
]
const neighbours = [nothing, absent, string, number, object({ a: number }), object({ 'only0?': number }), array(date)]

/** Every type that one step makes of this one, at its top. */
function stepsFrom(shape) {
  const without = (key) => Object.fromEntries(Object.entries(shape).filter(([name]) => name !== key))
  const bounded = (keys, values) =>
    keys.flatMap((key) => [without(key), ...values.map((value) => ({ ...shape, [key]: value }))])

  switch (shape.kind) {
    case 'string':
      return [
        ...bounded(['minLength', 'maxLength'], [1, 2, 3, 4]),
        ...bounded(['formats'], [['date-time'], ['date']]),
        ...bounded(['patterns'], [['^a']]),
        without('template'),
      ]
    case 'number':
      return [...bounded(['min', 'max'], [-1, 0, 0.5, 9, 10]), ...bounded(['integer'], [true]), bigint]
    case 'bigint':
      return [...bounded(['min', 'max'], ['0', '10']), string, union(string, integer)]
    case 'date':
      return [string, { ...string, formats: ['date-time'] }, { ...string, formats: ['date'] }]
    case 'array':
    case 'set':
      return [
        ...[0, 1, 2].flatMap((count) =>
          ['minLength', 'maxLength'].map((key) => ({ ...array(shape.items), [key]: count })),
        ),
        { kind: 'set', items: shape.items },
        { ...shapes.tuple(shape.items), rest: shape.items },
      ]
    case 'map':
      return [array(shapes.tuple(shape.keys, shape.values)), array(array(union(shape.keys, shape.values)))]
    case 'tuple':
      return [
        array(union(nothing, ...listChildShapes(shape))),
        array(union(...listChildShapes(shape), string)),
        ...(shape.trailing ? [without('trailing')] : [without('rest'), { ...shape, rest: string }]),
        ...(shape.rest ? [] : [{ ...shape, elements: [...shape.elements, { shape: number, optional: true }] }]),
        { ...shape, elements: shape.elements.slice(0, -1) },
        { ...shape, elements: shape.elements.map((each) => ({ ...each, optional: true })) },
      ]
    case 'object':
      return objectSteps(shape, without('indexes'))
    case 'union':
      return shape.members.flatMap((member, index) => [
        union(...shape.members, ...stepsFrom(member).slice(-1)),
        shape.members.length > 1 ? union(...shape.members.toSpliced(index, 1)) : member,
      ])
    case 'custom':
      return [shape.wire]
    default:
      return replacements
  }
}

function objectSteps(shape, withNoIndex) {
  const having = (properties) => ({ ...shape, properties })
  const free = ['extra', '7', 'only1'].filter((name) => !shape.properties.some((each) => each.name === name))
  const values = union(string, ...listChildShapes(shape))

  return [
    withNoIndex,
    record(string, values),
    record(number, values),
    ...[string, number].map((key) => ({ ...shape, indexes: [{ key, value: values }] })),
    { ...shape, indexes: [...record(string, values).indexes, { key: number, value: string }] },
    ...free.flatMap((name) =>
      [true, undefined].map((optional) => having([...shape.properties, { name, shape: number, optional }])),
    ),
    ...shape.properties.flatMap(({ optional, ...property }, index) => [
      having(shape.properties.toSpliced(index, 1)),
      having(shape.properties.with(index, optional ? property : { ...property, optional: true })),
    ]),
  ]
}

/** Changes one place of `{ shape, types }`. `pick` chooses one item of a list. */
export function edited({ shape, types }, pick) {
  // The keys of a record are text or numbers, and stay so.
  const isKey = (parent, child, step) =>
    parent.kind === 'object' && step === '' && parent.indexes.some(({ key }) => key === child)

  const standsFor = (part, name) =>
    part.kind === 'ref'
      ? part.name === name || standsFor(types[part.name].shape, name)
      : (part.members ?? [part.wire ?? []].flat()).some((member) => standsFor(member, name))

  function edit(part, seen) {
    if (part.kind === 'ref' && !seen.includes(part.name) && pick([true, true, false])) {
      const changed = edit(types[part.name].shape, [...seen, part.name])
      // A type cannot be one of its own members.
      if (!standsFor(changed, part.name)) types = { ...types, [part.name]: { shape: changed } }
      return part
    }

    const places = []
    mapChildren(part, (child, step) => places.push(isKey(part, child, step) ? -1 : places.length))
    const open = places.filter((index) => index >= 0)
    if (open.length > 0 && pick([true, true, false])) {
      const chosen = pick(open)
      let index = 0
      return mapChildren(part, (child) => (index++ === chosen ? edit(child, seen) : child))
    }

    const steps = stepsFrom(part)
    return pick(pick([steps, steps, steps, replacements, neighbours.map((other) => union(part, other))]))
  }

  const changed = edit(shape, [])
  return { shape: changed, types }
}
