// Random types, each with its values. A union's members differ on the wire, so that a round trip has one answer.
import fc from 'fast-check'
import {
  absent,
  array,
  Box,
  bigint,
  boolean,
  bytes,
  date,
  literal,
  nothing,
  number,
  object,
  ref,
  string,
  union,
  unknown,
  url,
} from './shapes.ts'

const awkward = [
  'a',
  'b',
  '__proto__',
  'constructor',
  'toString',
  'toJSON',
  'length',
  '"',
  "'",
  '\\',
  '`${',
  'a.b',
  'a b',
  '0',
  '\u2028',
  '',
]
const texts = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 4 }),
  fc.constantFrom(...awkward, '\ud800', '\n', 'null', '12', '[1]', '2026-12-25T09:30:00.000Z'),
)
const dates = fc.date({
  min: new Date('0000-01-01T00:00:00Z'),
  max: new Date('9999-12-31T23:59:59.999Z'),
  noInvalidDate: true,
})

/** `form` is what JSON makes of the type. */
const leaf = (form, shape, values) => ({ form, shape, values: () => values })
const constant = (value) => leaf(typeof value, literal(value), fc.constant(value))
const nullType = leaf('null', nothing, fc.constant(null))
const leaves = [
  leaf('string', string, texts),
  leaf('string', { ...string, minLength: 2, maxLength: 3 }, fc.constantFrom('ab', 'abc', '😀😀😀')),
  leaf('string', { ...string, patterns: ['^a', 'z$'] }, fc.constantFrom('az', 'a-z')),
  leaf('string', { ...string, formats: ['email'] }, fc.constant('a@example.com')),
  leaf('string', { ...string, formats: ['date'] }, fc.constant('2024-02-29')),
  leaf(
    'string',
    { ...string, template: { texts: ['(', '.', ''], holes: ['string', 'number'] } },
    fc.constantFrom('(a.1', '(.1.5'),
  ),
  leaf('string', date, dates),
  leaf('string', bigint, fc.bigInt()),
  leaf(
    'string',
    url,
    fc.constantFrom('https://example.com/a?b#c', 'mailto:a@example.com').map((text) => new URL(text)),
  ),
  leaf('string', bytes, fc.uint8Array({ maxLength: 5 })),
  leaf('string', union(literal('on'), literal('"')), fc.constantFrom('on', '"')),
  leaf(
    'number',
    number,
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  ),
  leaf('number', { ...number, integer: true, min: 0, max: 9 }, fc.integer({ min: 0, max: 9 })),
  leaf('boolean', boolean, fc.boolean()),
  constant(''),
  constant(0),
  constant(false),
  nullType,
]

export const types = {
  Tree: { shape: object({ at: date, 'children?': array(ref('Tree')) }) },
  Chain: {
    shape: union(object({ next: ref('Chain'), at: date }), object({ next: ref('Chain'), id: bigint }), nothing),
  },
}
const recursive = fc.letrec((tie) => ({
  tree: fc
    .oneof(
      { maxDepth: 2 },
      fc.record({ at: dates }),
      fc.record({ at: dates, children: fc.array(tie('tree'), { minLength: 1, maxLength: 2 }) }),
    )
    .map((each) => ({ ...each })),
  chain: fc
    .oneof(
      { maxDepth: 4 },
      fc.constant(null),
      fc.record({ next: tie('chain'), at: dates }),
      fc.record({ next: tie('chain'), id: fc.bigInt() }),
    )
    .map((each) => each && { ...each }),
}))

/**
 * Gives `{ shape, types, value, wireValue }`: a value as the server has it, and as a client has it.
 * With `asText`, only what names and text can spell; `without` lists keys, and features, to leave out.
 */
