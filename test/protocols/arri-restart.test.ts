import { readFileSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { kingpost, launch, startServer } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'
import { EventSourcePlus } from '../tools/arri/index.js'

const source = `
  import { once } from 'node:events'
  import { appendFileSync } from 'node:fs'
  import { type Context, createApp, query, topic, tracked } from 'kingpost'
  import { arri } from 'kingpost/plugins'

  const news = topic<string>('news')
  const life = process.env.LIFE ?? ''

  async function* plain(ctx: Context) {
    yield life
    await once(ctx.signal, 'abort')
  }
  async function* feed(ctx: Context) {
    const subscription = news.subscribe(ctx)
    await subscription.ready
    await news.publish(ctx, life)
    yield* subscription
  }
  async function* snapshot(ctx: Context) {
    const subscription = news.subscribe(ctx)
    yield life
    for await (const _ of subscription);
  }
  async function* counted(ctx: Context) {
    const number = Number(ctx.lastEventId ?? 0) + 1
    yield tracked(number, life + ' ' + number)
    await once(ctx.signal, 'abort')
  }
  async function* charge(ctx: Context) {
    appendFileSync('charges', life)
    yield* plain(ctx)
  }

  export default createApp({
    api: { plain: query(plain), feed: query(feed), snapshot: query(snapshot), counted: query(counted), charge },
    plugins: [arri()],
    limits: { shutdown: 200 },
  })`

/** Listens as Arri's TypeScript client does: with its stream library, until a `done` event. */
function listen(url: string): { values: string[]; statuses: number[] } {
  const heard = { values: [], statuses: [] }
  const controller = new EventSourcePlus(url, { method: 'post', maxRetryInterval: 100 }).listen({
    onResponse: ({ response }) => void heard.statuses.push(response.status),
    onMessage({ event, data }) {
      if (event === 'message') heard.values.push(JSON.parse(data).value)
      if (event === 'done') controller.abort()
    },
  })
  atEnd(() => controller.abort())
  return heard
}

const project = createProject({ 'app.ts': source })
const waitFor = (check: () => void): Promise<void> => vi.waitFor(check, { timeout: 30_000 })

describe("Arri's client, when the server restarts", () => {
  test.each(['SIGTERM', 'SIGKILL'])(
    'after %s, reads each query again and is refused a second run of a mutation',
    async (signal) => {
      project.write({ charges: '' })
      const first = await startServer(project, ['start', 'app.ts'], { env: { LIFE: 'first' } })
      const all = ['plain', 'feed', 'snapshot', 'counted', 'charge'].map((name) => listen(`${first.url}/rpcs/${name}`))
      const [plain, feed, snapshot, counted, charge] = all
      await waitFor(() => expect(all.map(({ values }) => values.length)).toEqual([1, 1, 1, 1, 1]))

      await first.stop(signal)
      const words = [kingpost, 'start', 'app.ts', '--port', new URL(first.url).port]
      const second = launch(process.execPath, words, { cwd: project.folder, env: { LIFE: 'second' } })

      await waitFor(() => {
        for (const { values } of [plain, feed, snapshot]) expect(values).toEqual(['first', 'second'])
        expect(counted.values).toEqual(['first 1', 'second 2'])
        expect(charge.statuses).toContain(409)
      })
      expect(charge.values).toEqual(['first'])
      expect(readFileSync(project.path('charges'), 'utf8')).toBe('first')
      await second.waitFor(/feed cannot resume, so it starts again/)
    },
    90_000,
  )
})
