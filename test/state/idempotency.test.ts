import { fail, mutation } from 'kingpost'
import { memoryStore } from 'kingpost/store'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { run } from '../support/command.ts'
import { appsTypedBy } from '../support/serve.ts'
import { eventually, gate, hour, passTime, quietLogger, startProxy, times } from './support.ts'

const start = appsTypedBy(`import { type Context, createApp } from 'kingpost'
  export default createApp({ api: { pay: async (ctx: Context, amount: number) => 0 } })`)

async function serve({ during = () => {}, timeout = 30_000, ...options } = {}) {
  const state = { runs: 0 }
  const handler = async (ctx) => {
    const count = ++state.runs
    return (await during(ctx)) ?? count
  }
  const authenticate = (ctx) => ctx.header('x-user') && { id: ctx.header('x-user') }
  const server = await start({
    api: { pay: mutation(handler, { timeout }) },
    authenticate,
    logger: quietLogger(),
    ...options,
  })
  const pay = (key = 'k', amount = 5, headers = {}) =>
    server.post('/api/pay', [amount], { 'idempotency-key': key, ...headers })
  return { ...server, state, pay }
}

const { project } = await serve()
await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
const { createClient } = await import(project.path('client.ts'))

afterEach(() => void vi.restoreAllMocks())

describe('an idempotency key', () => {
  test('gives a repeat the first reply, with its status and cookies, until it expires', async () => {
    const { pay } = await serve({ during: (ctx) => void [ctx.setStatus(201), ctx.setCookie('paid', '1')] })
    expect((await pay()).headers.has('idempotent-replayed')).toBe(false)
    const { status, body, headers } = await pay()
    expect([status, body, headers.get('idempotent-replayed'), headers.getSetCookie().length]).toEqual([
      201,
      1,
      'true',
      1,
    ])
    passTime(25 * hour)
    expect((await pay()).body).toBe(2)
  })

  test.each([
    ['failure', () => fail('DECLINED', { status: 402, data: { left: 1 } })],
    ['error', () => Promise.reject(new Error('broken'))],
  ])('gives a repeat the first %s', async (_, during) => {
    const { pay, state } = await serve({ during })
    const [first, second] = [await pay(), await pay()]
    expect([second.status, second.body, state.runs]).toEqual([first.status, first.body, 1])
  })

  test("is each user's own, is refused with other input, and is not used up by invalid input", async () => {
    const { pay } = await serve()
    expect((await pay('k', 'five')).body.code).toBe('INVALID_INPUT')
    expect([(await pay()).body, (await pay('k', 5, { 'x-user': 'bo' })).body, (await pay('new')).body]).toEqual([
      1, 2, 3,
    ])
    expect([(await pay('k', 6)).status, (await pay('k'.repeat(256))).status]).toEqual([422, 400])
  })

  test('has repeats wait for a call that is still running', async () => {
    const [held, before] = [gate(), vi.fn()]
    const { pay } = await serve({ hooks: { before }, during: () => held.passed })
    const replies = times(5, async () => (await pay()).body)
    await eventually(() => expect(before).toHaveBeenCalledTimes(5))
    held.open()
    expect(await replies).toEqual([1, 1, 1, 1, 1])
  })

  test('does not run again a call that timed out, and gives its outcome once there is one', async () => {
    const held = gate()
    const { pay } = await serve({ timeout: 300, during: () => held.passed })
    expect((await pay()).status).toBe(504)
    await eventually(async () => expect((await pay()).status).toBe(409))
    held.open()
    await eventually(async () => expect((await pay()).body).toBe(1))
  })

  test('is free again if the store took the claim but its answer was lost', async () => {
    const store = memoryStore()
    const { pay } = await serve({ store })
    const { swap } = store
    vi.spyOn(store, 'swap').mockImplementationOnce((...values) =>
      swap(...values).then(() => Promise.reject(new Error('timed out'))),
    )
    expect([(await pay()).status, (await pay()).body]).toEqual([503, 1])
  })

  test('gets its outcome even if the store missed it at first', async () => {
    const store = memoryStore()
    const { pay } = await serve({ store })
    vi.spyOn(store, 'set').mockRejectedValueOnce(new Error('timed out'))
    expect([(await pay()).body, (await pay()).body]).toEqual([1, 1])
  })
})

describe('the client, when the connection is lost', () => {
  test('after the mutation ran, never sends it again without retry', async () => {
    const { port, state } = await serve()
    const proxy = await startProxy(port, 1)
    await expect(createClient({ url: proxy.url }).pay(5)).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
    expect([proxy.requests, state.runs]).toEqual([1, 1])
  })

  test('after a batch ran, gets each first outcome with retry', async () => {
    const { port, state } = await serve()
    const proxy = await startProxy(port, 2)
    const api = createClient({ url: proxy.url, retry: 2 })
    expect(await Promise.all([api.pay(5), api.pay(5)])).toEqual([1, 2])
    expect([proxy.requests, state.runs, await api.pay(5)]).toEqual([3, 2, 3])
  })

  test('every time, gives up after its retries', async () => {
    const { port, state } = await serve()
    const proxy = await startProxy(port, Infinity)
    await expect(createClient({ url: proxy.url, retry: 1 }).pay(5)).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
    expect([proxy.requests, state.runs]).toEqual([2, 1])
  })

  test('while the mutation runs, does not abort it', async () => {
    const held = gate()
    const { port, state } = await serve({ during: ({ signal }) => held.passed.then(() => signal.throwIfAborted()) })
    const proxy = await startProxy(port, 0)
    const paying = createClient({ url: proxy.url, retry: 2 }).pay(5)
    await eventually(() => expect(state.runs).toBe(1))
    proxy.cut()
    await eventually(() => expect(proxy.requests).toBe(2))
    held.open()
    expect(await paying).toBe(1)
  })

  test('before the mutation began, has the retry run it', async () => {
    let arrived = 0
    const slow = async (ctx, next) => {
      if (++arrived === 1) await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
      return next()
    }
    const { port } = await serve({ middleware: { slow }, during: (ctx) => ctx.signal.throwIfAborted() })
    const proxy = await startProxy(port, 0)
    const paying = createClient({ url: proxy.url, retry: 2 }).pay(5)
    await eventually(() => expect(arrived).toBe(1))
    proxy.cut()
    expect(await paying).toBe(1)
  })
})
