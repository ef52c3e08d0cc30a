import { describe, expect, test } from 'vitest'
import * as shapes from '../../../test/support/shapes.ts'
import { diffContracts } from './diff.ts'

const { absent, array, bigint, boolean, date, literal, nothing, number, object, ref, string, tuple, union } = shapes
const integer = { ...number, integer: true }
const record = (key, value) => ({ ...object({}), indexes: [{ key, value }] })
const [circle, square] = ['circle', 'square'].map((kind) => object({ kind: literal(kind), size: number }))

/** Parameters are written as the fields of an object are. */
const signature = (parameters = {}, result = string, more = {}) => ({
  parameters: object(parameters).properties,
  result,
  failures: [],
  ...more,
})

function api({ signatures = [signature()], types = {}, settings, ...entry } = {}) {
  const route = { method: 'POST', path: '/api/run' }
  const functions = [{ name: 'run', kind: 'mutation', route, signatures, ...entry }]
  return { rpcPath: '/rpc', limits: { batch: 9, body: 9, inFlight: 9 }, heartbeat: 9, functions, types, ...settings }
}

const having = (...parts) => api({ signatures: [signature(...parts)] })
const taking = (shape, types) => api({ signatures: [signature({ value: shape, other: number })], types })
const giving = (shape, types) => api({ signatures: [signature({}, shape)], types })
const listChangeLines = (before, after) =>
  diffContracts(before, after).map(({ breaks, text }) => `${breaks ? 'BREAKS' : 'safe'} ${text}`)

function verdict(before, after) {
  const changes = diffContracts(before, after)
  return changes.length === 0 ? 'same' : changes.some(({ breaks }) => breaks) ? 'breaks' : 'safe'
}

const bothWays = (one, other) => [verdict(one, other), verdict(other, one)]

describe.each([
  ['a member of a union', union(string, number), string],
  ['null', union(string, nothing), string],
  ['a literal', union(literal('a'), literal('b')), literal('a')],
  ['text for literals', string, union(literal('a'), literal('b'))],
  ['true for a boolean', boolean, literal(true)],
  ['a case of a tagged union', union(circle, square, object({ kind: literal('dot') })), union(circle, square)],
  ['unknown', shapes.unknown, object({ id: number })],
  ['a shortest length', { ...string, minLength: 1 }, { ...string, minLength: 2 }],
  ['a longest length', string, { ...string, maxLength: 2 }],
  ['a pattern', string, { ...string, patterns: ['^a'] }],
  ['a format', string, { ...string, formats: ['email'] }],
  ['a date for text', string, date],
  ['a whole number', number, integer],
  ['a minimum', { ...number, min: 0 }, { ...number, min: 0.5 }],
  ['a maximum', { ...number, max: 10 }, { ...number, max: 9 }],
  ['the bound of a bigint', { ...bigint, max: '9007199254740993' }, { ...bigint, max: '9007199254740992' }],
  ['the length of a list', array(number), { ...array(number), maxLength: 3 }],
  ['the items of a list', array(number), array(integer)],
  ['a tuple for a list', array(number), tuple(number, number)],
  [
    'the values of a map',
    { kind: 'map', keys: string, values: number },
    { kind: 'map', keys: string, values: integer },
  ],
  ['the values of a record', record(string, number), record(string, integer)],
  ['the keys of a record', record(string, date), record(number, date)],
  ['an optional field', object({ 'id?': number }), object({ id: number })],
  ['a field deep inside', array(object({ at: object({ x: number }) })), array(object({ at: object({ x: integer }) }))],
  ['a required field', object({ id: number }), object({ id: number, name: string })],
])('%s', (_, wide, narrow) => {
  test('an input may widen, and not narrow', () => {
    expect(bothWays(taking(wide), taking(narrow))).toEqual(['breaks', 'safe'])
  })

  test('a result may narrow, and not widen', () => {
    expect(bothWays(giving(wide), giving(narrow))).toEqual(['safe', 'breaks'])
  })
})

const failing = (failure) => having({}, string, { failures: [{ code: 'TAKEN', ...failure }] })
const query = { kind: 'query', route: { method: 'GET', path: '/api/run', alsoPost: true } }
const needing = (...roles) => api({ auth: { roles } })
const accepting = (...accepts) => api({ route: { method: 'POST', path: '/api/run', accepts } })
const withRest = having({}, string, { parameters: [{ name: 'ids', shape: array(number), rest: true }] })

