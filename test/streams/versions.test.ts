// Two versions of an app on one Redis, where the newer version's events have gained a field.
import { fail, query, topic } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { quietLogger } from '../state/support.ts'
import { startRedis } from '../support/redis.ts'
import { appsTypedBy } from '../support/serve.ts'
import { readEvents } from './support.ts'

const redis = await startRedis()
vi.stubEnv('REDIS_URL', redis.url)

const start = appsTypedBy(`import { type Context, createApp, query } from 'kingpost'
  async function* watch(ctx: Context): AsyncGenerator<{ text: string; author: { name: string } }> {}
  export default createApp({ api: { watch: query(watch), add: async (ctx: Context, note: unknown) => {} } })`)

const whole = { text: 'new', author: { name: 'Ada' } }
let topics = 0

/** Serves two apps on one topic. The second app passes each event through `change`. */
async function serveBoth(change = (note) => note) {
  const name = `notes${++topics}`
  const notes = topic(name)
  const logger = quietLogger()
  async function* watch(ctx) {
    for await (const note of notes.subscribe(ctx)) yield change(note)
  }
  const api = { watch: query(watch), add: (ctx, note) => notes.publish(ctx, note) }
  const [older, newer] = [await start({ api, logger }), await start({ api, logger })]

  const open = async (headers) => readEvents(await fetch(`${newer.url}/api/watch`, { headers }))
  const reader = await open()
  await reader.until(({ id }) => id?.length > 1)
  const add = (app, note) => app.post('/api/add', { note })
  return { name, older, newer, logger, open, reader, add }
}

test('an old event is a gap, when it arrives and when it is replayed, and a new stream then works', async () => {
  const { older, newer, logger, open, reader, add } = await serveBoth()
  const { id } = reader
  await add(older, { text: 'old' })
  expect((await reader.ended()).end.code).toBe('GAP')
  expect((await (await open({ 'last-event-id': id })).ended()).end.code).toBe('GAP')
  expect(logger.error.mock.calls[0][0].err.message).toContain('author')

  const fresh = await open()
  await fresh.until(({ id }) => id?.length > 1)
  await add(newer, whole)
  await add(older, whole)
  expect(await fresh.take(2)).toEqual([whole, whole])
})

test.each([
  ['reads the missing field', (note) => ({ ...whole, text: note.author.name }), 'GAP'],
  ['formats a missing date', (note) => ({ ...whole, text: new Date(note.at).toISOString() }), 'GAP'],
  ['fails for another reason', () => Promise.reject(new Error('The database is down.')), 'INTERNAL'],
  ['refuses the caller', () => fail('FORBIDDEN'), 'FORBIDDEN'],
])('a function that %s in an old event ends as it should', async (_, change, code) => {
  const { older, reader, add } = await serveBoth(change)
  await add(older, { text: 'old' })
  expect((await reader.ended()).end.code).toBe(code)
})

test("an app's own wrong event is still an internal error", async () => {
  const { newer, reader, add } = await serveBoth()
  await add(newer, { text: 'wrong' })
  expect((await reader.ended()).end.code).toBe('INTERNAL')
})

test('an event that cannot be deserialized is a gap', async () => {
  const { name, reader } = await serveBoth()
  const epoch = await redis.ask('hget', `kingpost:1:topic:head:${name}`, 'epoch')
  await redis.ask('publish', `kingpost:1:topic:0:${name}`, `${epoch} 1 ${JSON.stringify([null, '[["Later",1],2]'])}`)
  expect((await reader.ended()).end.code).toBe('GAP')
})
