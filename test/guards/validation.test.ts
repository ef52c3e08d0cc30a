import { fail, group } from 'kingpost'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { appsTypedBy } from '../support/serve.ts'

const serveTyped = appsTypedBy(`
  import { createApp } from 'kingpost'
  interface Order { note: string; rows: { name: string; rank?: number; at?: Date }[] }
  export default createApp({
    api: { order: (order: Order) => order, name: (name: string) => name, range: (from: number, to: number) => [from, to] },
  })
`)
const api = { order: (order) => order, name: (name) => name, range: (from, to) => [from, to] }
const logger = { info() {}, warn() {}, error() {} }

async function call(validate, name, input, options) {
  const { post } = await serveTyped({ api: group(api, { validate }), logger, ...options })
  return (await post(`/api/${name}`, input)).body
}

const schemas = [
  ['Zod', z.object({ rows: z.array(z.object({ name: z.string().trim().min(1, 'empty') })) })],
  ['Valibot', v.object({ rows: v.array(v.object({ name: v.pipe(v.string(), v.trim(), v.minLength(1, 'empty')) })) })],
]

test.each(schemas)('issues from %s have their paths', async (_, schema) => {
  const { issues } = await call(schema, 'order', { note: '', rows: [{ name: 'a' }, { name: ' ' }] })
  expect(issues).toEqual([{ path: ['rows', 1, 'name'], message: 'empty', rule: 'minLength' }])
})

test.each(schemas)('what %s trims counts, and what it does not name is kept', async (_, schema) => {
  const order = (name) => ({
    note: 'n',
    rows: [
      { name, rank: 1 },
      { name: 'a', rank: 2 },
    ],
  })
  expect(await call(schema, 'order', order(' a '))).toEqual(order('a'))
})

test('a schema that sorts does not mix the fields of two items', async () => {
  const row = z.object({ name: z.string(), rank: z.number().optional() })
  const schema = z.object({ rows: z.array(row).transform((rows) => rows.toReversed()) })
  const rows = [{ name: 'a', rank: 1 }, { name: 'b' }]
  expect((await call(schema, 'order', { note: '', rows })).rows).toEqual(rows.toReversed())
})

test('a schema sees decoded values, and may be asynchronous', async () => {
  const schema = z.object({ rows: z.array(z.object({ at: z.date().refine(async (at) => at > 0, 'early') })) })
  const { issues } = await call(schema, 'order', { note: '', rows: [{ name: 'a', at: new Date(0) }] })
  expect(issues).toEqual([{ path: ['rows', 0, 'at'], message: 'early', rule: 'custom' }])
})

test('a lone argument is checked bare, and several by name', async () => {
  expect((await call(z.string().min(2, 'short'), 'name', ['a'])).issues).toEqual([
    { path: ['name'], message: 'short', rule: 'minLength' },
  ])
  expect(await call(z.object({ to: z.number().transform(Math.abs) }), 'range', [0, -2])).toEqual([0, 2])
})

test.each([
  [undefined, undefined],
  [true, undefined],
  [[], undefined],
  [false, 'INVALID_INPUT'],
  ['', 'INVALID_INPUT'],
  ['is taken', 'INVALID_INPUT'],
  [[{ path: [], message: 'is taken' }], 'INVALID_INPUT'],
  [fail('TAKEN'), 'TAKEN'],
  [0, 'INTERNAL'],
  [{ success: false }, 'INTERNAL'],
  [['is taken'], 'INTERNAL'],
])('a function that gives %j leads to %s', async (verdict, code) => {
  const body = await call(async () => verdict, 'name', ['a'])
  expect(body.code ?? body).toBe(code ?? 'a')
})

test("the app's check comes first, and the next sees its output", async () => {
  const body = await call((name) => name === 'a', 'name', [' a '], { validate: z.string().trim() })
  expect(body).toBe('a')
})

test('issues stop at the limit', async () => {
  const order = { note: '', rows: Array(30).fill({ name: '' }) }
  expect((await call(schemas[0][1], 'order', order)).issues).toHaveLength(20)
})
