import { fail, group, mutation, query } from 'kingpost'
import { memoryStore } from 'kingpost/store'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { cookieOf, eventually, gate, hour, passTime, quietLogger, secret, times } from './support.ts'

const start = appsTypedBy(`import { type Context, createApp, query } from 'kingpost'
  const read = async (ctx: Context, key?: string): Promise<{ run: number; at: Date; note?: string }> => null!
  export default createApp({ api: { read: query(read), other: query(read), write: async (ctx: Context) => {} } })`)

async function serve({ cache = {}, during = () => {}, write = () => {}, ...options } = {}) {
  const state = { runs: 0 }
  const reader = () => async (ctx) => {
    const run = ++state.runs
    return { run, at: new Date(0), note: await during(ctx, run), hidden: true }
  }
  const api = {
    read: query(reader(), { cache: { ttl: hour, ...cache } }),
    other: query(reader(), { cache: { ttl: hour } }),
    write: (ctx) => write(ctx, api),
  }
  const authenticate = (ctx) => ctx.header('x-user') && { id: ctx.header('x-user') }
  const server = await start({ api, authenticate, logger: quietLogger(), ...options })
  const get = (path = 'read', headers = {}) => server.send(`/api/${path}`, { headers })
  const runOf = async (...request) => (await get(...request)).body.run

  async function runsOf(...paths) {
    const runs = []
    for (const path of paths) runs.push(await runOf(path))
    return runs
  }
  return { ...server, state, get, runOf, runsOf, write: () => server.post('/api/write', []) }
}

/** Counts the calls that have come as far as the cache. */
function arrivals() {
  const before = vi.fn()
  return { hooks: { before }, reach: (count) => eventually(() => expect(before).toHaveBeenCalledTimes(count)) }
}

beforeEach(() => void vi.stubEnv('KINGPOST_SECRET', secret))
afterEach(() => void [vi.unstubAllEnvs(), vi.restoreAllMocks()])

describe('a cached result', () => {
  test('goes by function and input, however that was sent, until its time is up', async () => {
    const { runsOf, rpc } = await serve()
    expect(await runsOf('read/a', 'read?key=a', 'read/b', 'other/a')).toEqual([1, 1, 2, 3])
    expect((await rpc('read', ['a'])).result).toEqual({ run: 1, at: '1970-01-01T00:00:00.000Z' })
    passTime(hour + 1)
    expect(await runsOf('read/a')).toEqual([4])
  })

  test.each(['x-user', 'authorization', 'cookie', 'x-api-key'])('is kept apart by %s, unless shared', async (name) => {
    for (const [shared, runs] of [
      [false, [1, 2, 1]],
      [true, [1, 1, 1]],
    ]) {
      const { runOf } = await serve({ cache: { shared } })
      const as = (who) => runOf('read', { [name]: who })
      expect([await as('ada'), await as('bo'), await as('ada')]).toEqual(runs)
    }
  })

  test('is kept apart for new visitors whose session middleware has just started', async () => {
    const middleware = { visit: (ctx, next) => ctx.session.id && next() }
    const { get } = await serve({ middleware, during: (ctx) => ctx.session.id })
    for (const reply of [await get(), await get()]) expect(cookieOf(reply).cookie).toContain(reply.body.note)
  })

  test('does not pass on a session that another call of its batch started', async () => {
    const [running, written] = [gate(), gate()]
    const { post, get } = await serve({
      write: (ctx) => running.passed.then(() => ctx.session.set('name', 'Ada')).then(written.open),
      during: (ctx) =>
        Promise.resolve(running.open())
          .then(() => written.passed)
          .then(() => ctx.session.get('name')),
    })
    const { body } = await post(
      '/rpc',
      ['read', 'write'].map((method) => ({ jsonrpc: '2.0', id: method, method })),
    )
    expect([body[0].result.note, (await get()).body.note]).toEqual(['Ada', undefined])
  })

  test('is kept apart by its tags, even two that share a slot in the store', async () => {
    const store = memoryStore()
    const swap = vi.spyOn(store, 'swap')
    const { runOf } = await serve({ store, cache: { shared: true, tags: (_, ctx) => [ctx.header('x-shop')] } })
    const at = (shop) => runOf('read', { 'x-shop': shop })
    expect([await at('shop407'), await at('shop1265'), await at('shop407')]).toEqual([1, 2, 1])
    // One slot for the function's name, and one for both shops.
    expect(swap.mock.calls.filter(([key]) => key.startsWith('version:'))).toHaveLength(2)
  })

  test('comes with the status and headers that the function set', async () => {
    const { get } = await serve({ during: (ctx) => void [ctx.setStatus(203), ctx.setHeader('x-from', 'db')] })
    await get()
    const { status, headers, body } = await get()
    expect([status, headers.get('x-from'), body.run]).toEqual([203, 'db', 1])
  })

  test('is never a failure', async () => {
    const { get, runsOf } = await serve({ during: (_, run) => (run === 1 ? Promise.reject(fail('NOT_FOUND')) : '') })
    expect([(await get()).status, ...(await runsOf('read', 'read'))]).toEqual([404, 2, 2])
  })

  test('makes room for newer ones at the bound', async () => {
    const { runsOf } = await serve({ limits: { cache: 2 } })
    expect(await runsOf('read/a', 'read/b', 'read/c', 'read/b', 'read/a')).toEqual([1, 2, 3, 2, 4])
  })

  test('passes through middleware and hooks as a value, which they cannot spoil for the next caller', async () => {
    const success = vi.fn()
    const guard = async (ctx, next) => {
      if (ctx.header('x-refuse')) return fail('FORBIDDEN')
      const result = await next()
      result.run += 10
    }
    const { runsOf, get } = await serve({ middleware: { guard }, hooks: { success } })
    expect(await runsOf('read', 'read')).toEqual([11, 11])
    expect(success.mock.calls.map((values) => values.find((each) => each.result).result.at)).toEqual([
      new Date(0),
      new Date(0),
    ])
    expect((await get('read', { 'x-refuse': '1' })).status).toBe(403)
  })

  test('cannot be asked of a mutation', async () => {
    const api = { read: query(() => {}), other: query(() => {}), write: () => {} }
    await start({ api: group(api, { cache: { ttl: 1 } }) })
    await expect(start({ api: { ...api, write: mutation(() => {}, { cache: { ttl: 1 } }) } })).rejects.toThrow(
      'write has a cache',
    )
  })
})

