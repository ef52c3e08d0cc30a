import { EventSource } from 'eventsource'
import { JSONRPCClient } from 'json-rpc-2.0'
import { forgeBridge } from 'kingpost/plugins'
import { describe, expect, test } from 'vitest'
import { eventually, open, request } from '../sockets/support.ts'
import { news, state } from './app.ts'
import { eventsIn } from './events.ts'
import { added, formula, serveWith, todo, tree } from './support.ts'

const server = await serveWith(forgeBridge(), { limits: { batch: 3, nesting: 10, inFlight: 2 } })
const { send, post, url } = server
const path = '/api/bridge/ws'

describe('calls by POST', () => {
  test.each(['', '/call', '/batch'])('are answered at /api/bridge%s', async (below) => {
    const { status, body } = await post(`/api/bridge${below}`, request('1', 'ping', {}))
    expect([status, body]).toEqual([200, { jsonrpc: '2.0', id: '1', result: null }])
  })

  test('are made by a JSON-RPC client', async () => {
    const client = new JSONRPCClient(async (message) => client.receive((await post('/api/bridge', message)).body))

    expect(await client.request('todos.add', todo)).toEqual(added)
    expect(await client.request('todos.add', { ...todo, due: null })).toEqual({ ...added, due: null })
    expect(await client.request('math.divide', { top: 9 })).toBe(4.5)
    expect(await client.request('math.evaluate', formula)).toBe(3)
    expect(await client.request('echo.tree', tree)).toEqual(tree)
    await expect(client.request('todos.add', { ...todo, title: 'taken' })).rejects.toMatchObject({
      code: -32004,
      message: 'Taken.',
      data: { code: 'TITLE_TAKEN', data: { id: todo.id } },
    })
  })

  test.each([
    ['a stranger', request('1', 'admin.secret', {}), 200, -32001],
    ['no such function', request('1', 'nothing', {}), 200, -32601],
    ['a stream', request('1', 'streams.count', { to: 1 }), 200, -32600],
    ['no version', { id: '1', method: 'ping' }, 200, -32600],
    ['an empty batch', [], 200, -32600],
    ['an empty body', undefined, 200, -32700],
  ])("fail for %s as they do at Kingpost's own endpoint", async (_, message, status, code) => {
    const reply = await post('/api/bridge', message)
    expect([reply.status, reply.body.error.code]).toEqual([status, code])
    expect(reply.body).toEqual((await post('/rpc', message)).body)
  })

  test.each([
    ['a missing parameter', 'math.divide', {}, 'top'],
    ['a parameter of the wrong type', 'math.divide', { top: 1, bottom: 'x' }, 'bottom'],
    ['a missing field of the only parameter', 'todos.add', { ...todo, title: undefined }, 'title'],
    ['the first of several missing fields', 'todos.add', {}, 'id'],
    ['a nested field', 'echo.tree', { ...tree, children: [{ children: [], twin: null }] }, 'children.0.label'],
  ])('name %s in error.data.field, alone and in a batch', async (_, method, params, field) => {
    const expected = { error: { code: -32602, data: { field, code: 'INVALID_INPUT' } } }
    expect((await post('/api/bridge', request('1', method, params))).body).toMatchObject(expected)
    expect((await post('/api/bridge', [request('1', method, params)])).body).toMatchObject([expected])
  })

  test("have a failure's own details directly in error.data", async () => {
    const { body } = await post('/api/bridge', request('1', 'todos.add', { ...todo, title: 'taken' }))
    expect(body.error.data).toEqual({ id: todo.id, code: 'TITLE_TAKEN', data: { id: todo.id } })
  })

  test('in too large a batch get -32004 as the client reads it: with a 200, in an array', async () => {
    const { status, body } = await post('/api/bridge', Array(4).fill(request('1', 'ping', {})))
    expect(status).toBe(200)
    expect(body).toMatchObject([{ error: { code: -32004, message: 'The batch has 4 calls, and the limit is 3.' } }])
  })

  test('in a batch that is too deep get -32004 in an array too', async () => {
    const value = JSON.parse(`${'['.repeat(11)}${']'.repeat(11)}`)
    const { body } = await post('/api/bridge', [request('1', 'twice', { value })])
    expect(body).toMatchObject([{ error: { code: -32004 } }])
  })

  test.each([
    ['too long', 'x'.repeat(2000)],
    ['too deep', JSON.parse(`${'['.repeat(11)}${']'.repeat(11)}`)],
  ])('get -32004 with a 200 for a body that is %s', async (_, value) => {
    const small = await serveWith(forgeBridge(), { limits: { body: 1000, nesting: 10 } })
    const reply = await small.post('/api/bridge', request('1', 'twice', { value }))
    expect(reply).toMatchObject({ status: 200, body: { error: { code: -32004 } } })
  })

  test('keep their places in a batch, failed and malformed ones too', async () => {
    const batch = [request('b', 'admin.secret', {}), [request('c', 'ping', {})], request('a', 'twice', { value: 2 })]
    expect((await post('/api/bridge/batch', batch)).body).toMatchObject([
      { id: 'b', error: { code: -32001 } },
      { id: null, error: { code: -32600 } },
      { id: 'a', result: 4 },
    ])
  })

  test('get no answer as a notification, and none under a rounded id', async () => {
    expect((await post('/api/bridge', request(undefined, 'ping', {}))).status).toBe(204)
    expect((await post('/api/bridge', request(2 ** 60, 'ping', {}))).body).toMatchObject({ id: null, error: {} })
  })

  test('repeat a CSRF cookie that script can read', async () => {
    const guarded = await serveWith(forgeBridge(), { csrf: { token: true } })
    const ping = (headers) => guarded.post('/api/bridge', request('1', 'ping', {}), headers)

    const first = await ping()
    const [line] = first.headers.getSetCookie()
    const [cookie, token] = /^csrf_token=([^;]+)/.exec(line)

    expect(line).not.toMatch(/httponly/i)
    expect(first.body.error.code).toBe(-32005)
    expect((await ping({ cookie })).body.error.code).toBe(-32005)
    expect((await ping({ cookie, 'x-csrf-token': token })).body.result).toBe(null)
  })
})

