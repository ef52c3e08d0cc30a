import { AsyncLocalStorage } from 'node:async_hooks'
import { once } from 'node:events'
import { definePlugin, fail } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import WebSocket from 'ws'
import { state } from './app.tsx'
import { load, serveWith } from './support.ts'

const json = (value) => ({ headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) })

async function relay(request, input) {
  const outcome = await request.invoke(request.params.name, input)
  return json(outcome.kind === 'value' ? JSON.parse(outcome.json) : outcome)
}

const door = definePlugin({
  name: 'door',
  routes: {
    'POST /door/:name': async (request) => relay(request, await request.json()),
    'GET /door/:name': (request) => relay(request, request.url.searchParams),
    'GET /files/*path': ({ params }) => new Response(params.path, { status: 201 }),
    'GET /refusing': () => {
      throw fail('FORBIDDEN', { message: 'Not you.' })
    },
    'GET /data': () => ({ hello: 1 }),

    async 'GET /lines'(request) {
      const { events } = await request.invoke('count', request.url.searchParams, { stream: true })
      async function* lines() {
        for await (const event of events) if (event.kind !== 'heartbeat') yield `${event.json ?? event.kind}\n`
      }
      return { body: lines() }
    },
  },
})

describe('routes', async () => {
  const { send, post, logged, url } = await serveWith([door], {
    paths: { base: '/base' },
    limits: { body: 100 },
    cors: { origins: ['https://friend.example'] },
  })

  test('reach functions by JSON and by text, below the base', async () => {
    expect((await post('/base/door/double', { value: 21 })).body).toBe(42)
    expect((await send('/base/door/double?value=4')).body).toBe(8)
    expect((await send('/door/double?value=4')).status).toBe(404)
    expect(await send('/base/files/a/b%20c')).toMatchObject({ status: 201, text: 'a/b c' })
  })

  test('pass every guard of the function', async () => {
    expect((await post('/base/door/secret', [])).body).toMatchObject({
      kind: 'failure',
      code: 'UNAUTHORIZED',
      status: 401,
    })
    expect((await post('/base/door/secret', [], { authorization: 'admin' })).body).toBe('hidden')
    expect((await post('/base/door/double', ['x'])).body).toMatchObject({
      code: 'INVALID_INPUT',
      issues: [{ path: ['value'] }],
    })
    expect((await post('/base/door/taken', [])).body).toMatchObject({
      code: 'TAKEN',
      status: 409,
      data: { by: 'someone' },
    })
  })

  test('reach no mutation by GET or from another site, and no action or page', async () => {
    const before = state.added
    expect((await send('/base/door/add')).body).toMatchObject({ status: 405 })
    expect((await post('/base/door/add', [], { 'sec-fetch-site': 'cross-site' })).body).toMatchObject({
      code: 'FORBIDDEN',
    })
    expect(state.added).toBe(before)

    for (const name of ['actions.saveOrder', '%2F', 'constructor'])
      expect((await post(`/base/door/${name}`, [])).body.code).toBe('METHOD_NOT_FOUND')
  })

  test('answer a failure, a bad body and a wrong method as any route does', async () => {
    expect(await send('/base/refusing')).toMatchObject({ status: 403, body: { detail: 'Not you.' } })
    expect((await send('/base/door/double', { method: 'POST', body: '{' })).body.code).toBe('PARSE_ERROR')
    expect((await post('/base/door/double', ['x'.repeat(200)])).status).toBe(413)
    expect((await send('/base/refusing', { method: 'PUT' })).headers.get('allow')).toBe('GET')
  })

  test('that give data in the place of a reply are told so', async () => {
    expect((await send('/base/data')).status).toBe(500)
    expect(logged.at(-1)).toContain('returned a response with hello')
  })

  test("have the app's CORS headers", async () => {
    const { headers } = await send('/base/door/double?value=1', { headers: { origin: 'https://friend.example' } })
    expect(headers.get('access-control-allow-origin')).toBe('https://friend.example')
  })

  test('stream when they say that they can, and stop the function when the caller leaves', async () => {
    expect((await send('/base/lines?to=3')).text).toBe('1\n2\n3\nend\n')
    expect((await send('/base/door/count?to=3')).body.message).toContain('count is a stream')

    const leaving = new AbortController()
    await (await fetch(`${url}/base/lines?to=1`, { signal: leaving.signal })).body.getReader().read()
    expect(state.streams).toBe(1)
    leaving.abort()
    await vi.waitFor(() => expect(state.streams).toBe(0))
  })

  test.each([
    [
      [{ 'GET /a/:id': () => ({}) }, { 'GET /a/:name': () => ({}) }],
      'The plugins p0 and p1 both have the route GET /a/:name',
    ],
    [[{ 'POST /rpc': () => ({}) }], 'has the route /rpc, which Kingpost uses'],
    [[{ '/a': () => ({}) }], 'has the route "/a". A route is a function under a key such as'],
  ])('that clash or are malformed stop the start', async (routes, message) => {
    await expect(load(routes.map((each, index) => ({ name: `p${index}`, routes: each })))).rejects.toThrow(message)
  })
})