describe('calls that miss together', () => {
  test('run the function once', async () => {
    const [held, { hooks, reach }] = [gate(), arrivals()]
    const { runOf } = await serve({ hooks, during: () => held.passed })
    const runs = times(10, () => runOf())
    await reach(10)
    held.open()
    expect(await runs).toEqual(Array(10).fill(1))
  })

  test('are still answered when the first caller leaves', async () => {
    const { hooks, reach } = arrivals()
    const during = (ctx, run) =>
      run === 1 ? new Promise((_, reject) => ctx.signal.addEventListener('abort', () => reject(ctx.signal.reason))) : ''
    const { send, runOf } = await serve({ hooks, during })
    const leaving = new AbortController()
    send('/api/read', { signal: leaving.signal }).catch(() => {})
    await reach(1)
    const runs = times(3, () => runOf())
    await reach(4)
    leaving.abort()
    expect(await runs).toEqual([2, 2, 2])
  })

  test('each get their own cookie, without queueing for it', async () => {
    const [first, rest, { hooks, reach }] = [gate(), gate(), arrivals()]
    const during = (ctx, run) => (run === 1 ? first : rest).passed.then(() => ctx.setCookie('run', `${run}`))
    const { get, state } = await serve({ hooks, during, cache: { shared: true } })
    const replies = times(4, () => get())
    await reach(4)
    first.open()
    await eventually(() => expect(state.runs).toBe(4))
    rest.open()
    expect(new Set((await replies).map((reply) => cookieOf(reply).cookie)).size).toBe(4)
  })
})

describe('invalidation', () => {
  test.each([
    ['function', (api) => api.read, [4, 5, 3]],
    ['name', () => 'read', [4, 5, 3]],
    ['tag', () => 'key:a', [4, 2, 3]],
  ])('by %s drops those results and no others', async (_, target, after) => {
    const cache = { tags: (key) => [`key:${key}`] }
    const { runsOf, write } = await serve({ cache, write: (ctx, api) => ctx.invalidate(target(api)) })
    await runsOf('read/a', 'read/b', 'other/a')
    await write()
    expect(await runsOf('read/a', 'read/b', 'other/a')).toEqual(after)
  })

  test('during a run keeps its result from later callers', async () => {
    const held = gate()
    const { runOf, write, state } = await serve({
      during: (_, run) => (run === 1 ? held.passed : ''),
      write: (ctx) => ctx.invalidate('read'),
    })
    const stale = runOf()
    await eventually(() => expect(state.runs).toBe(1))
    await write()
    expect(await runOf()).toBe(2)
    held.open()
    expect([await stale, await runOf()]).toEqual([1, 2])
  })

  test('that the store refused still reaches another app', async () => {
    const store = memoryStore()
    const [writer, reader] = [await serve({ store, write: (ctx) => ctx.invalidate('read') }), await serve({ store })]
    await reader.runOf()
    vi.spyOn(store, 'delete').mockRejectedValueOnce(new Error('locked'))
    expect((await writer.write()).status).toBe(200)
    await eventually(async () => expect(await reader.runOf()).toBe(2))
  })
})

test('a GET has an ETag, and is a 304 until the result changes', async () => {
  const { get, write, post } = await serve({ write: (ctx) => ctx.invalidate('read') })
  const { headers } = await get()
  const held = { 'if-none-match': `"other", ${headers.get('etag')}` }
  expect(headers.get('cache-control')).toBe('private, no-cache')

  const same = await get('read', held)
  expect([same.status, same.text, same.headers.get('etag')]).toEqual([304, '', headers.get('etag')])
  expect((await post('/api/read', [], held)).status).toBe(200)
  await write()
  expect((await get('read', held)).status).toBe(200)
})
