import { expect, test } from 'vitest'
import { serve } from '../support/serve.ts'

const { send, post, rpc } = await serve(`
  import { createApp, fail, type Context } from 'kingpost'

  const seen: string[] = []
  let arrive: (() => void) | undefined
  const pause = (time: number) => new Promise((resolve) => setTimeout(resolve, time))

  export default createApp({
    api: {
      subtract: (minuend: number, subtrahend: number) => minuend - subtrahend,
      same: (value: boolean | number | string | null) => value,
      nothing() {},
      note(text: string) { seen.push(text) },
      notes: () => seen,
      after: async (time: number) => { await pause(time); return time },
      // Neither of two calls ends until both have begun.
      meet: () => new Promise<string>((resolve) => { if (arrive) { arrive(); resolve('second') } else arrive = () => resolve('first') }),
      async cookie(ctx: Context, name: string) { await pause(5); ctx.setCookie(name, 'a b', { expires: new Date(2e12) }) },
      refuse: (code: string) => fail(code),
      taken: () => fail('TAKEN', { status: 409, message: 'Gone.', data: { at: new Date(0) } }),
      todos: { add: (input: { title: string; owner?: { email: string } }) => input },
    },
  })
`)

const call = (method, params, id) => ({ jsonrpc: '2.0', method, params, id })
const raw = (body) => send('/rpc', { method: 'POST', body, headers: { 'content-type': 'application/json' } })

test('parameters go by position or by name', async () => {
  expect(await rpc('subtract', [42, 23])).toEqual({ jsonrpc: '2.0', id: 1, result: 19 })
  expect((await rpc('subtract', { subtrahend: 23, minuend: 42 })).result).toBe(19)
})

test('an object is the argument itself where the only parameter is an object', async () => {
  expect((await rpc('todos.add', { title: 'Milk', extra: 1 })).result).toEqual({ title: 'Milk' })
  expect((await rpc('todos.add', [{ title: 'Milk' }])).result).toEqual({ title: 'Milk' })
})

test.each([false, 0, '', null])('%j is kept as an argument and as a result', async (value) => {
  expect(await rpc('same', [value])).toHaveProperty('result', value)
  expect(await rpc('same', { value })).toHaveProperty('result', value)
})

test('no result is null, and params may be left out', async () => {
  expect(await rpc('nothing')).toEqual({ jsonrpc: '2.0', id: 1, result: null })
})

test.each(['0', '""', '"a\\"1"', 'null', '-7', '1.5', '18446744073709551615', '1e999'])(
  'the id %s comes back as it was sent',
  async (id) => {
    const request = `{"jsonrpc":"2.0","method":"same","params":["9 \\" 9"],"id":${id}}`
    const response = `{"jsonrpc":"2.0","id":${id},"result":"9 \\" 9"}`

    expect((await raw(request)).text).toBe(response)
    expect((await raw(`[1,${request}]`)).text).toContain(`,${response}]`)
  },
)

test('a notification runs, and gets no reply even when it fails', async () => {
  for (const message of [
    call('note', ['one']),
    call('missing'),
    [call('note', ['two']), call('note', [2]), call('after', [1])],
  ]) {
    expect(await post('/rpc', message)).toMatchObject({ status: 204, text: '' })
  }
  expect((await rpc('notes')).result).toEqual(['one', 'two'])
})

test.each(['', '{"jsonrpc":"2.0","method":"foo, "params":"bar"', '[{"jsonrpc":"2.0"},'])(
  '%j is a parse error',
  async (text) => {
    expect(await raw(text)).toMatchObject({
      status: 200,
      body: { id: null, error: { code: -32700, data: { code: 'PARSE_ERROR' } } },
    })
  },
)

test.each([
  [[], null],
  [null, null],
  ['text', null],
  [{ jsonrpc: '2.0', method: 1, params: 'bar' }, null],
  [{ method: 'nothing', id: 4 }, 4],
  [{ jsonrpc: 2, method: 'nothing', id: 4 }, 4],
  [call('nothing', 'bar', 4), 4],
  [call('nothing', null, 4), 4],
  [call('nothing', [], true), null],
  [call('nothing', [], {}), null],
])('%j is an invalid request', async (message, id) => {
  expect(await post('/rpc', message)).toMatchObject({
    status: 200,
    body: { jsonrpc: '2.0', id, error: { code: -32600 } },
  })
})

test('a batch answers in request order, and a member fails alone', async () => {
  const { body } = await post('/rpc', [
    call('after', [40], 'slow'),
    call('note', ['three']),
    { foo: 'boo' },
    [call('nothing', [], 'nested')],
    call('missing', [], 5),
    call('subtract', ['x', 1], 6),
    call('subtract', [3, 1], 7),
  ])
  expect(body.map(({ id, result, error }) => [id, result ?? error.code])).toEqual([
    ['slow', 40],
    [null, -32600],
    [null, -32600],
    [5, -32601],
    [6, -32602],
    [7, 2],
  ])
})

test('the calls of a batch run at the same time', async () => {
  const { body } = await post('/rpc', [call('meet', [], 1), call('meet', [], 2)])
  expect(body.map(({ result }) => result)).toEqual(['first', 'second'])
})

test('two batched calls each set a cookie after an await', async () => {
  const { headers } = await post('/rpc', [call('cookie', ['one'], 1), call('cookie', ['two'], 2)])
  const attributes = 'Path=/; Expires=Wed, 18 May 2033 03:33:20 GMT; HttpOnly; SameSite=Lax'
  expect(headers.getSetCookie()).toEqual([`one=a%20b; ${attributes}`, `two=a%20b; ${attributes}`])
})

test.each(['constructor', '__proto__', 'toString', 'todos', 'todos.add.call', 'todos.constructor', ''])(
  '%j is no method',
  async (name) => {
    expect((await rpc(name, [])).error).toMatchObject({ code: -32601, data: { code: 'METHOD_NOT_FOUND' } })
  },
)

test('bad input is reported by path', async () => {
  expect((await rpc('todos.add', { owner: { email: 1 } })).error).toEqual({
    code: -32602,
    message: 'Invalid input: title is required (and 1 more).',
    data: {
      code: 'INVALID_INPUT',
      issues: [
        { path: ['title'], message: 'is required', rule: 'required' },
        { path: ['owner', 'email'], message: 'must be a string, not a number', rule: 'type' },
      ],
    },
  })
})

test('a surplus argument is refused, not dropped', async () => {
  expect((await rpc('subtract', [1, 2, 3])).error.message).toContain(
    'has 3 positional arguments, but the function takes 2',
  )
})

test("a user's failure carries its message and data", async () => {
  expect((await rpc('taken')).error).toEqual({
    code: -32004,
    message: 'Gone.',
    data: { code: 'TAKEN', data: { at: '1970-01-01T00:00:00.000Z' } },
  })
})

test.each([
  ['UNAUTHORIZED', 401, -32001],
  ['FORBIDDEN', 403, -32005],
  ['RATE_LIMITED', 429, -32002],
  ['TIMEOUT', 504, -32003],
  ['NOT_FOUND', 404, -32004],
  ['TOO_LARGE', 413, -32004],
  ['UNAVAILABLE', 503, -32004],
  ['constructor', 400, -32004],
])('the code %s is status %i and error %i', async (code, status, number) => {
  expect((await post('/api/refuse', [code])).status).toBe(status)
  expect((await rpc('refuse', [code])).error.code).toBe(number)
})

test('only POST is allowed', async () => {
  const { status, headers } = await send('/rpc')
  expect([status, headers.get('allow')]).toEqual([405, 'POST'])
})
