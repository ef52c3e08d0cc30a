// test/guards/table.test.ts tries every guard on a raw route. These tests cover what only raw routes have.
import { fail, group, mutation, query } from 'kingpost'
import { metrics } from 'kingpost/plugins'
import { expect, test, vi } from 'vitest'
import { as, authenticate, createGate, hour } from '../guards/support.ts'
import { sendRaw } from '../support/serve.ts'
import { echo, say, serveRoutes } from './support.ts'

const ok = say('ok')
const crossSite = { origin: 'https://other.example', 'sec-fetch-site': 'cross-site', cookie: 'a=1' }
const createAsk =
  ({ send }) =>
  async (key, headers) => {
    const [method, path] = key.split(' ')
    return (await send(path, { method, headers })).status
  }

test('groups keep their guards around all routes, nested and spread', async () => {
  const routes = group(
    {
      ...group({ 'GET /admin': ok }, { roles: ['admin'] }),
      ...group({ ...group({ 'GET /staff': ok }, { roles: ['staff'] }), 'GET /open': ok }, { auth: false }),
      ...{ 'GET /user': ok },
      'GET /own': group(ok, { roles: ['admin'] }),
    },
    { auth: true },
  )
  const ask = createAsk(await serveRoutes(routes, { authenticate }))
  const askAll = (headers) =>
    Promise.all(['admin', 'staff', 'open', 'user', 'own'].map((path) => ask(`GET /${path}`, headers)))

  expect(await askAll()).toEqual([401, 401, 200, 401, 401])
  expect(await askAll(as('cy'))).toEqual([403, 403, 200, 200, 403])
  expect(await askAll(as('bob'))).toEqual([403, 200, 200, 200, 403])
  expect(await askAll(as('ann'))).toEqual([200, 200, 200, 200, 200])
})

test('authorize sees the path parameters', async () => {
  const authorize = ({ tenant }, ctx) => tenant === ctx.user?.id
  const ask = createAsk(
    await serveRoutes({ '/t/:tenant': group({ 'GET /file': ok }, { authorize }) }, { authenticate }),
  )
  expect([await ask('GET /t/%61nn/file', as('ann')), await ask('GET /t/bob/file', as('ann'))]).toEqual([200, 403])
})

test('the method decides about CSRF, unless a mark or an option does', async () => {
  const ask = createAsk(
    await serveRoutes({
      '* /auth/*': mutation(ok, { timeout: 1000 }),
      'POST /auth/callback/:provider': mutation(ok, { csrf: false }),
      'POST /hook': ok,
      'GET /read': ok,
      'GET /leave': mutation(ok),
      'POST /search': query(ok),
    }),
  )
  for (const key of ['GET /auth/x', 'OPTIONS /auth/x', 'POST /auth/callback/apple', 'GET /read', 'POST /search'])
    expect(await ask(key, crossSite), key).toBe(200)
  for (const key of ['POST /auth/x', 'DELETE /auth/x', 'POST /hook', 'GET /leave'])
    expect([await ask(key, crossSite), await ask(key)], key).toEqual([403, 200])
})

test('with CSRF tokens, a webhook needs none and a browser does', async () => {
  const ask = createAsk(await serveRoutes({ 'POST /hook': ok }, { csrf: { token: true } }))

  expect([await ask('POST /hook'), await ask('POST /hook', { authorization: 'Basic YTpi' })]).toEqual([200, 200])
  expect(await ask('POST /hook', { cookie: 'a=1' })).toBe(403)
  expect(await ask('POST /hook', { 'sec-fetch-site': 'same-origin' })).toBe(403)
  expect(await ask('POST /hook', { cookie: 'csrf_token=t', 'x-csrf-token': 't' })).toBe(200)
})

test("a public route is not refused by the app's authenticate", async () => {
  function strict(ctx) {
    if (ctx.header('authorization') === 'Bearer theirs' || ctx.header('x-outage')) throw new Error('thrown')
    return authenticate(ctx) ?? fail('BAD_TOKEN', { status: 401 })
  }
  const show = (request, ctx) => new Response(`${ctx.user?.id} ${request.headers.get('authorization')}`)
  const server = await serveRoutes(
    {
      'GET /hook': show,
      'GET /closed': query(show, { auth: true }),
      'GET /own': query(show, { authenticate: strict }),
      'GET /limited': query(show, { rateLimit: { limit: 1, window: hour } }),
    },
    { authenticate: strict },
  )
  const ask = createAsk(server)
  const text = async (headers) => (await server.send('/hook', { headers })).text

  expect([await text(), await text(as('ann'))]).toEqual(['undefined null', 'ann ann'])
  expect(await text(as('Bearer theirs'))).toBe('undefined Bearer theirs')
  expect(server.logged).toEqual([])
  expect([await text({ 'x-outage': 'yes' }), server.logged]).toEqual(['undefined null', ['thrown']])
  expect([await ask('GET /closed'), await ask('GET /own')]).toEqual([401, 401])
  expect([await ask('GET /limited', as('guess')), await ask('GET /limited', as('ann'))]).toEqual([200, 429])
})

test("an Idempotency-Key is the handler's business", async () => {
  const { send } = await serveRoutes({ 'POST /hook': echo })
  for (const body of ['a', 'b'])
    expect((await send('/hook', { method: 'POST', body, headers: { 'idempotency-key': 'k' } })).text).toBe(body)
})

test('the host check, CORS, the log and metrics cover a raw route', async () => {
  const info = vi.fn()
  const { send, port } = await serveRoutes(
    { '* /hooks/:name': ok },
    {
      hosts: ['shop.test'],
      cors: { origins: ['https://app.test'] },
      plugins: [metrics()],
      logger: { info, warn() {}, error() {} },
    },
  )
  const origin = { origin: 'https://app.test' }
  const preflight = await send('/hooks/a', {
    method: 'OPTIONS',
    headers: { ...origin, 'access-control-request-method': 'PUT' },
  })
  const put = await send('/hooks/a', { method: 'PUT', headers: origin })

  expect([preflight.status, put.text, put.headers.get('access-control-allow-origin')]).toEqual([
    204,
    'ok',
    origin.origin,
  ])
  expect(info.mock.lastCall[0]).toMatchObject({ path: '/hooks/a', status: 200, calls: ['* /hooks/:name'] })
  expect(await sendRaw(port, 'GET /hooks/a HTTP/1.0\r\nHost: other.test\r\n\r\n')).toMatch(/^HTTP\/1.1 403/)
  expect((await send('/metrics')).text).toContain('kingpost_calls_total{function="* /hooks/:name"} 1')
})

test('a shutdown waits for a handler', async () => {
  const [started, finished] = [createGate(), createGate()]
  const { send, app } = await serveRoutes({ 'POST /slow': () => started.open() ?? finished.passed.then(ok) })
  const reply = send('/slow', { method: 'POST' })

  await started.passed
  const closed = app.close()
  finished.open()
  expect((await reply).text).toBe('ok')
  await closed
})
