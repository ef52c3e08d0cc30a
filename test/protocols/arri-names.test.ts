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
  ['in progress', 'done'],
  ['a"b', 'c'],
]
const usable = [
  ...['in-progress', 'NOT_DONE', 'v1.2', 'image/svg+xml', '-created', 'é', '$a', 'a', 'log_in', 'login'],
  ...['public', 'private', 'name', 'date', 'self', 'index', 'default', 'type'],
]
const writeUnion = (values: string[]): string => values.map((value) => JSON.stringify(value)).join(' | ')

const { app, send, post } = await serve(`
  import { createApp } from 'kingpost'
  import { arri } from 'kingpost/plugins'

  type Change =
    | { type: 'user:added'; id: string; tags: string[] }
    | { type: 'user:removed'; id: string; tags: string[]; reason: string; cause?: Change }
  interface Point3D { x: number }
  interface Size3D { x: number; unit: 'cm' | 'in' }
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
      sameFields: (input: { id: string; _id: string }) => {},
      usableFields: (input: { self: string; json: string; props: string; $ref: string; größe: string }) => {},
      types: (a: Size3D, b: Größe, c: 日本, d: Result, e: Point3D) => {},
      move: (point: Point3D) => point,
      keys: { '2fa': one, größe: one, 日本: one, 中国: one, new: one, delete: one, create: one, http: one },
      odd: { constructor: one },
      User: { first: one },
      user: { second: one },
      user2: { third: one },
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

  test('stays an enum if it makes distinct identifiers, even ones that a language reserves', () => {
    expect(findParams('usable').properties.text.enum.toSorted()).toEqual(usable.toSorted())
    expect(warnings.filter((each) => each.includes('usable'))).toEqual([])
  })
})

describe('a tagged union', () => {
  test.each([
    ['change', 'type', '"user:added" cannot become a valid identifier'],
    ['alike', 'type', '"a-b" and "a_b" would become the same identifier'],
    ['snake', 'event_type', 'renames "event_type" to "eventType"'],
    ['twoTags', 'op', '"<" cannot become a valid identifier'],
  ])('%s keeps its tag %s, with one warning', (key, tag, fault) => {
    expect(findParams(key).discriminator).toBe(tag)
    expect(warnings.filter((each) => each.includes(`of ${key} has a tag`))).toEqual([expect.stringContaining(fault)])
  })

  test('gets no warning for values that generators escape', () => {
    expect(findParams('digits').discriminator).toBe('type')
    expect(warnings.filter((each) => each.includes('digits'))).toEqual([])
  })
})

test('each property that breaks a generator gets one warning', () => {
  expect(warnings.filter((each) => each.includes('has a property name'))).toEqual([
    expect.stringContaining('"2fa" cannot become a valid identifier'),
    expect.stringContaining('"content-type" cannot become a valid identifier'),
    expect.stringContaining('"id" and "_id" would become the same identifier'),
  ])
})

test('a type keeps its name, unless it is params that the TypeScript client would not find', () => {
  const names = Object.values(findParams('types').properties).map(({ metadata }) => metadata.id)
  expect(names).toEqual(['Size3D', 'Größe', '日本', 'Result', 'Point3d'])
  expect(procedures.move).toMatchObject({ params: 'Point3d', response: 'Point3d' })
  expect(findParams('move').metadata.id).toBe('Point3d')
})

test('a procedure keeps its key, unless the TypeScript client could not declare it', async () => {
  const keys = Object.keys(procedures).filter((key) => /^(keys|odd|user)/i.test(key))
  const kept = ['2fa', 'größe', '日本', '中国', 'new', 'delete', 'create', 'http'].map((key) => `keys.${key}`)

  expect(keys.toSorted()).toEqual([...kept, 'odd.constructor2', 'User.first', 'user3.second', 'user2.third'].toSorted())
  expect(procedures['user3.second'].path).toBe('/rpcs/user/second')
  for (const key of keys) expect((await post(procedures[key].path)).body).toEqual({ value: 1 })
  expectWarning(/^user .* Clients call it user3/)
  expect(warnings.filter((each) => each.startsWith('keys'))).toEqual([])
})
