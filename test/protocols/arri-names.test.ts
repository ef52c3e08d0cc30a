import { describe, expect, test } from 'vitest'
import { serve } from '../support/serve.ts'

const unusable = [
  ['<', '>'],
  ['16:9', '4:3'],
  ['', 'x'],
  ['a-b', 'a_b'],
  ['a-b', 'ab'],
  ['A', 'a'],
  ['2fa', 'sms'],
  ['é', 'e'],
  ['in progress', 'done'],
  ['a"b', 'c'],
  ['$a', 'b'],
  ['self', 'other'],
  ['public', 'hidden'],
  ['index', 'other'],
]
const usable = ['in-progress', 'NOT_DONE', 'v1.2', 'image/png', '-created', 'type']
const writeUnion = (values: string[]): string => values.map((value) => JSON.stringify(value)).join(' | ')

const { app, send, post } = await serve(`
  import { createApp } from 'kingpost'
  import { arri } from 'kingpost/plugins'

  type Change =
    | { type: 'user:added'; id: string; tags: string[] }
    | { type: 'user:removed'; id: string; tags: string[]; reason: string; cause?: Change }
  interface Point3D { x: number }
  interface Größe { x: number }
  interface 日本 { x: number }
  interface Result { x: number }

  const one = () => 1
  const warnings: string[] = []

  export default createApp({
    api: {
      warnings: () => warnings,
      literals: { ${unusable.map((values, index) => `f${index}: (text: ${writeUnion(values)}) => text`)} },
      usable: (text: ${writeUnion(usable)}) => text,
      nested: (input: { list: ('<' | '>')[]; maybe: '<' | '>' | null }) => {},
      change: (change: Change) => change,
      alike: (input: { type: 'a-b'; x: number } | { type: 'a_b' }) => {},
      snake: (input: { event_type: 'a'; x: number } | { event_type: 'b' }) => {},
      twoTags: (input: { op: '<'; kind: 'less' } | { op: '>'; kind: 'more' }) => {},
      digits: (input: { type: '2fa'; x: number } | { type: 'é' }) => {},
      fields: (input: { '2fa': boolean; 'content-type': string; id: string; _id: string; snake_case: string }) => {},
      types: (a: Point3D, b: Größe, c: 日本, d: Result) => {},
      keys: { '2fa': one, größe: one, 日本: one, 中国: one, new: one, delete: one, create: one },
      User: { first: one },
      user: { second: one },
    },
    plugins: [arri({ docs: true })],
    logger: { info() {}, error() {}, warn: (_, message) => void warnings.push(message) },
  })`)
const { procedures, definitions } = (await send('/rpcs/__definition')).body
const warnings: string[] = await app.call('warnings')

const findParams = (key: string) => definitions[procedures[key].params]
const expectWarning = (pattern: RegExp): void => expect(warnings).toContainEqual(expect.stringMatching(pattern))

describe('a union of literals', () => {
  test.each([...unusable.entries()])('%i, %j, is a string that is still validated', async (index, values) => {
    const key = `literals.f${index}`
    expect(findParams(key).properties.text).toEqual({ type: 'string' })
    expectWarning(new RegExp(`^The input of ${key} at .text cannot be an enum`))

    for (const text of values) expect((await post(procedures[key].path, { text })).body).toEqual({ value: text })
    expect((await post(procedures[key].path, { text: 'neither' })).status).toBe(400)
  })

  test('is a string in a list and beside null too', () => {
    expect(findParams('nested').properties).toEqual({
      list: { elements: { type: 'string' } },
      maybe: { type: 'string', isNullable: true },
    })
  })

  test('stays an enum if every generator can use it', () => {
    expect(findParams('usable').properties.text.enum.toSorted()).toEqual(usable.toSorted())
    expect(warnings.filter((each) => each.includes('usable'))).toEqual([])
  })
})

describe('a tagged union', () => {
  test('whose tags make no identifier is one object, and is still validated by its tag', async () => {
    expect(findParams('change')).toEqual({
      properties: { type: { type: 'string' }, id: { type: 'string' }, tags: { elements: { type: 'string' } } },
      optionalProperties: { reason: { type: 'string' }, cause: { ref: 'Change' } },
      metadata: { id: 'Change' },
    })
    expectWarning(/^The input of change cannot be a discriminator.*"user:added"/)

    const added = { type: 'user:added', id: '1', tags: [] }
    expect((await post('/rpcs/change', added)).body).toEqual(added)
    expect((await post('/rpcs/change', { ...added, type: 'user:removed' })).status).toBe(400)
  })

  test.each([
    ['alike', 'type'],
    ['snake', 'event_type'],
  ])('%s is one object too', (key, tag) => {
    expect(findParams(key).properties).toEqual({ [tag]: { type: 'string' } })
    expect(findParams(key).optionalProperties).toEqual({ x: { type: 'float64' } })
  })

  test('keeps a tag that the generators can use', () => {
    expect(findParams('twoTags').discriminator).toBe('kind')
    expect(findParams('digits').discriminator).toBe('type')
  })
})

test('each property that breaks a generator gets a warning', () => {
  expect(warnings.filter((each) => each.startsWith('The input of fields'))).toEqual([
    expect.stringContaining('"2fa" makes no valid identifier'),
    expect.stringContaining('"content-type" makes no valid identifier'),
    expect.stringContaining('"id" and "_id" make the same identifier'),
  ])
})

test('a type gets a name that generators leave as it is, and do not use themselves', () => {
  const names = Object.values(findParams('types').properties).map(({ metadata }) => metadata.id)
  expect(names).toEqual(['Point3d', 'Grosse', 'Type2', 'Result2'])
})

test('a procedure gets a valid and distinct key, and keeps its path', async () => {
  const keys = Object.keys(procedures).filter((key) => /^(keys|user)/i.test(key))
  const inGroup = ['call2fa', 'grosse', 'unnamed', 'unnamed2', 'new2', 'delete', 'create'].map((key) => `keys.${key}`)

  expect(keys.toSorted()).toEqual([...inGroup, 'User.first', 'user2.second'].toSorted())
  expect(procedures['keys.call2fa'].path).toBe('/rpcs/keys/2fa')
  for (const key of keys) expect((await post(procedures[key].path)).body).toEqual({ value: 1 })
  expectWarning(/^keys.2fa .* Clients call it keys.call2fa/)
  expectWarning(/^keys.create hides the constructor/)
})
