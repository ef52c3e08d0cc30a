import { provide } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import { hour, serveGuarded } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const findUser = (text) => (/\bright\b/.test(text) ? { id: 'ann' } : undefined)
const copied = (ctx) => findUser([...new Headers(ctx.headers).values()].join())

/** Makes as many calls as the limit allows, and returns the status of a signed-in user's call from the same address. */
async function lockOut(authenticate, others, user, options = {}) {
  const server = await serveGuarded({ authenticate, rateLimit: { limit: 2, window: hour }, ...options })
  const send = ({ query = '', ...headers }) => server.post(`/api/outer/inner/write${query}`, { text: 'a' }, headers)

  const signedIn = typeof user === 'function' ? await user(send) : user
  for (const _ of [1, 2]) await send(others)
  return (await send(signedIn)).status
}

const browser = {
  'accept-language': 'en',
  'sec-ch-ua-platform': '"Linux"',
  'x-forwarded-for': '192.0.2.1',
  'x-request-id': '1',
  'idempotency-key': 'k',
  cookie: '_ga=GA1.2.3; csrf_token=a; kingpost_session=1.a.2.b; authjs.csrf-token=c',
}
const unusual = { 'x-app-version': '3', cookie: 'banner=closed; _hjSession_1=a' }
const headersOf = provide.perCall((ctx) => ctx.headers)

describe.each([
  ['looks up', (ctx) => findUser([ctx.headers.get('Authorization'), ctx.headers.get('cookie')].join())],
  ['copies', copied],
  ['iterates', (ctx) => findUser(JSON.stringify(Object.fromEntries(ctx.headers)))],
  ['builds a Request from', (ctx) => copied(new Request(ctx.url, { headers: ctx.headers }))],
  ['gets through a dependency', (ctx) => copied({ headers: ctx.get(headersOf) })],
  [
    'reads by name',
    (ctx) => findUser(['authorization', 'cookie', 'user-agent', 'x-app-version'].map(ctx.header).join()),
  ],
  [
    'calls forEach on',
    (ctx) => {
      const values = []
      ctx.headers.forEach((value) => void values.push(value))
      return findUser(values.join())
    },
  ],
])('when authenticate %s the headers', (_, authenticate) => {
  const credentials = [
    (value) => ({ authorization: `Bearer ${value}` }),
    (value) => ({ cookie: `a=1; better-auth.session_token=${value}` }),
  ]

  test('anonymous calls lock nobody out', async () => {
    for (const others of [browser, unusual, { authorization: 'Bearer undefined' }]) {
      for (const send of credentials)
        expect(await lockOut(authenticate, others, { ...unusual, ...send('right') })).toBe(200)
    }
  })

  test('wrong guesses are counted', async () => {
    for (const send of credentials) expect(await lockOut(authenticate, send('wrong'), send('right'))).toBe(429)
  })
})

describe('a credential with a name of its own', () => {
  test.each([
    ['a header', (value) => ({ 'x-team': value })],
    ['a cookie', (value) => ({ cookie: `t=${value}` })],
    ['a repeated cookie', (value) => ({ cookie: `t=; t=${value}` })],
    ['a cookie with no name', (value) => ({ cookie: value })],
    ['a cookie that is named like a harmless one', (value) => ({ cookie: `mp_session=${value}` })],
  ])('is protected in %s, and not by locking out after plain calls', async (_, send) => {
    expect(await lockOut(copied, send('wrong'), send('right'))).toBe(429)
    expect(await lockOut(copied, {}, send('right'))).toBe(200)
  })

  test('is protected if only the wrong guesses make authenticate read another credential', async () => {
    const authenticate = (ctx) => findUser(ctx.header('x-team')) ?? findUser(ctx.header('authorization'))
    const send = (value) => ({ 'x-team': value, authorization: 'junk' })
    expect(await lockOut(authenticate, send('wrong'), send('right'))).toBe(429)
  })

  test('is told from all other names once about.credentials lists it', async () => {
    const options = { about: { credentials: [{ header: 'X-Team' }] } }
    const gateway = { ...unusual, 'x-api-key': 'public' }
    expect(await lockOut(copied, gateway, { ...gateway, 'x-team': 'right' }, options)).toBe(200)
    expect(await lockOut(copied, { 'x-team': 'wrong' }, { 'x-team': 'right' }, options)).toBe(429)
  })
})

test('a credential that authenticate did not read is no guess', async () => {
  const authenticate = (ctx) => findUser(ctx.headers.get('x-api-key'))
  const options = { plugins: [{ name: 'log', hooks: { around: (ctx, run) => [ctx.header('authorization'), run()] } }] }
  expect(await lockOut(authenticate, { authorization: 'wrong' }, { 'x-api-key': 'right' }, options)).toBe(200)
})

test('anonymous calls with an unknown header do not lock out a user who has a session', async () => {
  const tenant = { 'x-tenant': 'acme' }
  const authenticate = (ctx) => ctx.header('x-tenant') && ctx.session.get('user')
  const body = async (ctx, { text }) => (await ctx.session.set('user', { id: 'ann' })) ?? text
  const signIn = async (send) => ({ ...tenant, cookie: (await send({})).headers.getSetCookie()[0].split(';')[0] })
  expect(await lockOut(authenticate, tenant, signIn, { body })).toBe(200)
})

test.each([
  ['searchParams', (ctx) => findUser(ctx.url.searchParams.get('token'))],
  ['href', (ctx) => findUser(new URL(ctx.url).searchParams.get('token'))],
])('a token that is read from the URL through %s is a guess, and other parameters are not', async (_, authenticate) => {
  const user = { query: '?token=right' }
  expect(await lockOut(authenticate, { query: '?page=2' }, user)).toBe(200)
  expect(await lockOut(authenticate, { query: '?token=wrong' }, user)).toBe(429)
})
