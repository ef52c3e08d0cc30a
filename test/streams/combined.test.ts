import { AsyncLocalStorage } from 'node:async_hooks'
import { topic, tracked } from 'kingpost'
import { afterEach, expect, test, vi } from 'vitest'
import { cookieOf, passTime, secret } from '../state/support.ts'
import { eventually, serveStream } from './support.ts'

afterEach(() => {
  vi.unstubAllEnvs()
  vi.useRealTimers()
  vi.restoreAllMocks()
})

const minute = 60_000

async function signInRolling(events, recheck) {
  vi.stubEnv('KINGPOST_SECRET', secret)
  const acts = { in: (ctx) => ctx.session.set('user', { id: 1 }), out: (ctx) => ctx.session.clear(), touch() {} }
  const server = await serveStream((ctx) => events.subscribe(ctx), {
    own: { auth: true },
    session: { ttl: 10 * minute, rolling: true },
    streams: { recheck },
    authenticate: (ctx) => ctx.session.get('user'),
    act: async (ctx) => acts[ctx.header('act')](ctx),
  })
  const act = (name, cookie) => server.post('/api/act', [], { act: name, ...cookie })
  const cookie = cookieOf(await act('in'))
  return { act, cookie, stream: await server.open(cookie) }
}

test('a sign-out under a renewed cookie stops a stream that has the old one', async () => {
  const events = topic('renewed')
  const { act, cookie, stream } = await signInRolling(events, Infinity)

  passTime(2 * minute)
  await act('out', cookieOf(await act('touch', cookie)))
  await events.publish('after')
  expect(await stream.ended()).toMatchObject({ values: [], end: { code: 'UNAUTHORIZED' } })
})

test('a stream outlives its cookie while its rolling session is in use, and no longer', async () => {
  const events = topic('rolling')
  const { act, cookie, stream } = await signInRolling(events, 0)

  passTime(6 * minute)
  await act('touch', cookie)
  passTime(6 * minute)
  await events.publish('in use')
  await eventually(() => expect(stream.values).toEqual(['in use']))

  passTime(6 * minute)
  await events.publish('expired')
  expect(await stream.ended()).toMatchObject({ values: ['in use'], end: { code: 'UNAUTHORIZED' } })
})

test('a generator sees the AsyncLocalStorage of its middleware', async () => {
  const tenant = new AsyncLocalStorage()
  async function* read() {
    yield tenant.getStore()
    yield tenant.getStore()
  }
  const { open } = await serveStream(read, { middleware: { tenant: (_, next) => tenant.run('acme', next) } })

  expect((await (await open()).ended()).values).toEqual(['acme', 'acme'])
})

test('a tracked stream over a topic that does not catch up is refused, not resumed with a hole', async () => {
  const events = topic('tracked')
  const { open, resume } = await serveStream(async function* (ctx) {
    for await (const id of events.subscribe(ctx)) yield tracked(id, id)
  })

  const first = await open({}, 'rows')
  await eventually(() => expect(first.id).toBe('~'))
  expect((await (await resume('1', 'rows')).ended()).end.code).toBe('NOT_RESUMABLE')
})

test('a subscription says whether it is resumed', async () => {
  const events = topic('snapshot')
  const { open, resume } = await serveStream(async function* (ctx) {
    const subscription = events.subscribe(ctx)
    for await (const _ of subscription) yield subscription.isResumed
  })

  const first = await open()
  await events.publish(1)
  await eventually(() => expect(first.values).toEqual([false]))
  const second = await resume(first.id)
  await events.publish(2)
  await eventually(() => expect(second.values).toEqual([true]))
})
