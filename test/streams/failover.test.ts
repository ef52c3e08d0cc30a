import { setMaxListeners } from 'node:events'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { callerOf } from '../support/serve.ts'
import { range } from './support.ts'

const app = `import { type Context, createApp, query, topic } from 'kingpost'
  const numbers = topic<number>('numbers')

  async function* watch(ctx: Context) {
    const subscription = numbers.subscribe(ctx)
    await subscription.ready
    yield -1
    yield* subscription
  }
  async function publish(ctx: Context, first: number, count: number) {
    for (let number = first; number < first + count; number++) await numbers.publish(ctx, number)
  }
  export default createApp({ api: { watch: query(watch), publish } })`

test('200 subscribers get 5,000 events once and in order, though one of two processes is killed', async () => {
  const project = createProject({ 'app.ts': app })
  const env = { REDIS_URL: (await startRedis()).url }
  await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
  const { createClient, webSocket } = await import(project.path('client.ts'))
  const [doomed, survivor] = await Promise.all(range(2).map(() => startServer(project, ['start', 'app.ts'], { env })))
  const publish = async (first, count) =>
    expect((await callerOf(survivor.url).post('/api/publish', [first, count])).status).toBe(200)

  const leaving = new AbortController()
  setMaxListeners(0, leaving.signal)
  onTestFinished(() => leaving.abort())
  const subscribers = range(200).map((index) => {
    const subscriber = { next: -1, faults: [], reached: [] }

    // As behind a balancer, each attempt goes to the other process.
    function route(url, by) {
      const server = [doomed, survivor][(index + subscriber.reached.length) % 2]
      subscriber.reached.push(`${by} ${server === doomed ? 'doomed' : 'survivor'}`)
      return url.replace('balancer.invalid', new URL(server.url).host)
    }
    const open = (url, protocols) => new WebSocket(route(url, 'socket'), protocols)
    const transport = index < 100 ? undefined : webSocket({ open })
    const send = (url, init) => fetch(route(url, 'sse'), init)
    onTestFinished(() => transport?.close())

    async function read() {
      const api = createClient({ url: 'http://balancer.invalid', fetch: send, transport, signal: leaving.signal })
      for await (const number of api.watch()) {
        if (number !== subscriber.next) subscriber.faults.push(`${number} in place of ${subscriber.next}`)
        subscriber.next = number + 1
      }
    }
    read().catch((error) => subscriber.faults.push(error.code))
    return subscriber
  })

  async function allReach(next) {
    const isThere = (each) => each.next >= next || each.faults.length > 0
    await vi.waitUntil(() => subscribers.every(isThere), { timeout: 150_000, interval: 20 })
    expect(subscribers.flatMap(({ faults }) => faults.slice(0, 1))).toEqual([])
  }

  await allReach(0)
  await publish(0, 2000)
  await allReach(1500)
  const publishing = publish(2000, 1000)
  await allReach(2001)
  await doomed.stop('SIGKILL')
  await publishing
  await publish(3000, 2000)
  await allReach(5000)

  for (const [index, { reached }] of subscribers.entries()) {
    const by = index < 100 ? 'sse' : 'socket'
    expect([reached[0], reached.at(-1)]).toEqual([`${by} ${index % 2 ? 'survivor' : 'doomed'}`, `${by} survivor`])
  }
}, 240_000)
