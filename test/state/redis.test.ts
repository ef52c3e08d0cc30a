import { Redis } from 'ioredis'
import { memoryStore, redisStore } from 'kingpost/store'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { launch, typeCheck } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { createCertificate, startRedis } from '../support/redis.ts'
import { news, serveOn } from './redis-app.ts'
import { testRedisConditions } from './redis-conditions.ts'
import { listener, open } from './store-contract.ts'
import { eventually, hour } from './support.ts'

const redis = await startRedis()

function setRedisUrl(url) {
  vi.stubEnv('REDIS_URL', url)
  onTestFinished(() => void vi.stubEnv('REDIS_URL', ''))
}

describe('the redis-server on the PATH', () => testRedisConditions('redis-server'))

test('a function that blocks the event loop fails no command, and no connection that is being made', async () => {
  const events = listener()
  const store = await open(redisStore(redis.url, { prefix: 'blocked' }), events)
  await store.set('lock:a', 'x', hour)
  // After this, the driver needs a second round trip to run a script.
  await redis.ask('script', 'flush')

  const late = redisStore(redis.url, { prefix: 'blocked' })
  const results = await new Promise((resolve) => {
    // After this phase of the event loop, Node runs its timers before it reads any socket.
    setImmediate(async () => {
      const opening = open(late, events).then(() => late.get('lock:a'))
      resolve(Promise.all([store.get('lock:a'), store.set('lock:b', 'x', hour), opening]))
      await new Promise(setImmediate)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3200)
    })
  })
  expect(results).toEqual(['x', undefined, 'x'])
  expect(events.down).not.toHaveBeenCalled()
})

describe('a mistake in the set-up', () => {
  test.each([
    ['a database that the server lacks', `${redis.url}/99`, /out of range.*Fix/s],
    ['a cluster URL for a single server', redis.url.replace('redis:', 'redis+cluster:'), /not a cluster/],
    ['a Sentinel URL for a single server', `${redis.url.replace('redis:', 'redis+sentinel:')}/main`, /not a Sentinel/],
  ])('stops the start: %s', async (_, url, message) => {
    await expect(serveOn(redisStore(url))).rejects.toThrow(message)
  })

  test('stops the start if only the topics use that Redis', async () => {
    setRedisUrl(redis.url.replace('//', '//nobody:wrong@'))
    await expect(serveOn(memoryStore())).rejects.toThrow(/Topics cannot be used.*WRONGPASS/)
  })

  test('is logged if the server was down at the start', async () => {
    const server = await startRedis({ password: 'right' })
    await server.stop()
    const { warnings } = await serveOn(redisStore(server.url.replace('right', 'other')))
    await server.start()
    await eventually(() => expect(warnings()).toContain('WRONGPASS'))
  })

  test.each([
    [['redis://a:1,b:2'], 'malformed'],
    [['redis://a,b'], 'several hosts'],
    [['redis+cluster://a,,b'], 'no host'],
    [['redis+cluster://a/1'], 'only database 0'],
    [['redis+sentinel://a,b'], "primary's name"],
    [['redis://a?sentinelPassword=x'], 'only family'],
    [[undefined], 'not undefined'],
    [[{ host: 'a' }], 'ioredis package'],
    [['redis://a', { sentinels: [] }], 'no option sentinels'],
    [['redis://a', { tls: true }], 'tls must be an object'],
    [[new Redis({ lazyConnect: true }), { tls: {} }], 'tls goes with a URL'],
  ])('is refused at once: case %#', (values, message) => {
    expect(() => redisStore(...values)).toThrow(message)
  })
})

describe("the user's own client", () => {
  test('gives its address and key prefix, and is neither changed nor closed', async () => {
    const client = new Redis(`${redis.url}/5`, { keyPrefix: 'own:', stringNumbers: true, enableAutoPipelining: true })
    onTestFinished(() => client.disconnect())
    await client.ping()
    const inspect = () => [{ ...client.options }, client.eventNames(), Object.keys(client), client.status]
    const before = inspect()

    const { app, call, subscribe } = await serveOn(redisStore(client))
    const reader = await subscribe()
    await call('publish', [(await call('limited')).body])
    expect(await reader.take(1)).toEqual(['in'])
    await app.close()

    expect(inspect()).toEqual(before)
    const keys = await client.keys('*')
    expect(keys.map((key) => key.slice(0, 15))).toEqual(Array(3).fill('own:kingpost:1:'))
  })

  test('does not make commands wait for a server that is down', async () => {
    const server = await startRedis()
    const client = new Redis(server.url, { lazyConnect: true })
    const store = await open(redisStore(client))
    await server.stop()
    await expect(store.set('lock:a', 'x', hour)).rejects.toThrow('unavailable')
    await server.start()
    await eventually(async () => expect(await store.get('lock:a')).toBeUndefined())
    expect(client.status).toBe('wait')
  })

  test('is accepted by the types', async () => {
    const project = createProject({
      'app.ts': `import { Cluster, Redis } from 'ioredis'
        import { redisStore } from 'kingpost/store'
        redisStore(new Redis())
        redisStore(new Cluster([]), { prefix: 'shop' })
        // @ts-expect-error
        redisStore({ host: 'localhost' })`,
    })
    expect(await typeCheck(project, ['app.ts'], { types: ['node'] })).toBe('')
  })
})

describe("topics on the app's store", () => {
  const serveUnder = (prefix) => serveOn(redisStore(redis.url.replace('redis:', 'valkey:'), { prefix }))

  test('are shared under one prefix, apart under another, and reached once from outside a call', async () => {
    const apps = [await serveUnder('shop'), await serveUnder('shop'), await serveUnder('blog'), await serveOn()]
    const readers = await Promise.all(apps.map(({ subscribe }) => subscribe()))
    await apps[0].call('publish', ['shop'])
    await news.publish('all')
    await news.publish('end')

    const values = await Promise.all(readers.map((reader, index) => reader.take(index < 2 ? 3 : 2)))
    expect(values.map(String)).toEqual(['shop,all,end', 'shop,all,end', 'all,end', 'all,end'])
    expect((await redis.ask('keys', 'shop:*')).sort()).toEqual(['shop:1:topic:events:news', 'shop:1:topic:head:news'])
  })

  test('are reached by a script that defines the app and does not start it', async () => {
    const reader = await (await serveUnder('jobs')).subscribe()
    const script = `import { createApp, topic } from '${root}dist/index.js'
      import { redisStore } from '${root}dist/store.js'
      createApp({ store: redisStore('${redis.url}', { prefix: 'jobs' }) })
      await topic('news').publish('from a job')`
    expect((await launch(process.execPath, ['--input-type=module', '-e', script]).finished).code).toBe(0)
    expect(await reader.take(1)).toEqual(['from a job'])
  })

  test("keep their released keys under REDIS_URL, and use the store's TLS options", async () => {
    const tls = createCertificate()
    const server = await startRedis({ tls })
    const url = `rediss://localhost:${server.port}`
    setRedisUrl(url)
    await (await serveOn(redisStore(url, { prefix: 'shop', tls: tls.options }))).call('publish', ['a'])
    expect(await server.ask('keys', '*events*')).toEqual(['kingpost:1:topic:events:news'])
  })
})
