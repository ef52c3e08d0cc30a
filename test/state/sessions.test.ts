import { rmSync, statSync } from 'node:fs'
import { memoryStore } from 'kingpost/store'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { cookieOf, eventually, gate, hour, passTime, quietLogger, secret, times } from './support.ts'

const start = appsTypedBy(`import { type Context, createApp } from 'kingpost'
  const act = async (ctx: Context): Promise<unknown> => null
  export default createApp({ api: {
    id: act, clear: act, regenerate: act, custom: act,
    get: async (ctx: Context, key: string): Promise<unknown> => null,
    set: async (ctx: Context, key: string, value: unknown) => {},
    remove: async (ctx: Context, key: string) => {},
  } })`)

async function serve(options = {}, custom = async () => null, loadOptions = {}) {
  const api = {
    id: (ctx) => ctx.session.id,
    clear: (ctx) => ctx.session.clear().then(() => null),
    regenerate: (ctx) => ctx.session.regenerate().then(() => ctx.session.id),
    get: async (ctx, key) => (await ctx.session.get(key)) ?? null,
    set: (ctx, key, value) => ctx.session.set(key, value),
    remove: (ctx, key) => ctx.session.delete(key),
    custom,
  }
  const logger = quietLogger()
  const server = await start({ api, logger, ...options }, loadOptions)
  const call = (name, browser = {}, ...values) => server.post(`/api/${name}`, values, browser)
  const read = async (browser, key = 'name') => (await call('get', browser, key)).body
  const visit = async () => cookieOf(await call('set', {}, 'name', 'Ada'))
  return { ...server, logger, call, read, visit }
}

beforeEach(() => void vi.stubEnv('KINGPOST_SECRET', secret))
afterEach(() => void [vi.unstubAllEnvs(), vi.restoreAllMocks()])

describe('a session', () => {
  test('keeps values for one browser, behind an HttpOnly, SameSite cookie', async () => {
    const { call, read } = await serve()
    const reply = await call('set', {}, 'name', false)
    expect(reply.headers.get('set-cookie')).toMatch(/^kingpost_session=.*; Path=\/; HttpOnly; SameSite=Lax$/)
    expect([await read(cookieOf(reply)), await read({})]).toEqual([false, null])

    await call('remove', cookieOf(reply), 'name')
    expect(await read(cookieOf(reply))).toBe(null)
  })

  test('takes its cookie from the options, and sets none for a mere read', async () => {
    const { call } = await serve({ session: { cookie: 'sid', secure: true, sameSite: 'strict', domain: 'a.test' } })
    expect((await call('id')).headers.get('set-cookie')).toMatch(/^sid=.*Domain=a.test.*Secure; SameSite=Strict/)
    expect((await call('get', {}, 'name')).headers.getSetCookie()).toEqual([])
  })

  test('expires at a fixed time, however much it is used', async () => {
    const { call, read, visit } = await serve({ session: { ttl: hour } })
    const browser = await visit()
    passTime(0.6 * hour)
    expect((await call('set', browser, 'name', 'Bo')).headers.getSetCookie()).toEqual([])
    expect(await read(browser)).toBe('Bo')
    passTime(0.6 * hour)
    expect(await read(browser)).toBe(null)
  })

  test('lasts while it is used, if rolling', async () => {
    const { call, read, visit } = await serve({ session: { ttl: hour, rolling: true } })
    const first = await visit()
    passTime(0.6 * hour)
    const renewed = cookieOf(await call('get', first, 'name'))
    passTime(0.6 * hour)
    expect([await read(first), await read(renewed)]).toEqual([null, 'Ada'])
    passTime(1.1 * hour)
    expect(await read(renewed)).toBe(null)
  })

  test('rolls when only its id is used', async () => {
    const { call } = await serve({ session: { ttl: hour, rolling: true } })
    const first = await call('id')
    passTime(0.6 * hour)
    const renewed = cookieOf(await call('id', cookieOf(first)))
    passTime(0.6 * hour)
    expect((await call('id', renewed)).body).toBe(first.body)
  })

  test('moves its values to a new id, and leaves none under the old', async () => {
    const { call, read, visit } = await serve()
    const before = await visit()
    const reply = await call('regenerate', before)
    expect(reply.body).not.toBe((await call('id', before)).body)
    expect([await read(before), await read(cookieOf(reply))]).toEqual([null, 'Ada'])
  })

  test('keeps its values if the store fails while it is regenerated', async () => {
    const store = memoryStore()
    const { call, read, visit } = await serve({ store })
    const browser = await visit()
    vi.spyOn(store, 'set').mockRejectedValue(new Error('full'))
    const reply = await call('regenerate', browser)
    expect([reply.status, reply.headers.getSetCookie(), await read(browser)]).toEqual([503, [], 'Ada'])
  })

  test('is not brought back by a slow writer after it was cleared', async () => {
    const [hasRead, cleared] = [gate(), gate()]
    const { call, read, visit } = await serve({}, async (ctx) => {
      hasRead.open(await ctx.session.get('name'))
      await cleared.passed
      await ctx.session.set('late', true)
      return null
    })
    const browser = await visit()
    const slow = call('custom', browser)
    await hasRead.passed
    expect((await call('clear', browser)).headers.get('set-cookie')).toContain('Max-Age=0')
    cleared.open()
    expect([(await slow).status, await read(browser)]).toEqual([200, null])
  })

  test('loses no write of requests that all read it first', async () => {
    let readers = 0
    const allHaveRead = gate()
    const { call, read, visit } = await serve({}, async (ctx) => {
      await ctx.session.get('name')
      const key = `key${readers++}`
      await allHaveRead.passed
      await ctx.session.set(key, true)
      return null
    })
    const browser = await visit()
    const writes = times(20, () => call('custom', browser))
    await eventually(() => expect(readers).toBe(20))
    allHaveRead.open()
    await writes
    expect(await times(20, (index) => read(browser, `key${index}`))).toEqual(Array(20).fill(true))
  })

  test('is one for all the calls of a batch', async () => {
    const { post, read } = await serve()
    const reply = await post(
      '/rpc',
      ['a', 'b'].map((id) => ({ jsonrpc: '2.0', id, method: 'set', params: [id, 1] })),
    )
    expect(reply.headers.getSetCookie()).toHaveLength(1)
    expect([await read(cookieOf(reply), 'a'), await read(cookieOf(reply), 'b')]).toEqual([1, 1])
  })

  test('is not found by a cookie with any part changed', async () => {
    const { read, visit } = await serve()
    const { cookie } = await visit()
    const parts = cookie.split('.')
    const changed = parts.map((part, index) => parts.with(index, `${part}0`).join('.'))
    for (const each of [...changed, `${cookie}.x`, parts.slice(0, 3).join('.'), 'kingpost_session=%E0%A4%A']) {
      expect(await read({ cookie: each }), each).toBe(null)
    }
  })

  test.each([
    ['too large', 'x'.repeat(70_000), 'at most'],
    ['not data', new (class Cart {})(), 'Store plain data'],
  ])('refuses a value that is %s, and keeps the rest', async (_, value, advice) => {
    const { call, read, visit, logger } = await serve({}, (ctx) => ctx.session.set('name', value))
    const browser = await visit()
    expect([(await call('custom', browser)).status, await read(browser)]).toEqual([500, 'Ada'])
    expect(logger.error.mock.calls[0][0].err.message).toContain(advice)
  })
})

