import { definePlugin, query } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { appsTypedBy } from '../support/serve.ts'

const start = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'
  export default createApp({ api: { act: query(async (ctx: Context): Promise<unknown> => null) } })`)
vi.stubEnv('KINGPOST_SECRET', 'a secret for the cookie tests that is long enough')
const visit = await launchBrowser(['--host-resolver-rules=MAP shop.test 127.0.0.1', '--no-proxy-server'])
const page = await visit('about:blank')

/** Serves a query that runs whatever `run` is given. `run` calls it from Chromium, and lists the stored cookies. */
async function serve(options = {}) {
  const logged = []
  const log = ({ err }, message) => logged.push(err?.message ?? message)
  let action = () => null
  const api = { act: query(async (ctx) => (await action(ctx)) ?? null) }
  const server = await start({ api, logger: { info() {}, warn: log, error: log }, ...options })

  async function run(work, host = 'app.localhost') {
    action = work
    logged.length = 0
    await page.goto(`http://${host}:${server.port}/_kingpost/health`)
    await page.evaluate(() => fetch('/rpc/act', { method: 'POST' }).then((response) => response.text()))
    return (await page.context().cookies()).map(({ name }) => name)
  }
  await page.context().clearCookies()
  return { ...server, logged, run }
}

describe('ctx cookies in Chromium', async () => {
  const { run, logged } = await serve()

  test.each([
    ['__Host-a', {}],
    ['__hOST-a', {}],
    ['__Secure-a', { path: '/api', domain: 'app.localhost' }],
    ['__SECURE-a', { domain: '.APP.localhost' }],
    ['__Http-a', {}],
    ['__Host-Http-a', {}],
    ['a', { sameSite: 'none' }],
    ['a', { partitioned: true }],
  ])('%s with %o is stored, and can be deleted', async (name, options) => {
    await page.context().clearCookies()
    expect([await run((ctx) => ctx.setCookie(name, '1', options)), logged]).toEqual([[name], []])
    expect([await run((ctx) => ctx.deleteCookie(name, options)), logged]).toEqual([[], []])
  })

  test.each([
    ['__Host-b', { secure: false }, 'Path=/', 'the prefix __Host- needs Secure'],
    ['__secure-b', { secure: false }, '', 'the prefix __secure- needs Secure'],
    ['__host-c', { domain: 'app.localhost' }, 'Secure; Path=/; Domain=app.localhost', 'allows no Domain'],
    ['__Host-d', { path: '/api' }, 'Secure; Path=/api', 'needs Path=/'],
    ['__Host-e', { path: '' }, 'Secure', 'needs Path=/'],
    ['__Http-b', { httpOnly: false }, 'Secure', 'needs HttpOnly'],
    ['__Host-Http-b', { httpOnly: false }, 'Secure; Path=/', 'needs HttpOnly'],
    ['b', { sameSite: 'none', secure: false }, 'samesite=NONE', 'SameSite=None needs Secure'],
    ['c', { partitioned: true, secure: false }, 'Partitioned', 'Partitioned needs Secure'],
  ])('%s with %o throws, and the same header by hand is dropped with a warning', async (name, options, line, rule) => {
    const dropped = [[], [expect.stringContaining(rule)]]
    await page.context().clearCookies()

    expect([await run((ctx) => ctx.setCookie(name, '1', options)), logged]).toEqual(dropped)
    expect([await run((ctx) => ctx.setHeader('Set-Cookie', `${name}=1; ${line}`)), logged]).toEqual(dropped)
  })

  test('a cookie gets one warning from the size at which it is dropped, counted after encoding', async () => {
    const set = (name, value) => run((ctx) => ctx.setCookie(name, value))
    await page.context().clearCookies()

    expect([await set('x', 'x'.repeat(4096)), logged]).toEqual([[], [expect.stringMatching(/x: .* 4097 bytes/)]])
    expect([await set('x', 'x'.repeat(5000)), logged]).toEqual([[], []])
    expect([await set('y', 'é'.repeat(700)), logged]).toEqual([[], [expect.stringMatching(/y: .* 4201 bytes/)]])
    expect([await set('z', 'x'.repeat(4095)), logged]).toEqual([['z'], []])
  })

  test.each([
    ['d', { domain: 'hop.test' }, 'Domain=hop.test does not include shop.test'],
    ['__Host-f', {}, 'does not use HTTPS'],
  ])('%s with %o on http://shop.test is dropped with a warning', async (name, options, problem) => {
    await page.context().clearCookies()
    const stored = await run((ctx) => ctx.setCookie(name, '1', options), 'shop.test')
    expect([stored, logged]).toEqual([[], [expect.stringContaining(problem)]])
  })
})

test.each([{ cookie: '__Host-id' }, { cookie: '__secure-id' }, { sameSite: 'none', partitioned: true }])(
  'a session with %o lasts in Chromium until it is cleared',
  async (session) => {
    const { run, logged } = await serve({ session })
    let value = null

    await run((ctx) => ctx.session.set('a', 1))
    await run(async (ctx) => {
      value = await ctx.session.get('a')
    })
    expect([value, await run((ctx) => ctx.session.clear()), logged]).toEqual([1, [], []])
  },
)

test.each([
  [{ cookie: '__Host-id', domain: 'shop.test' }, 'allows no Domain'],
  [{ cookie: '__SECURE-id', secure: false }, 'needs Secure'],
  [{ sameSite: 'none', secure: false }, 'SameSite=None needs Secure'],
  [{ partitioned: true, secure: false }, 'Partitioned needs Secure'],
])('a session with %o stops the start', (session, rule) => expect(serve({ session })).rejects.toThrow(rule))

test("a plugin's cookie is checked too, also through app.fetch", async () => {
  const middleware = () => new Response('', { headers: { 'set-cookie': '__Host-a=1; Path=/' } })
  const { app, logged } = await serve({ plugins: [definePlugin({ name: 'cookie', version: '1.0.0', middleware })] })

  await app.fetch('/')
  expect(logged).toEqual(['Browsers will drop the cookie __Host-a: the prefix __Host- needs Secure.'])
})