test.each([
  ['a function is removed', api(), { ...api(), functions: [] }],
  ['a parameter becomes required', having({ 'id?': number }), having({ id: number })],
  ['a parameter no longer takes undefined', having({ id: union(number, absent) }), having({ id: number })],
  ['the only object gains a required field', having({ input: object({}) }), having({ input: object({ id: number }) })],
  ['an optional parameter is removed', having({ id: number, 'all?': boolean }), having({ id: number })],
  ['a rest parameter is removed', withRest, having()],
  ['a result is removed', giving(string), giving(absent)],
  ['sign-in is needed', api(), needing()],
  ['a role is needed', needing(), needing(['admin'])],
  ['a role no longer does', needing(['admin', 'owner']), needing(['admin'])],
  ['a second role is needed', needing(['admin']), needing(['admin'], ['staff'])],
  ['a query becomes a mutation', api(query), api()],
  ['a query no longer takes POST', api(query), api({ ...query, route: { method: 'GET', path: '/api/run' } })],
  ['fewer content types are taken', api(), accepting('application/json')],
  ['a CSRF token is needed', api(), api({ settings: { csrfToken: true } })],
  ['a limit is lower', api(), api({ settings: { limits: { batch: 8, body: 9, inFlight: 9 } } })],
  ['heartbeats are further apart', api(), api({ settings: { heartbeat: 10 } })],
  ["a failure's data is removed", failing({ data: string }), failing({})],
  ["a failure's data is wider", failing({ data: integer }), failing({ data: number })],
  [
    'a stream is no longer tracked',
    having({}, string, { stream: true, tracked: true }),
    having({}, string, { stream: true }),
  ],
  [
    'an overload is removed',
    api({ signatures: [signature({ id: string }), signature({ id: number }, date)] }),
    having({ id: string }),
  ],
])('it breaks when %s, and the opposite does not', (_, before, after) => {
  expect(bothWays(before, after)).toEqual(['breaks', 'safe'])
})

test.each([
  ['the path', api(), api({ route: { method: 'POST', path: '/api/go' } })],
  ['the method', api(), api({ route: { method: 'PUT', path: '/api/run' } })],
  ['the path of JSON-RPC', api(), api({ settings: { rpcPath: '/call' } })],
  ['the order of parameters of one type', having({ x: number, y: number }), having({ y: number, x: number })],
  ['the name of a parameter', having({ x: number }), having({ y: number })],
  ['the number of required parameters', having({ x: number }), having({ x: number, y: number })],
  ['whether an object is the only parameter', having({ input: circle }), having({ input: circle, 'all?': boolean })],
  ['whether it is a stream', api(), having({}, string, { stream: true })],
  ['whether it gives a file', giving(absent), giving(ref('Report'), { Report: { shape: { kind: 'file' } } })],
  ["a failure's status", failing({ status: 409 }), failing({})],
  ['a pattern', taking({ ...string, patterns: ['a'] }), taking({ ...string, patterns: ['b'] })],
])('a change of %s breaks either way', (_, one, other) => {
  expect(bothWays(one, other)).toEqual(['breaks', 'breaks'])
})

test.each([
  ['an optional field of an input', taking(object({})), taking(object({ 'id?': number }))],
  ['an optional field of a result', giving(object({})), giving(object({ 'id?': number }))],
  ['an optional field in a tuple', taking(tuple(object({}))), taking(tuple(object({ 'id?': number })))],
  ['a failure', api(), failing({})],
])('%s may come and go, and is listed', (_, one, other) => {
  expect(bothWays(one, other)).toEqual(['safe', 'safe'])
})

test.each([
  [
    'the name of a type',
    taking(ref('Old'), { Old: { shape: circle } }),
    taking(ref('New'), { New: { shape: circle } }),
  ],
  ['the order of members', giving(union(circle, square)), giving(union(square, circle))],
  ['the name of the only object', having({ input: circle }), having({ shape: circle })],
  ['a description', api(), api({ description: 'Runs.' })],
  ['a default status that is written out', failing({}), failing({ status: 400 })],
])('%s is no change', (_, one, other) => {
  expect(bothWays(one, other)).toEqual(['same', 'same'])
})

