import { Redis } from 'ioredis'
import { topic } from 'kingpost'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { eventually, gate, publishAll, range, relayTo, serveStream } from './support.ts'

afterEach(() => void vi.unstubAllEnvs())

const [eventsKey, headKey] = ['kingpost:1:topic:events:news', 'kingpost:1:topic:head:news']
const events = topic('news')

async function serveOnRedis(stream = (ctx) => events.subscribe(ctx), options = {}) {
  const redis = await startRedis()
  const relay = await relayTo(Number(new URL(redis.url).port))
  vi.stubEnv('REDIS_URL', `redis://127.0.0.1:${relay.port}`)
  const server = await serveStream(stream, options)

  function connect() {
    const client = new Redis(redis.url).on('error', () => {})
    onTestFinished(() => client.disconnect())
    return client
  }

  async function subscribe(headers, name) {
    const reader = await server.open(headers, name)
    await reader.until(({ id }) => id?.length > 1)
    return reader
  }
  return { ...server, redis, relay, connect, subscribe }
}

test('a script publishes dates and bigints from another process, and then exits by itself', async () => {
  const { redis, subscribe } = await serveOnRedis()
  const reader = await subscribe({}, 'dated')
  const { folder } = createProject({
    'job.mjs': `import { topic } from ${JSON.stringify(`${root}dist/index.js`)}
      await topic('news').publish({ at: new Date(0), count: 5n })`,
  })
  const job = () => launch(process.execPath, ['job.mjs'], { cwd: folder, env: { REDIS_URL: redis.url } }).finished

  expect((await job()).code).toBe(0)
  expect(await reader.take(1)).toEqual([{ at: '1970-01-01T00:00:00.000Z', count: '5' }])
  await redis.stop()
  expect(await job()).toMatchObject({ code: 1, stderr: expect.stringContaining('is unavailable') })
})

// These are what version 1 wrote. A later release must still read them, so they are never to be changed.
const records = [
  String.raw`[null,"[{\"at\":1,\"count\":2},[\"Date\",\"1970-01-01T00:00:00.000Z\"],[\"BigInt\",\"5\"]]"]`,
  String.raw`["7","[\"private\"]"]`,
]

test('a topic and an event id of format 1 are read', async () => {
  const { connect, resume } = await serveOnRedis(undefined, { authenticate: () => ({ id: 7 }) })
  const client = connect()
  await client.hset(headKey, 'epoch', '0123456789ab', 'number', '42')
  for (const [index, record] of records.entries()) await client.xadd(eventsKey, `${41 + index}-0`, 'record', record)

  const reader = await resume('~0123456789ab.40.0')
  expect(await reader.take(2)).toEqual([{ at: '1970-01-01T00:00:00.000Z', count: '5' }, 'private'])
  expect(reader.ids).toEqual(['~0123456789ab.41.1', '~0123456789ab.42.1'])
  expect(await (await resume('~0123456789ab.41.1')).take(1)).toEqual(['private'])
})

test('a topic is written and announced in format 1, and expires', async () => {
  const { connect } = await serveOnRedis()
  const [client, listener, heard] = [connect(), connect(), []]
  await listener.on('message', (_, message) => heard.push(message)).subscribe('kingpost:1:topic:0:news')
  await events.publish({ at: new Date(0), count: 5n })
  await events.publish('private', { to: 7 })

  const head = await client.hgetall(headKey)
  expect(head).toEqual({ epoch: expect.stringMatching(/^[0-9a-f]{12}$/), number: '2' })
  expect(await client.xrange(eventsKey, '-', '+')).toEqual([
    ['1-0', ['record', records[0]]],
    ['2-0', ['record', records[1]]],
  ])
  await eventually(() => expect(heard).toEqual([`${head.epoch} 1 ${records[0]}`, `${head.epoch} 2 ${records[1]}`]))
  for (const key of [eventsKey, headKey]) expect(await client.pttl(key)).toBeGreaterThan(0)
})

test('a stopped Redis fails new calls, and one that comes back empty is a gap', async () => {
  const { redis, open, post, failureAt, subscribe } = await serveOnRedis(undefined, {
    act: (ctx) => events.publish(ctx, 1),
  })
  const reader = await subscribe()
  const { id } = reader
  await redis.stop()
  expect((await post('/api/act', [])).status).toBe(503)
  const refused = await open()
  await refused.ended()
  expect(refused.end.code).toBe('UNAVAILABLE')

  await redis.start()
  expect((await reader.ended()).end.code).toBe('GAP')
  expect(await failureAt(id)).toBe('GAP')
  const fresh = await subscribe()
  await events.publish('again')
  expect(await fresh.take(1)).toEqual(['again'])
})

test('a subscriber outlasts a frozen Redis', async () => {
  const { redis, subscribe } = await serveOnRedis()
  const reader = await subscribe()
  await events.publish('before')
  redis.pause()
  await expect(events.publish('in doubt')).rejects.toThrow(/unavailable/)
  redis.resume()
  await eventually(() => events.publish('for nobody', { to: 0 }))
  await events.publish('after')
  await reader.until(({ values }) => values.includes('after'))
  expect(reader.values.join()).toMatch(/^before,(in doubt,)?after$/)
})

test('events whose announcements were lost are fetched', async () => {
  const { relay, subscribe } = await serveOnRedis()
  const reader = await subscribe()
  relay.isDeaf = true
  await publishAll(events, range(250))
  relay.cut()
  expect(await reader.take(250)).toEqual(range(250))
})

test('a reader that catches up faster than the announcements arrive gets no event twice', async () => {
  const [ready, go] = [gate(), gate()]
  const { relay, connect, resume } = await serveOnRedis(async function* (ctx) {
    const subscription = events.subscribe(ctx)
    await subscription.ready.then(ready.open)
    await go.passed
    yield* subscription
  })
  await events.publish(0)
  const opening = resume(`~${await connect().hget(headKey, 'epoch')}.0.0`)
  await ready.passed
  relay.isDeaf = true
  await publishAll(events, [1, 2])
  go.open()

  const reader = await opening
  await reader.take(1)
  relay.release()
  await events.publish(3)
  await reader.until(({ values }) => values.includes(3))
  expect(reader.values).toEqual([0, 1, 2, 3])
})

test('a Redis that has gone back to an earlier state is a gap', async () => {
  const { relay, connect, subscribe } = await serveOnRedis()
  const reader = await subscribe()
  await publishAll(events, range(3))
  await reader.take(3)
  await connect().multi().del(eventsKey).hset(headKey, 'number', 1).exec()
  relay.cut()
  await reader.until(({ end }) => end?.code === 'GAP')
})

test.each(['reconnects', 'stays connected'])(
  'an event that a failover lost is a gap for a process that %s, though its number is in use again',
  async (manner) => {
    const { redis, relay, connect, subscribe } = await serveOnRedis()
    const reader = await subscribe()
    await events.publish('lost')
    await reader.take(1)

    const client = connect()
    const record = JSON.stringify([null, '["other"]'])
    await client.multi().del(eventsKey).xadd(eventsKey, '1-0', 'record', record).exec()
    if (manner === 'reconnects') relay.cut()
    else await redis.ask('publish', 'kingpost:1:topic:0:news', `${await client.hget(headKey, 'epoch')} 1 ${record}`)
    await reader.until(({ end }) => end?.code === 'GAP')
  },
)
