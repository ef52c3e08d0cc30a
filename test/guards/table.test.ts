import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as pause } from 'node:timers/promises'
import { fail, provide } from 'kingpost'
import { jsx } from 'kingpost/jsx-runtime'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { as, authenticate, createGate, generateClient, hour, serveGuarded, unfit } from './support.ts'
import { transports } from './transports.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))
const createClient = await generateClient((await serveGuarded()).project)

function inSession(id) {
  const text = `1.${id}.4102444800000`
  const signature = createHmac('sha256', 's'.repeat(32)).update(`session\0${text}`).digest('base64url')
  return { cookie: `kingpost_session=${text}.${signature}` }
}

const doors = transports.flatMap((transport) =>
  (transport.onlyQueries ? ['query'] : ['query', 'mutation']).map((kind) => [kind, transport.name, transport]),
)

describe.each(doors)('a %s through %s', (kind, _, transport) => {
  const { isStream, isSocket, isSite, isRaw, nameOf = (key) => `outer.inner.${key}` } = transport
  const name = nameOf(kind === 'query' ? 'read' : 'write')

  async function start(options) {
    const plugins = transport.plugins?.()
    const server = {
      ...(await serveGuarded({ authenticate, isStream, isSite, isRaw, plugins, ...options })),
      createClient,
    }

    /** Makes a call, and checks what the caller is told and how often the function runs. */
    async function check(outcome, runs, headers = {}, text = 'a') {
      const before = server.ran.length
      const told = await transport.call(server, name, { text }, headers)
      expect(told).toEqual(transport.isSilent ? undefined : outcome)
      expect(server.ran.length - before).toBe(runs)
    }

    return {
      ...server,
      check,
      passes: (headers, text = 'a') => check({ result: text }, 1, headers, text),
      refuses: (code, headers, text) => check({ code }, 0, headers, text),
    }
  }

  test('needs sign-in under auth', async () => {
    const { passes, refuses } = await start({ own: { auth: true } })
    await refuses('UNAUTHORIZED')
    await refuses('UNAUTHORIZED', as('nobody'))
    await passes(as('cy'))
  })

  test('needs one of the roles, even without auth', async () => {
    const { passes, refuses } = await start({ own: { roles: ['owner', 'admin'] } })
    await refuses('UNAUTHORIZED')
    await refuses('FORBIDDEN', as('bob'))
    await refuses('FORBIDDEN', as('cy'))
    await passes(as('ann'))
  })

  test('is protected by an outer group, which an inner one cannot widen', async () => {
    const { passes, refuses } = await start({ outer: { roles: ['admin'] }, inner: { roles: ['staff'] } })
    await refuses('UNAUTHORIZED')
    await refuses('FORBIDDEN', as('bob'))
    await passes(as('ann'))
  })

  if (isSite && name.startsWith('actions.')) {
    test('passes the guards of the page that issued it', async () => {
      const door = { authenticate: (ctx) => (ctx.header('x-banned') ? fail('FORBIDDEN') : undefined) }
      const { passes, refuses } = await start({ door })
      await refuses('FORBIDDEN', { 'x-banned': 'yes' })
      await passes()
    })

    test("passes the authorize of the page that issued it, with that page's input", async () => {
      const { passes, refuses } = await start({ door: { authorize: ({ text }, ctx) => text !== ctx.header('x-lost') } })
      await refuses('FORBIDDEN', { 'x-lost': 'a' })
      await passes({ 'x-lost': 'b' })
    })
  }

  test('needs true from each authorize, which sees the input and the user', async () => {
    const outer = { authorize: async ({ text }) => text !== 'closed' || fail('CLOSED') }
    const own = { authorize: ({ text }, ctx) => (text === 'truthy' ? 1 : text === ctx.user?.id) }
    const { passes, refuses } = await start({ outer, own })
    await refuses('FORBIDDEN', {}, 'ann')
    await refuses('FORBIDDEN', as('bob'), 'ann')
    await refuses('FORBIDDEN', as('ann'), 'truthy')
    await refuses('CLOSED', as('ann'), 'closed')
    await passes(as('ann'), 'ann')
  })

  const isOpenToPages = kind === 'query' && !isSocket && !transport.isClosedToPages

  test(`is ${isOpenToPages ? 'open' : 'closed'} to a page of another origin`, async () => {
    const { passes, refuses } = await start()
    for (const headers of [{ 'sec-fetch-site': 'cross-site' }, { origin: 'https://other.example' }]) {
      await (isOpenToPages ? passes(headers) : refuses('FORBIDDEN', headers))
    }
    await passes({ 'sec-fetch-site': 'same-origin' })
  })

  test('is rate limited for each caller', async () => {
    const { passes, refuses } = await start({ own: { rateLimit: { limit: 1, window: hour } } })
    for (const headers of [{}, as('ann'), as('bob')]) {
      await passes(headers)
      await refuses('RATE_LIMITED', headers)
    }
  })

  test('counts no guess for an anonymous call when authenticate copies the headers', async () => {
    const copying = (ctx) => authenticate({ header: (name) => new Headers(ctx.headers).get(name) })
    const { passes } = await start({ authenticate: copying, own: { rateLimit: { limit: 1, window: hour } } })
    await passes()
    await passes(as('ann'))
  })

  test('can be refused by middleware', async () => {
    const gate = (ctx, next) => (ctx.header('x-pass') ? next() : fail('CLOSED'))
    const { passes, refuses } = await start({ middleware: { gate } })
    await refuses('CLOSED')
    await passes({ 'x-pass': 'yes' })
  })

  test('is validated', async () => {
    const { passes, refuses } = await start({ outer: { validate: z.object({ text: z.string().min(2) }) } })
    await refuses('INVALID_INPUT', {}, 'a')
    await passes({}, 'ab')
  })

  test('does not begin once it has timed out', async () => {
    const [slow, done] = [createGate(), createGate()]
    const use = (_, next) => slow.passed.then(next).finally(done.open)
    const { refuses, ran } = await start({ own: { timeout: 10, use } })

    await refuses('TIMEOUT')
    slow.open()
    await done.passed
    expect(ran).toEqual([])
  })

  test('is seen by the hooks, whether it is let in or not', async () => {
    const seen = []
    const note = (which) => (event) =>
      event.name === name && seen.push([which, event.failure?.code ?? event.input.text])
    const hooks = Object.fromEntries(['before', 'success', 'error', 'after'].map((which) => [which, note(which)]))
    const { passes, refuses } = await start({ hooks, own: { auth: true } })

    await passes(as('ann'))
    await refuses('UNAUTHORIZED')
    expect(seen.join(' ')).toBe('before,a success,a after,a error,UNAUTHORIZED after,UNAUTHORIZED')
  })

  test(`has its dependencies disposed ${isStream ? 'at its end' : 'before the reply'}, even if it fails`, async () => {
    const dispose = vi.fn()
    const lease = provide.perCall(async () => 'lease', { dispose })
    const body = async (ctx, { text }) => (await ctx.get(lease)) && (text === 'bad' ? fail('BAD') : text)
    const { passes, check } = await start({ body })

    const soon = isStream ? (look) => vi.waitFor(look, 10_000) : (look) => look()

    await passes()
    await soon(() => expect(dispose).toHaveBeenCalledTimes(1))
    await check({ code: 'BAD' }, 1, {}, 'bad')
    await soon(() => expect(dispose).toHaveBeenCalledTimes(2))
  })

  test('keeps its dependencies for work after the reply, which a shutdown waits for', async () => {
    const [slow, seen] = [createGate(), []]
    const lease = provide.perCall(() => 'lease', { dispose: () => seen.push('disposed') })
    function body(ctx, { text }) {
      ctx.get(lease)
      ctx.waitUntil(slow.passed.then(() => pause(10)).then(() => seen.push(ctx.get(lease))))
      return text
    }
    const { passes, app } = await start({ body, onStop: () => seen.push('stopped') })

    await passes()
    slow.open()
    await app.close()
    expect(seen).toEqual(['lease', 'disposed', 'stopped'])
  })

  test('reports an unexpected error once, and rolls back if its result is unfit', async () => {
    const seen = []
    const use = (_, next) =>
      next().then(
        (result) => seen.push('commit') && result,
        (error) => seen.push('rollback') && Promise.reject(error),
      )
    const hooks = { error: ({ isUnexpected, source }) => seen.push(`${source} ${isUnexpected}`) }
    const server = await start({ own: { use }, hooks, body: () => (isSite ? jsx(() => JSON.parse('{'), {}) : unfit) })

    await transport.call(server, name, { text: 'a' }, {})
    // A stream has no value until its middleware has returned.
    expect([seen, server.logged.length]).toEqual([[isStream ? 'commit' : 'rollback', 'call true'], 1])
  })

  if (isStream) {
    test('is not cut by the timeout', async () => {
      await (await start({ own: { timeout: 500 }, body: (_, { text }) => pause(600, text) })).passes()
    })

    test.each([
      ['signs out', undefined, 'UNAUTHORIZED'],
      ['becomes someone else', { id: 'bob', roles: ['admin'] }, 'UNAUTHORIZED'],
      ['loses the role', { id: 'ann' }, 'FORBIDDEN'],
    ])('stops when its user %s', async (_, later, code) => {
      let user = { id: 'ann', roles: ['admin'] }
      const wentOn = vi.fn()
      async function* rest() {
        user = later
        yield 'secret'
        wentOn()
      }
      const options = { authenticate: () => user, own: { roles: ['admin'] }, streams: { recheck: 0 }, rest }
      await (await start(options)).check({ code }, 1)
      expect(wentOn).not.toHaveBeenCalled()
    })

    test.each(isSite ? ['own', 'door'] : ['own'])(
      'stops when its %s authorize refuses, with no user',
      async (owner) => {
        let allowed = 'a'
        async function* rest() {
          allowed = 'b'
          yield 'secret'
        }
        const options = { [owner]: { authorize: ({ text }) => text === allowed }, streams: { recheck: 0 }, rest }
        await (await start({ ...options, authenticate: undefined })).check({ code: 'FORBIDDEN' }, 1)
      },
    )

    return
  }

  test('times out, and its signal fires', async () => {
    let signal = null
    const body = (ctx) => {
      signal = ctx.signal
      return once(signal, 'abort')
    }
    await (await start({ own: { timeout: 20 }, body })).check({ code: 'TIMEOUT' }, 1)
    expect(signal.reason.name).toBe('TimeoutError')
  })

  // A `Response` is never stored.
  if (isRaw) return

  if (kind === 'query' || !transport.hasNoKey) {
    test('gets no stored result once authorize refuses', async () => {
      let isAllowed = true
      const inner = { cache: { ttl: hour, shared: true }, authorize: () => isAllowed }
      const { check, refuses } = await start({ inner })
      const headers = { ...as('ann'), 'idempotency-key': 'one' }

      for (const runs of [1, 0]) await check({ result: 'a' }, runs, headers)
      isAllowed = false
      await refuses('FORBIDDEN', headers)
    })
  }

  if (kind === 'query') {
    test('is cached for each caller, behind its guards', async () => {
      const { check, refuses } = await start({
        inner: { auth: true, cache: { ttl: hour } },
        body: (ctx) => ctx.user.id,
      })
      for (const runs of [1, 0]) for (const user of ['ann', 'bob']) await check({ result: user }, runs, as(user))
      await refuses('UNAUTHORIZED')
    })
  } else if (!transport.hasNoKey) {
    test('runs once for each caller and idempotency key, behind its guards', async () => {
      const { check, refuses } = await start({ own: { auth: true }, body: (ctx) => ctx.user.id })
      const key = { 'idempotency-key': 'one' }

      for (const runs of [1, 0]) {
        for (const user of ['ann', 'bob']) await check({ result: user }, runs, { ...as(user), ...key })
      }
      await refuses('UNAUTHORIZED', key)
    })

    test('runs once for each session and idempotency key', async () => {
      const { check } = await start({ body: (ctx) => ctx.session.id })
      for (const runs of [1, 0]) {
        for (const id of ['one', 'two']) await check({ result: id }, runs, { ...inSession(id), 'idempotency-key': 'k' })
      }
    })
  }
})
