import { once } from 'node:events'
import { Readable } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { fail, provide, query } from 'kingpost'
import { memoryStore } from 'kingpost/store'
import { expect, test, vi } from 'vitest'
import { serveGuarded } from '../guards/support.ts'
import { open } from '../sockets/support.ts'
import { createGate, eventually, hour, serveApp, throwing } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const error = new Error('boom')
const boom = throwing(error)
const ok = { count: 1 }
const passOn = (_, next) => next()
const withPlugin = (parts) => ({ plugins: [{ name: 'broken', ...parts }] })
const withRoute = (route) => withPlugin({ routes: { 'GET /route': route }, middleware: [passOn, passOn] })
const get = (path) => (server) => server.send(path).catch(() => {})
const act = (server) => server.post('/api/act', [])

async function* breakOff() {
  yield Buffer.from('start')
  await pause(5)
  throw error
}
const respondAndBreakOff = () => new Response(ReadableStream.from(breakOff()))

function failSecondTime() {
  let count = 0
  return () => (count++ === 0 ? { id: 1 } : boom())
}

test.each([
  ['a function', 'call', { act: boom }, act],
  ['authenticate', 'call', { authenticate: boom }, act],
  ['authenticate, as a socket opens', 'call', { authenticate: boom }, open],
  ['the sign-in of the docs', 'call', { docs: { authenticate: boom } }, get('/_kingpost/')],
  [
    'authenticate, as a stream checks its user',
    'call',
    { authenticate: failSecondTime(), streams: { recheck: 0 }, watch: () => Readable.from(['a']) },
    get('/api/watch'),
  ],
  [
    'a function that has timed out',
    'call',
    { act: (ctx) => once(ctx.signal, 'abort').then(boom), own: { timeout: 5 } },
    act,
  ],
  [
    'a cached function, though middleware recovers',
    'call',
    { read: query(boom, { cache: { ttl: hour }, use: (_, next) => next().catch(() => ok) }) },
    get('/api/read'),
  ],
  ['mapError', 'call', { act: boom, mapError: boom }, act],
  ['the middle of a stream', 'call', { watch: () => Readable.from(breakOff()).map(String) }, get('/api/watch')],
  ["a plugin's route", 'request', withRoute(boom), get('/route')],
  ["a plugin's middleware", 'request', withPlugin({ middleware: [passOn, boom] }), act],
  [
    "a plugin's socket",
    'request',
    withPlugin({ sockets: { '/chat': { message: boom } } }),
    async (server) => (await open(server, { path: '/chat' })).ws.send('{}'),
  ],
  ['a download', 'download', { download: respondAndBreakOff, ...withRoute(boom) }, get('/api/download')],
  [
    'a direct download',
    'download',
    { download: respondAndBreakOff },
    ({ app }) => app.call('download').catch(() => {}),
  ],
  ['a raw route', 'call', { routes: { 'GET /raw': boom } }, get('/raw')],
  ["a raw route's body", 'download', { routes: { 'GET /raw': respondAndBreakOff } }, get('/raw')],
  ["a plugin's Response", 'download', withRoute(respondAndBreakOff), get('/route')],
  ["a plugin's iterable", 'download', withRoute(() => ({ body: breakOff() })), get('/route')],
  ["a plugin's Readable", 'download', withRoute(() => ({ body: Readable.from(breakOff()) })), get('/route')],
  ['waitUntil', 'waitUntil', { act: (ctx) => ctx.waitUntil(pause(5).then(boom)) ?? ok }, act],
  ...['around', 'before', 'success', 'after'].map((name) => [
    `the ${name} hook`,
    'hook',
    { hooks: { [name]: boom } },
    act,
  ]),
  ["a plugin's async hook", 'hook', withPlugin({ hooks: { after: async () => boom() } }), act],
  ['afterListen', 'hook', withPlugin({ hooks: { afterListen: boom } }), act],
  ['a per-call dispose', 'dispose', { act: (ctx) => ctx.get(provide.perCall(() => ok, { dispose: boom })) }, act],
  [
    'a dispose on shutdown',
    'dispose',
    { onStart: (app) => app.get(provide(() => ok, { dispose: boom })) },
    ({ app }) => app.close(),
  ],
  [
    'the store',
    'store',
    { store: Object.assign(memoryStore(), { take: boom }), rateLimit: { limit: 9, window: hour } },
    act,
  ],
])('an error in %s is logged once, and reaches the hook once', async (_, source, options, trigger) => {
  const server = await serveApp(options)
  await trigger(server)
  await eventually(() => expect(server.logged).toContain(error))
  await server.app.close()

  const events = server.events.filter((event) => event.error === error)
  expect(server.logged).toEqual([error])
  expect(events).toHaveLength(1)
  const [{ ctx, ...event }] = events
  expect(event).toMatchObject({
    source,
    isUnexpected: true,
    name: ctx.name,
    duration: expect.any(Number),
    failure: { code: 'INTERNAL', status: 500, message: expect.any(String) },
  })
  expect([ctx.requestId.length, ctx.header('x-none'), ctx.url.protocol, ctx.locale]).toEqual([
    36,
    undefined,
    'http:',
    'en',
  ])
  expect(server.events.filter(({ isUnexpected }) => isUnexpected)).toEqual(events)
})

