import { serve } from '../support/serve.ts'

/** Serves an app for pages to call. `/api/page` is an empty page of its origin. */
export function serveForPages(settings = '') {
  return serve(`
    import { type Context, createApp, fail, query, topic } from 'kingpost'

    const counts = new Map<string, number>()
    const note = (key: string) => { counts.set(key, (counts.get(key) ?? 0) + 1); return counts.get(key) ?? 0 }

    export default createApp({
      ${settings}
      authenticate(ctx) {
        const id = ctx.header('authorization')?.replace('Bearer ', '') ?? ctx.cookie('user')
        return id ? { id } : undefined
      },
      api: {
        page: query(() => new Response('<!doctype html><title>Page</title>', { headers: { 'content-type': 'text/html' } })),
        count: query((key: string) => counts.get(key) ?? 0),
        note,
        signIn: (ctx: Context, id: string) => ctx.setCookie('user', id),
        me: query((ctx: Context) => String(ctx.user?.id), { auth: true }),
        next: (at: Date, id: bigint) => (id < 0n ? fail('NEGATIVE', { data: { at } }) : { at: new Date(+at + 1), id: id + 1n }),
        shout: async (file: File) => new File([(await file.text()).toUpperCase()], 'loud ' + file.name, { type: 'text/plain' }),
        publish: (key: string, value: number) => topic<number>(key).publish(value),
        days: query(async function* (key: string, count: number) {
          note(key)
          for (let day = 0; day < count; day++) yield new Date(day)
        }),
        idle: query(async function* (ctx: Context, key: string) {
          note(key)
          try {
            yield 1
            await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
          } finally { note(key + ' ended') }
        }),
        watch: query(async function* (ctx: Context, key: string) { note(key); yield* topic<number>(key).subscribe(ctx) }),
      },
    })
  `)
}

/** Loads an app's client into a page: `api` calls by HTTP, and `live` by socket alone. */
export async function loadClient(page, url, options = {}) {
  // As text, since the test runner rewrites an import in a function.
  await page.evaluate(`import('${url}/_kingpost/client.js').then((module) => { globalThis.client = module })`)
  await page.evaluate((given) => {
    globalThis.transport = client.webSocket()
    globalThis.api = client.createClient(given)
    globalThis.live = client.createClient({ ...given, transport, fetch: () => Promise.reject(new Error('no socket')) })
    globalThis.codeOf = (call) => call.catch(({ code }) => code)
  }, options)
  return page
}