describe('the secret', () => {
  test('is needed at the start by an app that declares sessions, and else by the first call that uses one', async () => {
    vi.stubEnv('KINGPOST_SECRET', '')
    await expect(serve({ session: {} })).rejects.toThrow(/KINGPOST_SECRET is not set.*Make one with/)

    const { call, logger } = await serve()
    expect([(await call('custom')).status, (await call('id')).status]).toEqual([200, 500])
    expect(logger.error.mock.calls[0][0].err.message).toContain('KINGPOST_SECRET is not set')
  })

  test('earns a warning when an app with a sign-in page starts without it', async () => {
    const options = { signInPage: '/sign-in', authenticate: () => undefined }
    expect((await serve(options)).logger.warn).not.toHaveBeenCalled()

    vi.stubEnv('KINGPOST_SECRET', '')
    expect((await serve(options)).logger.warn.mock.calls[0][1]).toContain('KINGPOST_SECRET is not set')
    expect((await serve(options, undefined, { dev: true })).logger.warn).not.toHaveBeenCalled()
  })

  test.each([
    ['short', 'fewer than 32'],
    [`${secret},more`, 'has a comma'],
  ])('earns a warning when it is %s', async (weak, warning) => {
    vi.stubEnv('KINGPOST_SECRET', weak)
    expect((await serve({ session: {} })).logger.warn.mock.calls.join()).toContain(warning)
  })

  test('is made under dev, kept from git and other users, and survives a restart', async () => {
    vi.stubEnv('KINGPOST_SECRET', '')
    const dev = () => serve({}, undefined, { dev: true })
    const { call, project } = await dev()
    const first = await call('id')
    expect((await (await dev()).call('id', cookieOf(first))).body).toBe(first.body)
    expect(statSync(project.path('.kingpost/secret')).mode & 0o777).toBe(0o600)
    expect(project.read('.kingpost/.gitignore')).toBe('*\n')

    rmSync(project.path('.kingpost/secret'))
    project.write({ '.kingpost/secret': '' })
    const reply = await (await dev()).call('id', cookieOf(first))
    expect([reply.status, reply.body === first.body]).toEqual([200, false])
  })

  test.each([['get', 'name'], ['id']])(
    'is rotated without signing out a browser that calls %s',
    async (name, ...values) => {
      const store = memoryStore()
      const old = await (await serve({ store })).visit()

      vi.stubEnv('KINGPOST_SECRET', `new-${secret}`).stubEnv('KINGPOST_OLD_SECRETS', `other, ${secret}`)
      const renewed = cookieOf(await (await serve({ store })).call(name, old, ...values))

      vi.stubEnv('KINGPOST_OLD_SECRETS', '')
      const { read } = await serve({ store })
      expect([await read(old), await read(renewed)]).toEqual([null, 'Ada'])
    },
  )
})
