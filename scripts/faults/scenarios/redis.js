import assert from 'node:assert/strict'
import { Agent } from 'node:http'
import { open, post, send } from '../callers.js'
import { eventually } from '../waiting.js'

/**
 * Kills and starts Redis under two servers. Redis writes each change to disk. One server publishes, and the other has
 * a subscriber.
 *
 * During the outage, a call that needs Redis must get a 503, and every other call must succeed. After it, the session
 * must still exist, and no acknowledged event may be missed, repeated or out of order.
 */
export async function redis(site, isShort) {
  const outages = isShort ? 1 : 10
  const { url, start } = await site.createRedis()
  let store = await start()
  const one = await site.start({ env: { REDIS_URL: url } })
  const other = await site.start({ env: { REDIS_URL: url } })
  const agent = new Agent({ keepAlive: true })
  const figures = { outages, plainCalls: 0, refused: 0 }
  const published = []
  const received = []
  let lastNumber = 0
  let session

  // On a loaded machine, a Redis that is up may still miss its one second.
  const untilServed = (what, call) =>
    eventually(what, async () => {
      const reply = await call()
      assert([200, 503].includes(reply.status), reply.text)
      return reply.status === 200 || reply.text
    })

  async function publish() {
    const number = ++lastNumber
    const reply = await post(one, '/api/publish', [number], { agent })
    if (reply.status === 200) published.push(number)
    else figures.refused++
    return reply
  }

  const recall = (server) => post(server, '/api/recall', [], { headers: { cookie: session.cookie.join('; ') } })
  const health = async (server) => JSON.parse((await send(server, '/_kingpost/health')).text).status

  await untilServed('a session', async () => {
    session = await post(one, '/api/remember', [7])
    return session
  })
  const subscriber = subscribe(other, received)
  await eventually('the subscriber', subscriber.keepOpen)

  for (let outage = 0; outage < outages; outage++) {
    for (let count = 0; count < 20; count++) await untilServed('a publication', publish)
    await Promise.all([publish(), store.stop('SIGKILL')])

    assert.equal((await publish()).status, 503)
    for (const server of [one, other]) {
      assert.equal((await recall(server)).status, 503)
      figures.refused++
      assert.equal(await health(server), 'degraded')
      for (let count = 0; count < 20; count++, figures.plainCalls++)
        assert.equal((await post(server, '/api/add', [count, 1], { agent })).text, String(count + 1))
    }

    store = await start()
    await untilServed('a publication', publish)
    for (const server of [one, other]) {
      await eventually('the session to be back', async () => (await recall(server)).text === '7')
      await eventually('health', async () => (await health(server)) === 'ok')
    }
    await eventually('the subscriber to catch up', async () => {
      await subscriber.keepOpen()
      return received.includes(published.at(-1)) || received.slice(-3)
    })
  }

  // A publication that was refused may have been stored all the same.
  assert.deepEqual(
    received.filter((number) => published.includes(number)),
    published,
  )
  agent.destroy()
  return { ...figures, published: published.length, received: received.length, subscriptions: subscriber.opened() }
}

/** Reads the topic into `received`. As a client would, `keepOpen` resumes a stream that has ended. */
function subscribe(server, received) {
  const headers = {}
  let reply
  let opened = 0

  async function keepOpen() {
    if (reply && !reply.closed) return true
    const attempt = await open(server, '/api/watch', { headers })
    assert([200, 503].includes(attempt.statusCode), `The subscription got a ${attempt.statusCode}.`)
    if (attempt.statusCode === 503) return void attempt.resume()

    let rest = ''
    opened++
    reply = attempt.setEncoding('utf8').on('error', () => {})
    reply.on('data', (text) => {
      const lines = (rest + text).split('\n')
      rest = lines.pop()
      for (const line of lines) {
        if (line.startsWith('id: ')) headers['last-event-id'] = line.slice(4)
        if (/^data: \d+$/.test(line)) received.push(Number(line.slice(6)))
      }
    })
    return true
  }
  return { keepOpen, opened: () => opened }
}