describe('Server-Sent Events', () => {
  /** Reads as the Bridge client does: unnamed events, until one has `done` or `error`. */
  function chunksOf(method, params, below = '/stream') {
    const source = new EventSource(`${url}/api/bridge${below}?${new URLSearchParams({ method, params })}`)
    const chunks = []

    return new Promise((resolve, reject) => {
      source.onerror = reject
      source.onmessage = ({ data }) => {
        chunks.push(JSON.parse(data))
        if (chunks.at(-1).done) resolve(chunks)
      }
    }).finally(() => source.close())
  }

  test.each(['/stream', '/call/stream'])('carry the values of a stream at %s', async (below) => {
    expect(await chunksOf('streams.count', '{"to":2}', below)).toEqual([
      { data: 1, done: false },
      { data: 2, done: false },
      { done: true },
    ])
  })

  test('carry the result of a plain query in one event', async () => {
    expect(await chunksOf('getter', '{}')).toEqual([{ data: 'whole word', done: true }])
  })

  test.each([
    ['streams.count', '{"to":1,"fails":true}', 'BROKE'],
    ['streams.count', '{"to":"x"}', 'INVALID_INPUT'],
    ['streams.count', '{', 'PARSE_ERROR'],
    ['streams.count', `${'['.repeat(11)}${']'.repeat(11)}`, 'TOO_LARGE'],
    ['streams.change', '{"to":1}', 'INVALID_REQUEST'],
    ['ping', '{}', 'INVALID_REQUEST'],
    ['', '{}', 'INVALID_REQUEST'],
  ])('end with an error for %j and %s', async (method, params, code) => {
    expect((await chunksOf(method, params)).at(-1)).toMatchObject({ error: { data: { code } }, done: true })
  })

  test('name a missing field', async () => {
    expect(await chunksOf('streams.count', '{}')).toMatchObject([{ error: { data: { field: 'to' } } }])
  })

  test('stop the function when the caller leaves, or asks only for the head', async () => {
    const leaving = new AbortController()
    await fetch(`${url}/api/bridge/stream?method=streams.wait`, { signal: leaving.signal })
    expect(state.waiting).toBe(1)
    leaving.abort()
    await eventually(() => expect(state.waiting).toBe(0))

    expect((await server.app.fetch('/api/bridge/stream?method=streams.wait', { method: 'HEAD' })).status).toBe(200)
    await eventually(() => expect(state.waiting).toBe(0))
  })

  test('have no name and no id', async () => {
    const { text } = await send('/api/bridge/stream?method=streams.count&params=[0]')
    expect(eventsIn(text)).toEqual([{ data: { done: true } }])
  })
})

