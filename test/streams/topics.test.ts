import { randomUUID } from 'node:crypto'
import { getEventListeners } from 'node:events'
import { Readable } from 'node:stream'
import { topic, wireType } from 'kingpost'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { startRedis } from '../support/redis.ts'
import { appsTypedBy } from '../support/serve.ts'
import { byHeader, gate, publishAll, range, readEvents, serveStream, times } from './support.ts'

/** Serves a new topic through a generator, which by default passes it on as it is. */
async function serveTopic(stream = (subscription) => subscription, limits = {}, options = {}) {
  const events = topic(randomUUID(), limits)
  const server = await serveStream((ctx) => stream(events.subscribe(ctx), ctx), options)
  return { events, ...server }
}

async function* twice(subscription) {
  for await (const number of subscription) yield* [`${number}a`, `${number}b`]
}

describe.each(['memory', 'Redis'])('a topic in %s', (kind) => {
  beforeAll(async () => void vi.stubEnv('REDIS_URL', kind === 'Redis' ? (await startRedis()).url : ''))
  afterAll(() => void vi.unstubAllEnvs())

  /** Opens a stream, and waits until it has a place in its topic. */
  async function subscribed(opening) {
    const reader = await opening
    await reader.until(({ id }) => id?.length > 1)
    return reader
  }

  test('gives every subscriber what is published from now on, by a call or a timer', async () => {
    const { events, open, post } = await serveTopic(undefined, {}, { act: (ctx) => events.publish(ctx, 'call') })
    await events.publish('before')
    const readers = await times(3, () => subscribed(open()))
    await post('/api/act', [])
    setTimeout(() => events.publish('timer'))
    for (const reader of readers) expect(await reader.take(2)).toEqual(['call', 'timer'])
  })

  test('gives an event for one user to nobody else, live or on resuming', async () => {
    const { events, open } = await serveTopic(undefined, {}, { authenticate: byHeader })
    const users = [{ user: '1' }, { user: '2' }, {}]
    const live = await times(3, (index) => subscribed(open(users[index])))
    const { id } = live[0]
    await events.publish('private', { to: 1 })
    await events.publish('public')
    const resumed = await times(3, (index) => open({ ...users[index], 'last-event-id': id }))

    for (const readers of [live, resumed]) {
      for (const reader of readers) await reader.until(({ values }) => values.includes('public'))
      expect(readers.map(({ values }) => values)).toEqual([['private', 'public'], ['public'], ['public']])
    }
  })

  test.for([
    ['passes events on', undefined, [0, 1, 2, 3]],
    ['yields twice for an event', twice, ['0a', '0b', '1a', '1b', '2a', '2b', '3a', '3b']],
    [
      'filters and maps',
      async function* (subscription) {
        for await (const number of subscription) if (number % 2) yield number * 10
      },
      [10, 30],
    ],
    [
      'sends a snapshot first',
      async function* (subscription) {
        await subscription.ready
        yield 'snapshot'
        yield* subscription
      },
      ['snapshot', 0, 1, 2, 3],
    ],
  ])('resumes after any value of a generator that %s', async ([, stream, expected]) => {
    const { events, open, resume, failureAt } = await serveTopic(stream)
    const first = await subscribed(open())
    await publishAll(events, range(4))
    expect(await first.take(expected.length)).toEqual(expected)
    await first.leave()
    await events.publish(5)

    const last = stream === twice ? ['5a', '5b'] : [expected[0] === 10 ? 50 : 5]
    for (const [index, id] of first.ids.entries()) {
      const rest = [...expected.slice(index + 1), ...last]
      if (expected[index] === 'snapshot') expect(await failureAt(id)).toBe('NOT_RESUMABLE')
      else expect(await (await resume(id)).take(rest.length)).toEqual(rest)
    }
  })

  test('resumes after as many events as its backlog, and reports a gap after one more', async () => {
    const { events, open, resume, failureAt } = await serveTopic(twice, { backlog: 2 })
    const first = await subscribed(open())
    await events.publish(0)
    await first.take(2)
    await first.leave()

    await publishAll(events, [1, 2])
    const second = await resume(first.ids[0])
    expect(await second.take(5)).toEqual(['0b', '1a', '1b', '2a', '2b'])
    await events.publish(3)
    await second.take(7)
    expect(await failureAt(first.ids[0])).toBe('GAP')
  })

  test('reports a gap to a subscriber that lags too far, and for a place that it never had', async () => {
    const { open: release, passed } = gate()
    const { events, open, failureAt } = await serveTopic(
      async function* (subscription, ctx) {
        for await (const number of subscription) yield await (ctx.header('slow') ? passed.then(() => number) : number)
      },
      { backlog: 50 },
    )
    const [slow, fast] = [await subscribed(open({ slow: '1' })), await subscribed(open())]
    await publishAll(events, range(200))
    expect(await fast.take(200)).toEqual(range(200))
    release()
    expect(await slow.ended()).toMatchObject({ values: [0], end: { code: 'GAP' } })
    for (const id of ['~other.1.0', fast.id.replace('.200.', '.999.')]) expect(await failureAt(id)).toBe('GAP')
  })

  test("does not count other users' events against a subscriber that waits", async () => {
    const { events, open, resume } = await serveTopic(undefined, { backlog: 2 }, { streams: { heartbeat: 20 } })
    const reader = await subscribed(open())
    for (const number of range(10)) await events.publish(number, { to: 'other' })
    await reader.until(({ id }) => id.endsWith('.10.0'))
    const { id } = reader
    await events.publish('mine')
    expect([await reader.take(1), await (await resume(id)).take(1)]).toEqual([['mine'], ['mine']])
  })
})

