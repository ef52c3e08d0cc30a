// An app that uses every part of its store, for the tests of Redis's many set-ups.
import { randomUUID } from 'node:crypto'
import { mutation, query, topic } from 'kingpost'
import { onTestFinished, vi } from 'vitest'
import { readEvents } from '../streams/support.ts'
import { appsTypedBy } from '../support/serve.ts'
import { hour, quietLogger, secret } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', secret)
vi.stubEnv('REDIS_URL', '')

export const news = topic('news')

const start = appsTypedBy(`import { type Context, createApp, query } from 'kingpost'
  async function* watch(ctx: Context): AsyncGenerator<string> {}
  export default createApp({ api: {
    watch: query(watch), cached: query((key: string): string => ''),
    pay: (text: string): string => '', limited: (): string => '',
    publish: async (ctx: Context, text: string) => {}, drop: async (ctx: Context, key: string) => {},
    remember: async (ctx: Context, text: string) => {}, recall: async (ctx: Context): Promise<unknown> => '',
  } })`)

/** Serves the app on a store until the test ends. */
export async function serveOn(store) {
  const logger = quietLogger()
  const api = {
    watch: query((ctx) => news.subscribe(ctx)),
    cached: query(() => randomUUID(), { cache: { ttl: hour, tags: (key) => [`tag-${key}`] } }),
    pay: (text) => text + randomUUID(),
    limited: mutation(() => 'in', { rateLimit: { limit: 3, window: hour } }),
    publish: (ctx, text) => news.publish(ctx, text),
    drop: (ctx, key) => ctx.invalidate(`tag-${key}`),
    remember: (ctx, text) => ctx.session.set('text', text),
    recall: (ctx) => ctx.session.get('text'),
  }
  const server = await start({ api, store, logger, session: {} })
  onTestFinished(() => server.app.close())

  return {
    app: server.app,
    logger,
    call: (name, values = [], headers = {}) => server.post(`/api/${name}`, values, headers),
    health: async () => (await server.send('/_kingpost/health')).body.status,
    warnings: () => logger.warn.mock.calls.map(([, message]) => message).join('\n'),

    async subscribe(headers = {}) {
      const reader = await readEvents(await fetch(`${server.url}/api/watch`, { headers }))
      await reader.until(({ id }) => id?.length > 1)
      return reader
    },
  }
}