describe('the socket', () => {
  test('answers one request a frame, and stays open after a bad one', async () => {
    const socket = await open(server, { path })

    socket.ws.send('{')
    expect((await socket.answer(null)).error.code).toBe(-32700)
    socket.send([request('1', 'ping', {})])
    expect((await socket.answer(null)).error.code).toBe(-32600)
    expect((await socket.ask(request('3', 'math.divide', {}))).error.data.field).toBe('top')
    expect(await socket.ask(request('2', 'todos.add', todo))).toEqual({ jsonrpc: '2.0', id: '2', result: added })
  })

  test("sends a stream's values as events, and then its response", async () => {
    const socket = await open(server, { path })

    expect((await socket.ask(request('1', 'streams.count', { to: 2 }))).result).toBe(null)
    expect(socket.messages).toEqual([1, 2].map((data) => ({ type: 'streams.count', data })))
  })

  test('holds the limit of calls in flight, and stops them as it closes', async () => {
    const socket = await open(server, { path })
    for (const id of ['1', '2']) socket.send(request(id, 'streams.wait', {}))

    expect((await socket.ask(request('3', 'ping', {}))).error.data.code).toBe('TOO_LARGE')
    await eventually(() => expect(state.waiting).toBe(2))
    socket.ws.close()
    await eventually(() => expect(state.waiting).toBe(0))
  })

  test('sends the server events bare, until the server stops', async () => {
    const pushing = await serveWith(forgeBridge({ events: 'streams.news' }))
    const socket = await open(pushing, { path })
    await socket.take(({ type }) => type === 'hello')

    await news.publish({ type: 'changed', data: { at: new Date(todo.due) } })
    expect(await socket.take(({ type }) => type)).toEqual({ type: 'changed', data: { at: todo.due } })

    await pushing.app.close()
    expect(await socket.closed).toBe(1001)
    expect(socket.messages).toMatchObject([{ type: 'error', data: { data: { code: 'UNAVAILABLE' } } }])
  })

  test('sends no server events that their guards refuse', async () => {
    const middleware = { closed: (ctx, next) => (ctx.name === 'streams.news' ? Promise.reject(new Error()) : next()) }
    const socket = await open(await serveWith(forgeBridge({ events: 'streams.news' }), { middleware }), { path })
    expect(await socket.take(({ type }) => type)).toMatchObject({ type: 'error', data: { code: -32603 } })
  })

  test.each([
    ['nothing', 'The events option is nothing, but the API has no such function.'],
    ['streams.count', 'must be a query that streams { type, data }.'],
  ])('stops the start where the events are %s', async (events, message) => {
    await expect(serveWith(forgeBridge({ events }))).rejects.toThrow(message)
  })
})

describe('the list of functions', () => {
  test.each([
    [undefined, false, 404],
    [undefined, true, 200],
    [true, false, 200],
    [false, true, 404],
  ])("with docs: %s, and the app's %s, is a %i", async (own, docs, status) => {
    const { send } = await serveWith(forgeBridge({ docs: own }), { docs })
    expect((await send('/api/bridge/functions')).status).toBe(status)
  })

  test('has their guards and types', async () => {
    const { body } = await (await serveWith(forgeBridge({ docs: true, path: '/go' }))).send('/go/functions')
    const byName = Object.fromEntries(body.functions.map((each) => [each.name, each]))
    const field = (name, type, required) => ({ name, type, jsonName: name, required })

    expect(body.count).toBe(body.functions.length)
    expect(byName.download).toBeUndefined()
    expect(byName['admin.secret']).toEqual({
      name: 'admin.secret',
      requireAuth: true,
      requireRoles: ['admin'],
      rateLimit: 600,
      typeInfo: { name: 'admin.secret', inputType: '{}', outputType: 'string' },
    })
    expect(byName['todos.add']).toMatchObject({
      description: 'Adds a todo.',
      requireAuth: false,
      typeInfo: { inputType: 'Todo', outputType: 'Todo' },
    })
    expect(byName['todos.add'].typeInfo.fields).toContainEqual(field('id', 'bigint', true))
    expect(byName['math.divide'].typeInfo.fields.map(({ required }) => required)).toEqual([true, false])
    expect(byName['echo.formless'].typeInfo.fields.slice(0, 2)).toEqual([
      field('pair', '[string, number]', true),
      field('lookup', 'Map<string, number>', true),
    ])
    expect(byName['streams.count'].typeInfo.outputType).toBe('AsyncIterable<number>')
  })
})