test('a failure, a mapped error and a caller who leaves are not unexpected', async () => {
  const cancelled = createGate()
  const { post, url, events, app } = await serveApp({
    act: (ctx) => (ctx.header('x-throw') ? boom() : fail('INTERNAL')),
    mapError: () => fail('TAKEN'),
    download: () => new Response(new ReadableStream({ cancel: cancelled.open })),
  })
  await post('/api/act', [])
  await post('/api/act', [], { 'x-throw': 'yes' })
  await (await fetch(`${url}/api/download`)).body.cancel()
  await cancelled.passed
  await app.close()

  expect(events.map(({ failure, isUnexpected }) => `${failure.code} ${isUnexpected}`)).toEqual([
    'INTERNAL false',
    'TAKEN false',
  ])
})

test('a failure in the middle of a download is only logged', async () => {
  const failure = fail('TOO_LARGE')
  const download = () => new Response(new ReadableStream({ pull: throwing(failure) }))
  const server = await serveApp({ download })

  await get('/api/download')(server)
  expect([server.logged, server.events]).toEqual([[failure], []])
})

test('an error that fails a whole batch is unexpected once', async () => {
  const { post, events } = await serveApp({ authenticate: boom })
  await post(
    '/rpc',
    [1, 2].map((id) => ({ jsonrpc: '2.0', id, method: 'act' })),
  )
  expect(events.map(({ isUnexpected }) => isUnexpected)).toEqual([true, false])
})

test("the error of a plugin's route has the request's id and headers", async () => {
  const { send, events } = await serveApp(withRoute(boom))
  const { body } = await send('/route', { headers: { 'x-tenant': 'acme' } })
  const [{ ctx }] = events
  expect([ctx.requestId, ctx.header('x-tenant'), ctx.url.pathname]).toEqual([body.data.requestId, 'acme', '/route'])
})

test('the error of an error page is an event of its own', async () => {
  const seen = []
  const hooks = { error: (event) => seen.push([event.source, event.isUnexpected && event.error]) }
  const { send } = await serveGuarded({ isSite: true, errorPage: boom, hooks })

  expect((await send('/missing')).status).toBe(404)
  expect(seen).toEqual([
    ['call', false],
    ['request', error],
  ])
})

test('an error hook can use dependencies without a call, and its own errors do not come back to it', async () => {
  const [shared, lease] = [provide, provide.perCall].map((define) =>
    define(() => 'value', { dispose: throwing('dispose') }),
  )
  const seen = []
  function hook({ ctx, source }) {
    seen.push([source, ctx.get(shared), ctx.get(lease)].join(' '))
    ctx.waitUntil(Promise.reject(new Error('later')))
    throw new Error('now')
  }
  const { send, app } = await serveApp({ ...withRoute(boom), hooks: { error: hook } })

  await send('/route')
  await app.close()
  expect(seen).toEqual(['request value value', 'dispose value value'])
})