export function randomCases({ asText = false, without = [] } = {}) {
  const keys = fc.constantFrom(...awkward.filter((key) => !without.includes(key) && !(asText && key === '')))
  const sizes = { minLength: asText ? 1 : 0, maxLength: 3 }

  function typeOf(depth) {
    const simple = fc.constantFrom(...leaves)
    if (depth === 0) return simple

    const inner = typeOf(depth - 1)
    const fields = fc.uniqueArray(fc.tuple(keys, inner, fc.boolean()), { ...sizes, selector: ([name]) => name })
    const objects = fields.map((list) =>
      list.map(([name, type, optional], index) => [name, type, optional && !(asText && index === 0)]),
    )
    const members = fc.array(objects, { minLength: 2, maxLength: 3 })
    const plain = inner.filter(({ form }) => form !== 'mixed' && form !== 'null')

    return fc.oneof(
      simple,
      fc.constantFrom(leaf('object', ref('Tree'), recursive.tree), leaf('mixed', ref('Chain'), recursive.chain)),
      objects.map(objectOf),
      inner.map((type) => ({ ...type, shape: { kind: 'named', shape: type.shape } })),
      inner.map((type) => compose('list', array(type.shape), fc.array(pair(type), sizes), (items) => items)),
      inner.map((type) =>
        compose(
          'list',
          { kind: 'set', items: type.shape },
          fc.uniqueArray(pair(type), { ...sizes, selector: ([, wire]) => wire }),
          (items) => new Set(items),
        ),
      ),
      fc.tuple(simple, inner).map(([key, value]) => mapOf(key, value, sizes)),
      fc
        .tuple(
          inner,
          plain,
          fc.constantFrom('fixed', 'optional', 'rest', 'trailing').filter((style) => !without.includes(style)),
        )
        .map(tupleOf),
      fc
        .tuple(inner, fc.constantFrom(string, number), fc.boolean())
        .map(([type, key, mixed]) => recordOf(type, key, mixed, keys, sizes)),
      members.map((lists) =>
        unionOf(lists.map((list, index) => objectOf([['kind', constant(index), false], ...list]))),
      ),
      members.map((lists) =>
        unionOf(lists.map((list, index) => objectOf([...list, [`only${index}`, leaves[0], false]]))),
      ),
      plain
        .map((type) =>
          compose(
            type.form,
            { kind: 'custom', name: 'Box', wire: type.shape },
            fc.tuple(pair(type)),
            ([content], isWire) => (isWire ? content : new Box(content)),
            type,
          ),
        )
        .filter(({ hasBox }) => !hasBox),
      ...(asText
        ? [plain.filter(({ form }) => form !== 'string').map((type) => unionOf([type, nullType]))]
        : [
            fc.uniqueArray(plain, { minLength: 2, maxLength: 4, selector: ({ form }) => form }).map(unionOf),
            plain.map((type) => unionOf([type, nullType])),
            plain.map((type) => unionOf([type, leaf('null', absent, fc.constant(undefined))])),
            fc.constant(leaf('mixed', unknown, fc.constantFrom(null, 0, '2026-12-25T09:30:00.000Z', [1, { a: 'b' }]))),
          ]),
    )
  }

  return typeOf(3).chain((type) => {
    const named = { ...types }
    const shape = JSON.parse(JSON.stringify(type.shape), (_, part) => {
      if (part?.kind !== 'named') return part
      const name = `Named${Object.keys(named).length}`
      named[name] = { shape: part.shape }
      return ref(name)
    })
    return pair(type).map(([value, wireValue]) => ({ shape, types: named, value, wireValue }))
  })
}

function pair(type) {
  return type.pairs ?? type.values().map((value) => [value, value])
}

/** A type made of others: `build` runs once for the server's value and once for the client's. */
function compose(form, shape, parts, build, boxed) {
  const pairs = parts.map((list) =>
    [0, 1].map((side) =>
      build(
        list.map((each) => each[side]),
        side === 1,
      ),
    ),
  )
  // One class has one wire form, so a box holds no box.
  return { form, shape, pairs, hasBox: boxed && JSON.stringify(boxed.shape).includes('"Box"') }
}

function entry(key, type) {
  return fc.tuple(key, pair(type)).map(([name, values]) => values.map((value) => [name, value]))
}

function fromEntries(entries) {
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

function objectOf(fields) {
  const properties = fields.map(([name, { shape }, optional]) => ({ name, shape, ...(optional && { optional }) }))
  const left = leaf('null', absent, fc.constant(undefined))
  const entries = fields.map(([name, type, optional]) =>
    fc.oneof(...[type, ...(optional ? [left] : [])].map((each) => entry(fc.constant(name), each))),
  )
  return compose('object', { kind: 'object', properties }, fc.tuple(...entries), fromEntries)
}

function recordOf(type, key, mixed, keys, sizes) {
  const shape = { ...object(mixed ? { own: date } : {}), indexes: [{ key, value: type.shape }] }
  const entries = fc.array(entry(key === number ? fc.constantFrom('1', '-2.5') : keys, type), sizes)
  return compose('object', shape, entries, (list) => fromEntries(mixed ? [['own', new Date(0)], ...list] : list))
}

function mapOf(key, value, sizes) {
  const entries = fc.array(entry(key.values(), value), sizes)
  return compose('list', { kind: 'map', keys: key.shape, values: value.shape }, entries, (list) => new Map(list))
}

function tupleOf([first, second, style]) {
  const head = { shape: first.shape }
  const [parts, minLength, maxLength] = {
    fixed: [{ elements: [head, { shape: second.shape }] }, 1, 1],
    optional: [{ elements: [head, { shape: second.shape, optional: true }] }, 0, 1],
    rest: [{ elements: [head], rest: second.shape }, 0, 2],
    trailing: [{ elements: [], rest: second.shape, trailing: [first.shape] }, 0, 2],
  }[style]
  const items = fc
    .tuple(pair(first), fc.array(pair(second), { minLength, maxLength }))
    .map(([one, others]) => (style === 'trailing' ? [...others, one] : [one, ...others]))
  return compose('list', { kind: 'tuple', ...parts }, items, (list) => list)
}

function unionOf(members) {
  // For the same reason, a union holds at most one box.
  const isBox = ({ shape }) =>
    JSON.stringify(shape).replaceAll('{"kind":"named","shape":', '').startsWith('{"kind":"custom"')
  const kept = members.filter((member) => !isBox(member) || member === members.find(isBox))
  return { form: 'mixed', shape: union(...kept.map(({ shape }) => shape)), pairs: fc.oneof(...kept.map(pair)) }
}
