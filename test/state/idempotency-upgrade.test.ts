// A retry can reach another version of the app, or of Kingpost, than its first attempt did.
import { readFileSync } from 'node:fs'
import { Redis } from 'ioredis'
import { memoryStore, redisStore } from 'kingpost/store'
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { atEnd } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { appsTypedBy } from '../support/serve.ts'
import { cookieOf, quietLogger, secret } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', secret)
afterAll(() => void vi.unstubAllEnvs())

const typedBy = (api) =>
  appsTypedBy(`import { type Context, createApp } from 'kingpost'
    declare const api: { signIn(ctx: Context, name: string, password: string): string; ${api} }
    export default createApp({ api })`)

const startOld = typedBy(`
  pay(ctx: Context, amount: number): string
  order(input: { item: string }): string
  ping(): string
  tag(name: string, color?: string): string
  find(id: number): string`)

const startNew = typedBy(`
  pay(ctx: Context, amount: number, memo?: string, ...tags: string[]): string
  order(input: { item: string; gift?: boolean; extras?: string[] }, options?: { rush?: boolean }): string
  ping(options?: { loud?: boolean }): string
  tag(name: string, size?: number, color?: string): string
  find(name: string): string
  find(number: number): string`)

const run = vi.fn(() => `run ${run.mock.calls.length}`)
const api = { signIn: run, pay: run, order: run, ping: run, tag: run, find: run }
beforeEach(() => void run.mockClear())

describe('between two versions of a function', async () => {
  const store = memoryStore()
  const [old, changed] = [await startOld({ api, store }), await startNew({ api, store })]
  const multipart = new FormData()
  for (const [name, value] of new URLSearchParams('amount=5&memo=rent')) multipart.append(name, value)

  const send = (server, path, body, key) =>
    server.send(`/api/${path}`, { method: 'POST', body, headers: { 'idempotency-key': key } })

  test.each([
    ['an optional parameter that is not sent', 'pay', '[5]'],
    ['an optional parameter that is sent by name', 'pay', '{"amount":5,"memo":"rent"}'],
    ['an optional parameter in the query string', 'pay?memo=rent', '[5]'],
    ['an optional parameter in a form', 'pay', new URLSearchParams('amount=5&memo=rent')],
    ['an optional parameter in a multipart form', 'pay', multipart],
    ['an optional parameter before another', 'tag', '{"name":"a","color":"red"}'],
    ['a first parameter', 'ping', '{}'],
    ['an optional field that is not sent', 'order', '{"item":"tea"}'],
    ['an optional field that is sent', 'order', '{"item":"tea","gift":true,"rush":true}'],
    ['an optional field in a form', 'order', new URLSearchParams('item=tea&gift=on&extras[]=cup')],
    ['an overload, and a new name for a parameter', 'find', '[7]'],
  ])('a retry gets the first outcome despite %s', async (name, path, body) => {
    for (const [index, servers] of [
      [old, changed],
      [changed, old],
    ].entries()) {
      for (const server of servers) expect((await send(server, path, body, name + index)).body).toBe(`run ${index + 1}`)
    }
  })

  test('a retry may also be sent in another way', async () => {
    await send(old, 'pay', '[5]', 'way')
    expect((await send(changed, 'pay', new URLSearchParams('amount=5'), 'way')).body).toBe('run 1')
  })

  test('other input is still refused', async () => {
    await send(old, 'pay', '[5]', 'other')
    for (const body of ['[6]', '[5,"rent"]', '{"amount":5,"tags":["a"]}'])
      expect((await send(changed, 'pay', body, 'other')).body.detail).toContain('different input')
  })
})

// Version 1 wrote this sample, with a `pay` that had only `amount`. Never edit it.
describe('beside format 1 on one Redis', async () => {
  const sample = JSON.parse(readFileSync(new URL('fixtures/idempotency-1.json', import.meta.url), 'utf8'))
  const { cookies, signInKey } = sample
  const { url } = await startRedis()
  const redis = new Redis(url)
  atEnd(() => redis.disconnect())

  const options = { api, session: {}, authenticate: (ctx) => ctx.session.get('user'), logger: quietLogger() }
  const servers = [
    await startOld({ ...options, store: redisStore(url) }),
    await startNew({ ...options, store: redisStore(url) }),
  ]
  const keyed = (key, cookie) => ({ 'idempotency-key': key, ...(cookie && { cookie }) })

  beforeEach(() => redis.multi().flushall().mset(sample.redis).exec())

  test.each([
    ['a guest', keyed('guest-1', cookies.guest)],
    ['a user', keyed('user-1', cookies.user)],
  ])('the retry of %s gets the old outcome, also after a parameter was added', async (_, headers) => {
    for (const { post } of servers) {
      expect((await post('/api/pay', [5], headers)).body).toBe('paid 5')
      expect((await post('/api/pay', [6], headers)).status).toBe(422)
    }
    expect((await servers[1].post('/api/pay', [5, 'rent'], headers)).status).toBe(422)
    expect(run).not.toHaveBeenCalled()
  })

  test('the retry of a sign-in gets its session, and does not run under the new session either', async () => {
    const signIn = (cookie) => servers[0].post('/api/signIn', ['ada', 'hunter2'], keyed(signInKey, cookie))
    expect(cookieOf(await signIn(cookies.beforeSignIn)).cookie).toBe(cookies.user)
    expect((await signIn(cookies.user)).body).toBe('welcome')
  })

  test("an old entry with a short key does not give away its caller's session", async () => {
    const { body, headers } = await servers[0].post('/api/signIn', ['bo', 'hunter2'], keyed('sign-in-1', cookies.guest))
    expect([body, headers.getSetCookie()]).toEqual(['welcome', []])
  })

  // A process of version 1 runs a function only if it finds its store key free, and fails on any other version.
  test('a new call fills the store key that version 1 would claim', async () => {
    const oldKeys = Object.keys(sample.redis).filter((key) => key.includes(':once:'))
    await redis.del(oldKeys)
    const { post } = servers[0]

    await post('/api/pay', [5], keyed('guest-1', cookies.guest))
    await post('/api/pay', [5], keyed('user-1', cookies.user))
    await post('/api/signIn', ['ada', 'hunter2'], keyed(signInKey, cookies.beforeSignIn))
    await post('/api/signIn', ['bo', 'hunter2'], keyed('sign-in-1'))
    expect(await redis.mget(oldKeys)).toEqual(Array(4).fill(expect.stringContaining('version\\":2')))
  })
})
