import { createHash, randomUUID } from 'node:crypto'
import { fail, mutation, query } from 'kingpost'
import { memoryStore } from 'kingpost/store'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { cookieOf, hour, quietLogger, secret, times } from './support.ts'

const start = appsTypedBy(`import { type Context, createApp } from 'kingpost'
  declare function act(ctx: Context, text?: string): Promise<unknown>
  export default createApp({ api: { visit: act, pay: act, addToCart: act, signIn: act, signOut: act, login: act, look: act } })`)

async function serve({ store = memoryStore(), pay = () => {}, ...options } = {}) {
  let runs = 0
  const counted = (work) => async (ctx, text) => (await work(ctx, text)) ?? ++runs
  const api = {
    visit: async (ctx) => ctx.session.id,
    pay: mutation(counted(pay), options.payOptions),
    addToCart: counted((ctx) => ctx.session.set('cart', ['tea'])),
    signIn: counted((ctx, id) => ctx.session.regenerate().then(() => ctx.session.set('user', { id }))),
    signOut: counted((ctx) => ctx.session.clear()),
    login: counted((ctx) => void [ctx.setCookie('auth_token', 'secret'), ctx.setCookie('seen', '1')]),
    look: query(async () => 'seen', { cache: { ttl: hour } }),
  }
  const logger = quietLogger()
  const authenticate = process.env.KINGPOST_SECRET ? (ctx) => ctx.session.get('user') : undefined
  const { post } = await start({ api, store, logger, authenticate })

  const call = (name, browser = {}, key = undefined, text = 'ada') =>
    post(`/api/${name}`, [text], { ...browser, ...(key && { 'idempotency-key': key }) })
  const run = async (...request) => (await call(...request)).body
  return { call, run, logger, visit: async () => cookieOf(await call('visit')) }
}

const shortKey = 'order-1'
const keys = [
  ['short', shortKey],
  ['random', randomUUID()],
]

beforeEach(() => void vi.stubEnv('KINGPOST_SECRET', secret))
afterEach(() => void vi.unstubAllEnvs())

describe.each(keys)('a %s key', (_, key) => {
  test('is separate for each guest session, and for callers with none', async () => {
    const { run, visit } = await serve()
    const callers = [await visit(), await visit(), {}]
    for (const _ of [1, 2])
      for (const [index, each] of callers.entries()) expect(await run('pay', each, key)).toBe(index + 1)
  })

  test('runs once for each session when all send it at the same time', async () => {
    const { run, visit } = await serve()
    const guests = [await visit(), await visit()]
    const results = await times(8, (index) => run('pay', guests[index % 2], key))
    expect(results).toEqual(results.map((_, index) => results[index % 2]))
    expect(results.slice(0, 2).sort()).toEqual([1, 2])
  })

  test("does not give one guest another's new session", async () => {
    const { call, visit } = await serve()
    const [first, second] = [await call('signIn', await visit(), key), await call('signIn', await visit(), key)]
    expect(second.body).toBe(2)
    expect(cookieOf(second)).not.toEqual(cookieOf(first))
  })

  test('runs a sign-in once, whether the retry has the old cookie or the new one', async () => {
    const { call, run, visit } = await serve()
    const guest = await visit()
    const user = cookieOf(await call('signIn', guest, key))

    expect(cookieOf(await call('signIn', guest, key))).toEqual(user)
    expect(await run('signIn', user, key)).toBe(1)
    expect((await call('signIn', guest, key, 'bo')).status).toBe(422)
  })

  test('runs once if the first call started the session', async () => {
    const { call, run } = await serve()
    expect(await run('addToCart', cookieOf(await call('addToCart', {}, key)), key)).toBe(1)
    expect(await run('signIn', cookieOf(await call('signIn', {}, key)), key)).toBe(2)
  })

  test('runs once if the caller signs in before the retry', async () => {
    const { call, run, visit } = await serve()
    const guest = await visit()
    await call('pay', guest, key)
    const user = cookieOf(await call('signIn', guest))

    expect(await run('pay', user, key)).toBe(1)
    expect(await run('pay', cookieOf(await call('signIn', await visit(), undefined, 'bo')), key)).toBe(4)
  })

  test('is free again after a sign-in if it failed for the guest', async () => {
    const { call, run, visit } = await serve({ pay: (ctx) => (ctx.user ? undefined : fail('UNAUTHORIZED')) })
    const guest = await visit()
    expect((await call('pay', guest, key)).status).toBe(401)
    expect(await run('pay', cookieOf(await call('signIn', guest)), key)).toBe(2)
  })

  test("does not show a user's outcome to the cookie from before the sign-in", async () => {
    const { call, run, visit } = await serve()
    const guest = await visit()
    expect(await run('pay', cookieOf(await call('signIn', guest)), key)).toBe(2)
    expect(await run('pay', guest, key)).toBe(3)
  })

  test('runs once if the first call signed its user out', async () => {
    const { call, run } = await serve()
    const user = cookieOf(await call('signIn'))
    expect([await run('signOut', user, key), await run('signOut', user, key)]).toEqual([2, 2])
  })
})