describe('a topic', () => {
  test('encodes a broadcast once', async () => {
    const events = topic('encoded')
    const start = appsTypedBy(`import { type Context, createApp, wireType } from 'kingpost'
      class Tag { constructor(readonly name: string) {} }
      export default createApp({
        api: { async *watch(ctx: Context): AsyncGenerator<Tag> {} },
        wireTypes: { Tag: wireType(Tag, { encode: (tag) => tag.name, decode: (name: string) => new Tag(name) }) },
      })`)
    const encode = vi.fn(({ name }) => name)
    const wireTypes = { Tag: wireType(Object, { encode, decode: String }) }
    const { url } = await start({ api: { watch: (ctx) => events.subscribe(ctx) }, wireTypes })

    const readers = await times(5, async () => readEvents(await fetch(`${url}/api/watch`, { method: 'POST' })))
    await events.publish({ name: 'a' })
    for (const reader of readers) expect(await reader.take(1)).toEqual(['a'])
    expect(encode).toHaveBeenCalledTimes(1)
  })

  test('refuses what it cannot carry, and an event for a missing user', async () => {
    const events = topic('strict')
    await expect(events.publish({ run() {} })).rejects.toThrow(/value\.run/)
    await expect(events.publish('x'.repeat(2 ** 20))).rejects.toThrow(/limit/)
    await expect(events.publish(1, { to: undefined })).rejects.toThrow(/addressed to undefined/)
  })

  test('keeps no listener for a subscription that has ended', async () => {
    const { open } = await serveStream(async function* (ctx) {
      const count = () => getEventListeners(ctx.signal, 'abort').length
      const before = count()
      for (const name of range(20)) await topic(`room ${name}`).subscribe(ctx)[Symbol.asyncIterator]().return()
      yield count() - before
    })
    expect(await (await open()).take(1)).toEqual([0])
  })

  test('gives no place to resume from to a stream that reads ahead of its values', async () => {
    const { events, open } = await serveTopic((subscription) => Readable.from(subscription))
    const reader = await open()
    await events.publish('one')
    expect([await reader.take(1), reader.ids]).toEqual([['one'], ['~']])
  })

  test('does not resume a stream that had gone on to a second topic', async () => {
    const second = topic('second')
    const { events, open, resume } = await serveTopic(async function* (subscription, ctx) {
      for await (const value of subscription) {
        yield value
        break
      }
      yield* second.subscribe(ctx)
    })
    const reader = await open()
    await events.publish('first')
    await reader.take(1)
    await second.publish('missed')
    const resumed = await resume(reader.ids[0])
    await resumed.ended()
    expect(resumed.end.code).toBe('NOT_RESUMABLE')
  })
})
