import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { open, post } from '../callers.js'
import { buildRelease } from '../release.js'
import {
  checkReply,
  importClient,
  listPayments,
  openPage,
  pressButton,
  readAccount,
  signIn,
  watchPayments,
} from '../shoppers.js'
import { root } from '../site.js'
import { eventually, together, within } from '../waiting.js'

const readSample = (path) => JSON.parse(readFileSync(join(root, 'test', path), 'utf8'))
const pay = (server, amount, headers) => post(server, '/api/pay', [amount], { headers })

/**
 * Today's code must read the sessions, idempotency entries, topics and signed arguments of the first release. Both the
 * short and the full run serve samples that the release wrote, which are in test/. The full run also starts the
 * release beside today's code on one Redis, with a subscriber on each, and then stops the release.
 *
 * The scenario fails if an old session, button or event id does not work, a retry runs again, or an event does not
 * reach both versions.
 */
export async function upgrade(site, isShort) {
  const figures = { sampleKeys: await readSamples(site) }
  return isShort ? figures : { ...figures, visitors: await replaceRelease(site) }
}

async function startRedis(site) {
  const redis = await site.createRedis({ isDurable: false })
  await redis.start()
  writeFileSync(site.path('payments'), '')
  return redis.url
}

/**
 * Serves what the release once wrote, and returns the number of Redis keys in those samples. Never edit a sample. They
 * were made with two secrets, so they need two servers.
 */
async function readSamples(site) {
  const state = readSample('state/fixtures/idempotency-1.json')
  const tokens = readSample('actions/deployments/format-1.json')
  const topic = readSample('faults/topic-1.json')
  const url = await startRedis(site)

  const redis = new Redis(url)
  await redis.mset(state.redis)
  await redis.hset('kingpost:1:topic:head:payments', topic.head)
  for (const [id, fields] of topic.events) await redis.xadd('kingpost:1:topic:events:payments', id, ...fields)
  const keys = await redis.dbsize()
  redis.disconnect()

  const start = (secret) => site.start({ entry: 'shop-next.ts', env: { REDIS_URL: url, KINGPOST_SECRET: secret } })
  const [server, pages] = await Promise.all(['a-secret-for-tests-that-is-long-enough', 's'.repeat(32)].map(start))
  assert.equal((await readAccount(server, { headers: { cookie: state.cookies.user } })).name, 'ada')
  await checkReplay(server, 5, { cookie: state.cookies.user, 'idempotency-key': 'user-1' })
  await checkReplay(server, 5, { cookie: state.cookies.guest, 'idempotency-key': 'guest-1' })
  assert.deepEqual(listPayments(site), [], 'A mutation ran again.')

  checkReply(await pay(server, 4))
  assert.deepEqual(await resumeStream(server, topic.idOfFirstEvent, 4), [2, 3, 4])

  await pressButton(pages, tokens.user.token, { headers: await signIn(pages, 'bob') })
  await pressButton(pages, tokens.session.token, { headers: { cookie: tokens.session.cookie } })
  return keys
}

/** Runs the release, starts today's code beside it on the same Redis, and then stops the release. */
async function replaceRelease(site) {
  const count = 200
  const command = await buildRelease(site.path('release'))
  const env = { REDIS_URL: await startRedis(site) }
  const release = await site.start({ entry: 'shop.ts', env, command })

  const visitors = []
  for (let amount = 1; amount <= count; amount++) {
    const name = `user${amount}`
    const headers = await signIn(release, name)
    const keyed = { ...headers, 'idempotency-key': randomUUID() }
    visitors.push({ name, amount, headers, keyed, token: await openPage(release, { headers }) })
  }
  assert.match(visitors[0].token, /^1\./, 'The old server does not run the release.')

  const today = await site.start({ entry: 'shop-next.ts', env })
  const createClient = await importClient(release)
  const streams = await together(2, (index) => watchPayments(createClient, [release, today][index]))
  const amounts = visitors.map(({ amount }) => amount)
  const startId = await readStartId(release)

  for (const { amount, keyed } of visitors) checkReply(await pay(release, amount, keyed))
  checkReply(await pay(today, 0))
  amounts.push(0)
  for (const stream of streams) assert.deepEqual(await stream.finish(amounts.length), amounts)
  assert.equal(await within('the release to exit', release.stop('SIGTERM')), 0)

  for (const { name, amount, headers, keyed, token } of visitors) {
    assert.deepEqual(await readAccount(today, { headers }), { name, paid: amount })
    await checkReplay(today, amount, keyed)
    await pressButton(today, token, { headers })
  }
  assert.deepEqual(listPayments(site), amounts, 'A mutation ran again.')
  assert.deepEqual(await resumeStream(today, startId, 0), amounts)
  return visitors.length
}

async function checkReplay(server, amount, headers) {
  assert.equal(checkReply(await pay(server, amount, headers)).text, `"paid ${amount}"`)
  assert.equal((await pay(server, amount + 1, headers)).status, 422, 'An old key was accepted with other input.')
}

/** Returns the text of the topic's stream, up to where `end` matches. */
async function readStream(server, headers, end) {
  const reply = await open(server, '/api/watch', { headers })
  let text = ''
  reply.setEncoding('utf8').on('data', (piece) => {
    text += piece
  })
  await eventually(`${end} in the stream`, () => end.test(text) || reply.complete || text)
  reply.destroy()
  assert.match(text, end)
  return text
}

/** Returns the event id from which a new subscriber would resume. */
async function readStartId(server) {
  const id = /^id: (~\S+)\n/m
  return id.exec(await readStream(server, {}, id))[1]
}

async function resumeStream(server, id, lastAmount) {
  const text = await readStream(server, { 'last-event-id': id }, new RegExp(`"amount":${lastAmount},.*\n`))
  return [...text.matchAll(/^data: (\{.*)/gm)].map(([, json]) => {
    const { amount, at } = JSON.parse(json)
    assert.equal(at, new Date(amount).toISOString())
    return amount
  })
}