describe('a short key, which two callers can choose,', () => {
  test('never gives a session cookie to a repeat that has no session', async () => {
    const { call, logger } = await serve()
    for (const name of ['addToCart', 'login']) await call(name, {}, shortKey)

    expect((await call('addToCart', {}, shortKey)).headers.getSetCookie()).toEqual([])
    expect((await call('login', {}, shortKey)).headers.getSetCookie()).toEqual([expect.stringMatching(/^seen=/)])
    expect(logger.warn.mock.calls[0][1]).toContain('Use a random key')
  })

  test("is separate for a guest, and for each of a user's sessions", async () => {
    const { call, run, visit } = await serve()
    const callers = [{}, await visit(), cookieOf(await call('signIn')), cookieOf(await call('signIn'))]
    for (const [index, each] of callers.entries()) expect(await run('pay', each, shortKey)).toBe(index + 3)
  })

  test('does not give the new cookie to the holder of the cookie that it replaced', async () => {
    const { call } = await serve()
    const user = cookieOf(await call('signIn'))
    await call('signIn', user, shortKey)
    const { body, headers } = await call('signIn', user, shortKey)
    expect([body, headers.getSetCookie()]).toEqual([2, []])
  })
})

describe('a random key, which only its caller knows,', () => {
  const key = randomUUID()

  test('gives the new session to a retry that has no valid session', async () => {
    const { call } = await serve()
    const user = cookieOf(await call('signIn', {}, key))
    expect(cookieOf(await call('signIn', {}, key))).toEqual(user)

    const next = randomUUID()
    expect(cookieOf(await call('signIn', user, next))).toEqual(cookieOf(await call('signIn', user, next)))
  })

  test('runs once if another request started a session, and leaves that session alone', async () => {
    const { call, visit } = await serve()
    await call('addToCart', {}, key)
    const { body, headers } = await call('addToCart', await visit(), key)
    expect([body, headers.getSetCookie()]).toEqual([1, []])
  })

  test('runs once if its user signs in again, or if the call deleted the cookie', async () => {
    const { call, run, visit } = await serve()
    await call('pay', cookieOf(await call('signIn')), key)
    expect(await run('pay', cookieOf(await call('signIn')), key)).toBe(2)
    expect([await run('signOut', await visit(), key), await run('signOut', {}, key)]).toEqual([4, 4])
  })
})

describe('the store', () => {
  /** Returns the store keys and fingerprints that calls with secrets in them produce, under the app's secret. */
  async function listHashes(appSecret, key = shortKey) {
    vi.stubEnv('KINGPOST_SECRET', appSecret)
    const store = memoryStore()
    // A fixed version for every cache tag leaves the secret as the only difference between two apps.
    const { get } = store
    store.get = async (name) => (name.startsWith('version:') ? 'fixed' : get(name))
    const [set, setBounded, take] = ['set', 'setBounded', 'take'].map((method) => vi.spyOn(store, method))
    const payOptions = { rateLimit: { limit: 9, window: hour, key: (ctx) => ctx.header('x-password') } }
    const { call } = await serve({ store, payOptions })

    await call('pay', { 'x-password': 'hunter2' }, key, 'hunter2')
    await call('look', { authorization: 'hunter2' }, undefined, 'hunter2')
    const { fingerprints, ...entry } = JSON.parse(set.mock.calls[0][1])
    expect(JSON.stringify(entry)).not.toContain(
      createHash('sha256').update('["0\\n\\"hunter2\\""]').digest('base64url'),
    )
    return [...fingerprints, setBounded.mock.calls[0][0], take.mock.calls[0][0]]
  }

  test('holds no hash of an input, a credential or a rate limit key that can be made without the secret', async () => {
    const hashes = await listHashes(secret)
    expect(await listHashes(secret)).toEqual(hashes)
    expect(new Set([...hashes, ...(await listHashes(`other-${secret}`))]).size).toBe(8)
  })

  test('holds a hash of the input that is keyed with the idempotency key if the app has no secret', async () => {
    const [one, other] = [await listHashes('', 'one'), await listHashes('', 'other')]
    expect(new Set([...one.slice(0, 2), ...other.slice(0, 2)]).size).toBe(4)
  })

  test('is still read after the secret was set, rotated or lost, and nothing runs twice', async () => {
    const store = memoryStore()
    const payWith = async (current, old, key) => {
      vi.stubEnv('KINGPOST_SECRET', current).stubEnv('KINGPOST_OLD_SECRETS', old)
      const { status, headers } = await (await serve({ store })).call('pay', { cookie: 'kingpost_session=x' }, key)
      return headers.has('idempotent-replayed') ? 'replayed' : status
    }

    expect([await payWith('', '', 'a'), await payWith('', '', 'a'), await payWith(secret, '', 'a')]).toEqual([
      200,
      'replayed',
      'replayed',
    ])
    expect([await payWith(secret, '', 'b'), await payWith(`new-${secret}`, secret, 'b')]).toEqual([200, 'replayed'])
    expect(await payWith(`new-${secret}`, '', 'b')).toBe(422)
  })
})
