import { afterEach, describe, expect, test, vi } from 'vitest'
import { sendRaw, serve } from '../support/serve.ts'
import { generateClient, serveGuarded } from './support.ts'

const friend = 'https://app.example.com'
const pageOf = (origin) => ({ origin, 'sec-fetch-site': 'cross-site' })

describe('CSRF', () => {
  test.each([
    [{}, {}, 200],
    [{}, { 'sec-fetch-site': 'none' }, 200],
    [{}, { 'sec-fetch-site': 'same-site' }, 403],
    [{}, { origin: 'null' }, 403],
    [{}, { origin: 'http://127.0.0.1:1' }, 403],
    [{}, { origin: friend, 'x-forwarded-host': 'app.example.com' }, 403],
    [{ trustProxy: 1 }, { origin: friend, 'x-forwarded-host': 'app.example.com' }, 200],
    [{ cors: { origins: [friend] } }, pageOf(friend), 200],
    [{ cors: { origins: [friend] } }, pageOf(`${friend}.other.example`), 403],
    [{ cors: { origins: '*' } }, pageOf(friend), 200],
    [{ cors: { origins: '*' } }, { ...pageOf(friend), cookie: 'a=1' }, 403],
    [{ cors: { origins: '*' } }, { ...pageOf(friend), authorization: 'Basic YTpi' }, 403],
    [{ csrf: false }, pageOf(friend), 200],
    [{ own: { csrf: false } }, pageOf(friend), 200],
    [{ csrf: { token: true } }, {}, 403],
    [{ csrf: { token: true } }, { cookie: 'csrf_token=', 'x-csrf-token': '' }, 403],
    [{ csrf: { token: true } }, { cookie: 'csrf_token=a', 'x-csrf-token': 'ab' }, 403],
    [{ csrf: { token: true } }, { cookie: 'csrf_token=a', 'x-csrf-token': 'a', ...pageOf(friend) }, 403],
    [{ csrf: { token: true } }, { authorization: 'Bearer a' }, 200],
    [{ csrf: { token: true } }, { authorization: 'Bearer a', cookie: 'a=1' }, 403],
  ])('with %j, a mutation with %j gets %i', async (options, headers, code) => {
    const { status, ran } = await serveGuarded(options)
    expect([await status(headers), ran.length]).toEqual([code, code === 200 ? 1 : 0])
  })

  test("a browser that sends only the server's own Origin is let in", async () => {
    const { status, url } = await serveGuarded()
    expect(await status({ origin: url })).toBe(200)
  })

  test('a query hands out a token that a script can read and repeat', async () => {
    const { send, status } = await serveGuarded({ csrf: { token: true } })
    const cookie = (await send('/api/open')).headers.get('set-cookie')
    const [pair, token] = /^csrf_token=([\w-]{32})/.exec(cookie)

    expect(cookie).not.toMatch(/httponly/i)
    expect(await status({ cookie: pair, 'x-csrf-token': token })).toBe(200)
  })
})

describe('the generated client under a CSRF token', async () => {
  const { project, url } = await serve(`
    import { type Context, createApp } from 'kingpost'
    export default createApp({ csrf: { token: true }, api: { cookie: (ctx: Context, name: string) => ctx.cookie(name) ?? null } })
  `)
  const createClient = await generateClient(project)
  afterEach(() => vi.unstubAllGlobals())

  test.each([
    ['a=1; csrf_token=given', /^given$/],
    ['not_csrf_token=given', /^[\d-]+$/],
  ])('works in a page whose cookies are %s', async (cookie, token) => {
    vi.stubGlobal('document', { cookie })
    const asBrowser = (to, init) => fetch(to, { ...init, headers: [...init.headers, ['cookie', document.cookie]] })
    expect(await createClient({ url, fetch: asBrowser }).cookie('csrf_token')).toMatch(token)
  })

  test('works outside a browser', async () => {
    expect(await createClient({ url }).cookie('a')).toBe(null)
  })

  test('works outside a browser with cookies of its own', async () => {
    expect(await createClient({ url, headers: { cookie: 'a=1' } }).cookie('a')).toBe('1')
  })
})

