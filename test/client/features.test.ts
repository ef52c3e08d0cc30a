import { expect, test } from 'vitest'
import { array, bigint, date, number, object, string, tuple, union } from '../support/shapes.ts'
import { loadClient } from './generated.ts'

const at = new Date(5)
const [url, bytes] = [{ kind: 'url' }, { kind: 'bytes' }]
const answering = (reply) => async (_, init) => Response.json({ id: 0, ...reply(JSON.parse(init.body).params) })

// A client has only the code that its API uses, so each kind gets an API to itself.
test.each([
  ['a bigint', bigint, 5n],
  ['a URL', url, new URL('https://example.com/')],
  ['bytes', object({ data: bytes }), { data: new Uint8Array([1, 255]) }],
  ['a set', { kind: 'set', items: string }, new Set(['a'])],
  ['a map', { kind: 'map', keys: date, values: number }, new Map([[at, 1]])],
  ['a tuple', tuple(string, date), [at.toISOString(), at]],
  ['dates or text', array(union(date, string)), [at, '12']],
  ['dates or URLs', array(union(date, url)), [at, new URL('https://example.com/')]],
  ['dates or bytes', array(union(date, bytes)), [at, new Uint8Array([7])]],
  ['a class that travels as a set', { kind: 'custom', wire: { kind: 'set', items: number } }, new Set([1])],
])('an API that has only %s sends and restores it', async (_, shape, value) => {
  const { createClient } = await loadClient({ echo: { parameters: [{ name: 'value', shape }], result: shape } })
  expect(await createClient({ fetch: answering(([result]) => ({ result })) }).echo(value)).toStrictEqual(value)
})

test('sets and bytes can be sent as unknown', async () => {
  const shape = { kind: 'unknown' }
  const { createClient } = await loadClient({ echo: { parameters: [{ name: 'value', shape }], result: shape } })
  const api = createClient({ fetch: answering(([result]) => ({ result })) })
  expect(await api.echo([new Set([1]), new Uint8Array([0])])).toEqual([[1], 'AA=='])
})

test('an API whose only bigint is in a failure restores it', async () => {
  const { createClient } = await loadClient({ pay: { result: string, failures: [{ code: 'SHORT', data: bigint }] } })
  const fetch = answering(() => ({ error: { message: 'Short.', data: { code: 'SHORT', data: '5' } } }))
  await expect(createClient({ fetch }).pay()).rejects.toMatchObject({ data: 5n })
})

test("a client has the API's names and no others, even those of Object's own members", async () => {
  const { createClient } = await loadClient({ constructor: { result: string }, 'a.__proto__.b': { result: string } })
  const api = createClient({ fetch: answering(() => ({ result: 'ok' })) })

  expect([await api.constructor(), await Reflect.get(api.a, '__proto__').b()]).toEqual(['ok', 'ok'])
  expect([Object.keys(api), api.toString, api.a.constructor]).toEqual([['constructor', 'a'], undefined, undefined])
})