describe('middleware', async () => {
  const order = []
  const marking = (name) => async (_, next) => {
    order.push(name)
    const reply = await next()
    return { ...reply, headers: { ...reply.headers, 'x-marks': `${name}${reply.headers['x-marks'] ?? ''}` } }
  }
  async function guard(request, next) {
    request.setHeader('x-request-id', request.requestId)
    if (request.header('X-Banned')) return { status: 418, body: 'Banned' }
    if (request.header('x-break')) throw new Error('The middleware broke.')

    const reply = await next()
    return request.header('x-replace') ? new Response('Replaced') : reply
  }

  const { send, url, logged } = await serveWith([
    { name: 'one', middleware: [marking('b'), { priority: 90, handle: marking('d') }] },
    { name: 'two', middleware: [marking('c'), { priority: 10, handle: marking('a') }] },
    { name: 'guard', middleware: { priority: 0, handle: guard } },
  ])

  test.each(['/api/double?value=1', '/', '/_kingpost/health', '/nothing'])(
    'runs by priority, then in order, around %s',
    async (path) => {
      order.length = 0
      const { headers } = await send(path)

      expect([order.join(''), headers.get('x-marks')]).toEqual(['abcd', 'abcd'])
      expect(headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/)
    },
  )

  test('can refuse a request, and one that throws is a 500', async () => {
    expect(await send('/', { headers: { 'x-banned': '1' } })).toMatchObject({ status: 418, text: 'Banned' })
    expect((await send('/', { headers: { 'x-break': '1' } })).body.code).toBe('INTERNAL')
    expect(logged.at(-1)).toContain('The middleware broke.')
  })

  test.each(['/rpc', '/_kingpost/live'])('decides whether a socket opens at %s', async (path) => {
    const [error] = await once(
      new WebSocket(url.replace('http', 'ws') + path, { headers: { 'x-banned': '1' } }),
      'error',
    )
    expect(error.message).toContain('418')

    const socket = new WebSocket(url.replace('http', 'ws') + path)
    await once(socket, 'open')
    socket.close()
  })

  test('passes a stream on, and ends one that it replaces', async () => {
    expect((await send('/api/count?to=2')).text).toContain('data: 2')
    expect((await send('/api/count?to=1', { headers: { 'x-replace': '1' } })).text).toBe('Replaced')
    await vi.waitFor(() => expect(state.streams).toBe(0))
  })
})

describe('call hooks', () => {
  test("run after the app's, and one that throws stops neither the call nor the others", async () => {
    const heard = []
    const hooksOf = (who) => ({ after: ({ name, result, failure }) => heard.push([who, name, result ?? failure.code]) })
    const throwing = { name: 'a', hooks: { after: () => Promise.reject(new Error('No.')), around() {} } }
    const { app, logged } = await load([throwing, { name: 'b', hooks: hooksOf('b') }], { hooks: hooksOf('app') })

    expect(await app.call('double', [2])).toBe(4)
    await app.call('secret').catch(() => {})
    expect(heard).toEqual([
      ['app', 'double', 4],
      ['b', 'double', 4],
      ['app', 'secret', 'UNAUTHORIZED'],
      ['b', 'secret', 'UNAUTHORIZED'],
    ])
    expect(logged.join()).toContain(
      'The around hook of a failed for double. An around hook must call run() synchronously.',
    )
  })

  test('around puts the guards and the function in its async context', async () => {
    const storage = new AsyncLocalStorage()
    const seen = []
    const { app } = await load([{ name: 'a', hooks: { around: (ctx, run) => storage.run(ctx.name, run) } }], {
      authenticate: () => void seen.push(storage.getStore()),
      validate: () => void seen.push(storage.getStore()),
    })

    await Promise.all([app.call('double', [1]), app.call('add')])
    expect(seen.toSorted()).toEqual(['add', 'add', 'double', 'double'])
  })
})