test('a new overload breaks only if it takes calls from an old one, and answers them otherwise', () => {
  const before = having({ id: string }, string)
  const withFirst = (...parts) => api({ signatures: [signature(...parts), signature({ id: string }, string)] })

  expect(verdict(before, withFirst({ id: literal('all') }, array(string)))).toBe('breaks')
  expect(verdict(before, withFirst({ id: literal('all') }, literal('')))).toBe('safe')
  expect(verdict(before, withFirst({ id: number }, array(string)))).toBe('safe')
  expect(verdict(withFirst({ id: literal('all') }, date), withFirst({ id: literal('all') }, date))).toBe('same')
})

describe('recursive types', () => {
  const mutual = (size) => ({
    Folder: { shape: object({ entries: array(ref('Entry')) }) },
    Entry: { shape: object({ 'folder?': ref('Folder'), size }) },
  })

  test('a change is found through types that hold each other, and told once', () => {
    const [wide, narrow] = [mutual(number), mutual(integer)]
    expect(listChangeLines(taking(ref('Folder'), wide), taking(ref('Folder'), narrow))).toEqual([
      'BREAKS value.entries[].size was number, and is Int',
    ])
    expect(verdict(taking(ref('Folder'), narrow), taking(ref('Folder'), wide))).toBe('safe')
    expect(bothWays(giving(ref('Folder'), wide), giving(ref('Folder'), narrow))).toEqual(['safe', 'breaks'])
  })

  test('a type that is unrolled once is the same type', () => {
    const types = { List: { shape: union(nothing, object({ next: ref('List') })) } }
    const unrolled = union(nothing, object({ next: union(nothing, object({ next: ref('List') })) }))
    expect(bothWays(taking(ref('List'), types), taking(unrolled, types))).toEqual(['same', 'same'])
  })

  test('a type that holds itself through lists and records alone may lose a member only as a result', () => {
    const json = (...scalars) => ({
      Json: { shape: union(...scalars, array(ref('Json')), record(string, ref('Json'))) },
    })
    expect(bothWays(taking(ref('Json'), json(string, number)), taking(ref('Json'), json(string)))).toEqual([
      'breaks',
      'safe',
    ])
    expect(bothWays(giving(ref('Json'), json(string, number)), giving(ref('Json'), json(string)))).toEqual([
      'safe',
      'breaks',
    ])
  })

  test('inside itself, a type is called by its name', () => {
    const nested = (item) => taking(ref('Nested'), { Nested: { shape: union(item, array(ref('Nested'))) } })
    expect(listChangeLines(nested(integer), nested(number))[0]).toBe(
      'safe value was Int | Array<Nested>, and is number | Array<Nested>',
    )
  })

  test('a union with no tag, of which only some members hold it, may gain a member as an input', () => {
    const links = [object({ next: ref('Chain'), at: date }), object({ next: ref('Chain'), id: number })]
    const createChain = (...ends) => taking(ref('Chain'), { Chain: { shape: union(...links, ...ends) } })
    expect(bothWays(createChain(nothing), createChain(nothing, object({ end: boolean })))).toEqual(['safe', 'breaks'])
  })

  test('what was assumed of a type that then does not fit is not kept for the next function', () => {
    const both = (types) => ({
      ...api({ types }),
      functions: ['Folder', 'Entry'].map((name) => ({ ...taking(ref(name)).functions[0], name })),
    })
    const withFlag = (flag) => ({
      ...mutual(number),
      Folder: { shape: object({ entries: array(ref('Entry')), flag }) },
    })

    expect(diffContracts(both(withFlag(number)), both(withFlag(integer)))).toMatchObject([
      { name: 'Folder', breaks: true },
      { name: 'Entry', breaks: true },
    ])
  })
})

test('each change is told at its own place, with its own verdict', () => {
  const before = having({ input: object({ title: string, note: string }) }, union(circle, square))
  const after = having(
    { input: object({ title: { ...string, maxLength: 80 }, 'due?': date }) },
    union(object({ kind: literal('circle') }), square, object({ kind: literal('dot') })),
  )

  expect(listChangeLines(before, after)).toEqual([
    'BREAKS input.title was string, and is string & MaxLength<80>',
    'safe input.note is gone, and is ignored if it is sent',
    'safe input.due is new, and optional',
    'BREAKS result(kind: "circle").size is gone',
    'BREAKS result(kind: "dot") is new',
  ])
})
