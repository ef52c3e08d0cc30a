import { fail, mutation, query } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { appsTypedBy } from '../support/serve.ts'
import { hour, quietLogger } from './support.ts'

const serve = appsTypedBy(`import { createApp } from 'kingpost'
  declare class Money { toJSON(): string }
  declare function order(): { price: Money; by: string }
  declare function history(room: string, limit?: number): string[]
  export default createApp({ api: { order, history } })`)

const ordered = () => ({ price: { toJSON: () => '5 EUR' }, by: '' })
const start = (api, options) =>
  serve({ api: { order: ordered, history: () => [], ...api }, logger: quietLogger(), ...options })
const key = { 'idempotency-key': 'k' }

test('a repeat is told of a commit that failed after the function', async () => {
  const commit = vi.fn().mockReturnValueOnce(fail('UNAVAILABLE'))
  const { post } = await start({}, { middleware: { transaction: (_, next) => next().then(commit) } })

  for (const _ of [1, 2]) expect((await post('/api/order', [], key)).body.code).toBe('UNAVAILABLE')
})

test('middleware can run a keyed function again, and change its result once', async () => {
  const order = vi.fn(async () => ordered()).mockRejectedValueOnce(new Error('deadlock'))
  const sign = async (_, next) => {
    const result = await next().catch(next)
    return { ...result, by: `${result.by}m` }
  }
  const { post } = await start({ order }, { middleware: { sign } })

  for (const _ of [1, 2]) expect((await post('/api/order', [], key)).body).toEqual({ price: '5 EUR', by: 'm' })
  expect(order).toHaveBeenCalledTimes(2)
})

test('a key holds whether the call is sent in a batch or alone', async () => {
  const order = vi.fn(ordered)
  const { post, rpc } = await start({ order })

  await post(
    '/rpc',
    [
      { jsonrpc: '2.0', id: 0, method: 'history', params: ['a'] },
      { jsonrpc: '2.0', id: 1, method: 'order' },
    ],
    key,
  )
  expect(await rpc('order', [], key)).toHaveProperty('result')
  expect(order).toHaveBeenCalledTimes(1)
})

test('a cache tag that is made from the whole input fails, and is not left stale', async () => {
  const history = query(() => [], { cache: { ttl: hour, tags: (room) => [`room:${room}`] } })
  expect((await (await start({ history })).send('/api/history/a')).status).toBe(500)
})

test('a stranger is refused before a rate limit asks for their key', async () => {
  const order = mutation(ordered, { auth: true, rateLimit: { limit: 1, window: hour, key: (ctx) => ctx.user.id } })
  const { post } = await start({ order }, { authenticate: () => undefined })

  expect([(await post('/api/order', [])).status, (await post('/api/order', [])).status]).toEqual([401, 429])
})