describe('CORS', () => {
  const corsOf = ({ headers }) =>
    Object.fromEntries(
      [...headers].flatMap(([name, value]) => (/^access-control-/.test(name) ? [[name.slice(15), value]] : [])),
    )
  const preflight = ({ send }, origin) =>
    send('/api/outer/inner/write', {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'x-one' },
    })

  test.each([undefined, { origins: ['https://other.example'] }])('with %j grants nothing', async (cors) => {
    const server = await serveGuarded({ cors })
    expect(corsOf(await preflight(server, friend))).toEqual({})
    expect(corsOf(await server.send('/api/open', { headers: { origin: friend } }))).toEqual({})
  })

  test('a preflight gets what was set, and runs nothing', async () => {
    const cors = { origins: [`${friend}:443/`], methods: ['post'], headers: ['x-two'], credentials: true, maxAge: 0 }
    const server = await serveGuarded({ cors })
    const reply = await preflight(server, friend)

    expect([reply.status, server.ran]).toEqual([204, []])
    expect(corsOf(reply)).toEqual({
      'allow-origin': friend,
      'allow-methods': 'POST',
      'allow-headers': 'x-two',
      'allow-credentials': 'true',
      'max-age': '0',
    })
  })

  test('* allows any origin and any header', async () => {
    const reply = await preflight(await serveGuarded({ cors: { origins: '*' } }), friend)
    expect(corsOf(reply)).toMatchObject({ 'allow-origin': '*', 'allow-headers': 'x-one' })
  })

  test('a listed origin can read failures too, and every reply varies by origin', async () => {
    const { send } = await serveGuarded({ cors: { origins: [friend], exposedHeaders: ['x-total'] } })
    const exposed = expect.stringMatching(/x-total.*retry-after/)

    for (const path of ['/api/open', '/api/missing', '/api/outer/inner/read']) {
      const reply = await send(path, { headers: { origin: friend } })
      expect(corsOf(reply)).toEqual({ 'allow-origin': friend, 'expose-headers': exposed })
      expect((await send(path)).headers.get('vary')).toContain('Origin')
    }
  })
})

test.each([
  [{}, { 'any.example': 200, 'a b': 400 }],
  [
    { load: { dev: true } },
    { 'localhost:1': 200, 'a.localhost': 200, '[::1]:1': 200, 'any.example': 403, 'localhost.example': 403 },
  ],
  [
    { load: { dev: true }, hosts: ['tunnel.example'] },
    { 'Tunnel.example.:1': 200, localhost: 200, 'a.tunnel.example': 403 },
  ],
  [{ hosts: ['.example.com'] }, { 'example.com': 200, 'a.b.example.com': 200, 'notexample.com': 403 }],
])('with %j, host names get %j', async (options, statuses) => {
  const { port } = await serveGuarded(options)
  for (const [host, status] of Object.entries(statuses)) {
    const reply = await sendRaw(port, `GET /api/open HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`)
    expect(reply, host).toMatch(new RegExp(`^HTTP/1.1 ${status}`))
  }
})

describe('proxies', () => {
  const body = (ctx) => `${ctx.ip} ${ctx.url.protocol}${ctx.url.hostname}`
  const forwarded = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'example.com' }

  test.each([
    [undefined, '192.0.2.1', '127.0.0.1 http:127.0.0.1'],
    [0, '192.0.2.1', '127.0.0.1 http:127.0.0.1'],
    [['private'], '192.0.2.1', '127.0.0.1 http:127.0.0.1'],
    [['loopback'], '192.0.2.9, 192.0.2.1', '192.0.2.1 https:example.com'],
    [['127.0.0.1', '10.0.0.0/8'], '192.0.2.9, 192.0.2.1:80, 10.1.1.1', '192.0.2.1 https:example.com'],
    [2, '192.0.2.9, [2001:db8::1]:80, 192.0.2.1', '2001:db8::1 https:example.com'],
    [1, '::ffff:192.0.2.1', '192.0.2.1 https:example.com'],
    [2, '192.0.2.9, unknown', '127.0.0.1 https:example.com'],
  ])('trusting %j, %s is read as %s', async (trustProxy, chain, seen) => {
    const { write } = await serveGuarded({ trustProxy, body })
    expect((await write({ ...forwarded, 'x-forwarded-for': chain })).body).toBe(seen)
  })

  test('a forwarded host must be listed too', async () => {
    expect(await (await serveGuarded({ trustProxy: 1, hosts: ['other.example'] })).status(forwarded)).toBe(403)
  })
})
