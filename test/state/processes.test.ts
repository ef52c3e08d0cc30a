import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { launch, run, startServer } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { callerOf } from '../support/serve.ts'
import { cookieOf, eventually, secret, times } from './support.ts'

const source = `import { randomUUID } from 'node:crypto'
  import { setTimeout as sleep } from 'node:timers/promises'
  import { type Context, createApp, mutation, query } from 'kingpost'
  import { sqliteStore } from 'kingpost/store'

  const unique = (key: string) => sleep(100, key + randomUUID())
  const cached = query(unique, { cache: { ttl: 3_600_000 } })

  export default createApp({
    session: {},
    store: process.env.STORE_FILE ? sqliteStore(process.env.STORE_FILE) : undefined,
    authenticate: (ctx) => ctx.session.get<{ id: string }>('user'),
    api: {
      cached,
      pay: mutation(unique),
      plain: () => 'fine',
      drop: (ctx: Context) => ctx.invalidate(cached),
      limited: mutation(() => 'in', { rateLimit: { limit: 3, window: 36_000_000, key: (ctx) => ctx.header('x-team') } }),
      me: query((ctx: Context) => ctx.user?.id, { auth: true }),
      note: (ctx: Context, key: string) => ctx.session.set(key, true),
      has: (ctx: Context, key: string) => ctx.session.get<boolean>(key),
      signOut: (ctx: Context) => ctx.session.clear(),
      async signIn(ctx: Context, id: string) {
        await ctx.session.regenerate()
        await ctx.session.set('user', { id })
      },
    },
  })`
const project = createProject({ 'app.ts': source })

async function serve(env) {
  const server = await startServer(project, ['start', 'app.ts'], { env: { KINGPOST_SECRET: secret, ...env } })
  const { post, send } = callerOf(server.url)
  const call = (name, values = [], headers = {}) => post(`/api/${name}`, values, headers)
  const value = async (...request) => (await call(...request)).body
  return { server, call, value, health: async () => (await send('/_kingpost/health')).body.status }
}

const redis = await startRedis()
const apps = [await serve({ REDIS_URL: redis.url }), await serve({ REDIS_URL: redis.url })]
const [one, two] = apps
const recovered = () => eventually(async () => expect([await one.health(), await two.health()]).toEqual(['ok', 'ok']))

describe('two processes on one Redis', () => {
  test('share a rate limit', async () => {
    const replies = await times(10, (index) => apps[index % 2].call('limited', [], { 'x-team': 'shared' }))
    expect(replies.map(({ status }) => status).sort()).toEqual([...Array(3).fill(200), ...Array(7).fill(429)])
  })

  test('run concurrent misses once, and invalidate for each other', async () => {
    const results = await times(10, (index) => apps[index % 2].value('cached', ['a']))
    expect([...new Set(results)]).toEqual([expect.any(String)])
    await one.call('drop')
    expect(await two.value('cached', ['a'])).not.toBe(results[0])
  })

  test('share a session, its concurrent writes and its end', async () => {
    const browser = cookieOf(await one.call('signIn', ['ada']))
    expect(await two.value('me', [], browser)).toBe('ada')
    await times(20, (index) => apps[index % 2].call('note', [`${index}`], browser))
    expect(await times(20, (index) => one.value('has', [`${index}`], browser))).toEqual(Array(20).fill(true))
    await two.call('signOut', [], browser)
    expect((await one.call('me', [], browser)).status).toBe(401)
  })

  test('run a keyed mutation once', async () => {
    const results = await times(10, (index) => apps[index % 2].value('pay', ['a'], { 'idempotency-key': 'k' }))
    expect([...new Set(results)]).toEqual([expect.any(String)])
  })

  test.each([
    ['frozen', redis.pause, redis.resume],
    ['down', redis.stop, redis.start],
  ])('fail only the calls that need it while it is %s, and recover', async (state, lose, restore) => {
    const browser = cookieOf(await one.call('signIn', ['ada']))
    const before = await two.value('cached', [state])
    const pay = (app) => app.call('pay', ['a'], { 'idempotency-key': state })

    await lose()
    try {
      const needy = await Promise.all([
        pay(one),
        one.call('me', [], browser),
        one.call('signIn', ['bo']),
        two.call('limited'),
      ])
      expect(needy.map(({ status, body }) => [status, body.code])).toEqual(Array(4).fill([503, 'UNAVAILABLE']))

      const bypassed = await times(2, () => two.value('cached', [state]))
      expect(new Set([before, ...bypassed]).size).toBe(3)
      expect([await one.value('plain'), await one.value('drop'), await one.health()]).toEqual([
        'fine',
        null,
        'degraded',
      ])
    } finally {
      await restore()
    }

    await recovered()
    expect((await pay(two)).status).toBe(200)
    expect((await two.call('me', [], browser)).status).toBe(state === 'frozen' ? 200 : 401)
    await eventually(async () => expect(await two.value('cached', [state])).not.toBe(before))
    expect(one.server.stdout + one.server.stderr).toMatch(
      /cannot be reached.*The store is back|The store is back.*cannot be reached/s,
    )
  })

  test('are joined by one that starts while it is down, and that stops cleanly', async () => {
    await redis.stop()
    const late = await serve({ REDIS_URL: redis.url })
    expect(await late.health()).toBe('degraded')
    await redis.start()
    await eventually(async () => expect(await late.value('limited')).toBe('in'))
    expect((await late.server.stop()).code).toBe(0)
  })
})

test('an app on SQLite keeps sessions, limits, results and keys when it is killed', async () => {
  const env = { STORE_FILE: project.path('data/store.db') }
  const kept = (app) => Promise.all([app.value('cached', ['a']), app.value('pay', ['a'], { 'idempotency-key': 'k' })])
  const first = await serve(env)
  const browser = cookieOf(await first.call('signIn', ['ada']))
  const before = await kept(first)
  await times(3, () => first.call('limited'))
  await first.server.stop('SIGKILL')

  const second = await serve(env)
  expect(await kept(second)).toEqual(before)
  expect([await second.value('me', [], browser), (await second.call('limited')).status]).toEqual(['ada', 429])
})

describe('the start stops and says what to do', () => {
  const words = ['start', 'app.ts', '--port', '0']

  test.each([
    ['no secret', { KINGPOST_SECRET: '' }, /KINGPOST_SECRET is not set/],
    ['a bad REDIS_URL', { REDIS_URL: 'http://:hunter2@127.0.0.1' }, /REDIS_URL.*scheme.*Write redis:/],
  ])('with %s', async (_, env, message) => {
    const { code, stderr } = await run(project, words, { env: { KINGPOST_SECRET: secret, ...env } })
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)])
    expect(stderr).not.toMatch(/hunter2|\n\s+at /)
  })

  test('with a missing driver', async () => {
    const bare = createProject({ 'app.ts': source, 'package.json': '{"type":"module"}' }, { packages: false })
    mkdirSync(bare.path('node_modules'))
    for (const name of readdirSync(join(root, 'node_modules'))) {
      if (!['ioredis', 'libsql', 'kingpost'].includes(name))
        symlinkSync(join(root, 'node_modules', name), bare.path(`node_modules/${name}`))
    }
    for (const name of ['bin', 'dist', 'package.json'])
      cpSync(join(root, name), bare.path(`node_modules/kingpost/${name}`), { recursive: true })

    for (const [driver, env] of Object.entries({
      ioredis: { REDIS_URL: redis.url },
      libsql: { STORE_FILE: 'store.db' },
    })) {
      const options = { cwd: bare.folder, env: { KINGPOST_SECRET: secret, ...env } }
      const { code, stderr } = await launch(
        process.execPath,
        ['node_modules/kingpost/bin/kingpost.js', ...words],
        options,
      ).finished
      expect([code, stderr]).toEqual([1, expect.stringContaining(`npm install ${driver}`)])
    }
  })
})
