import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { fail, mutation, query } from 'kingpost'
import { redirect } from 'kingpost/html'
import { vi } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'
import { hour } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const start = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  declare function file(ctx: Context, how: string): Promise<File | Response>
  declare function json(ctx: Context, how: string): Promise<string>
  declare function plain(): File
  declare function stream(ctx: Context): AsyncGenerator<string>
  export default createApp({
    api: { file: query(file), json: query(json), cached: query(json), write: json, stream: query(stream), plain: query(plain), guarded: query(plain) },
    pages: { '/page': (ctx: Context, input: { how: string }) => '', '/members': () => '', '/sign-in': () => '' },
  })
`)

const upstream = createServer((request, response) => {
  response.writeHead(200, { 'cache-control': 'public, max-age=60', 'x-accel-expires': '60' })
  response.end(request.url)
})
await once(upstream.listen(0, '127.0.0.1'), 'listening')
atEnd(() => upstream.close())

const setCacheControl = (value) => (ctx) => ctx.setHeader('cache-control', value)

/** A function runs the steps that its `how` lists, with commas between, and answers with what the last one gave. */
const steps = {
  user: (ctx) => ctx.user?.id ?? 'nobody',
  header: (ctx) => ctx.header('x-name') ?? 'nobody',
  headers: (ctx) => ctx.headers.get('x-name') ?? 'nobody',
  cookie: (ctx) => ctx.cookie('name') ?? 'nobody',
  ip: (ctx) => ctx.ip,
  session: async (ctx) => (await ctx.session.get('name')) ?? 'nobody',
  start: (ctx) => ctx.session.set('name', 'ann'),
  regenerate: (ctx) => ctx.session.regenerate(),
  clear: (ctx) => ctx.session.clear(),
  setToken: (ctx) => ctx.setCookie('token', 'ann'),
  setId: (ctx) => ctx.setCookie('visitor', randomUUID()),
  setLanguage: (ctx) => ctx.setCookie('language', 'en'),
  public: setCacheControl('public, max-age=60'),
  maxAge: setCacheControl('max-age=60'),
  qualified: setCacheControl('private="set-cookie, vary", s-maxage=60'),
  accel: (ctx) => ctx.setHeader('x-accel-expires', '60'),
  response: (_, text) => new Response(text),
  publicResponse: (_, text) => new Response(text, { headers: { 'cache-control': 'public, max-age=60' } }),
  expires: (_, text) => new Response(text, { headers: { expires: 'Fri, 01 Jan 2100 00:00:00 GMT' } }),
  moved: (_, text) => Response.redirect(`http://localhost/${text}`, 301),
  fetched: (_, text) => fetch(`http://127.0.0.1:${upstream.address().port}/${text}`),
  late: (ctx) => {
    const pull = (body) => [body.enqueue(Buffer.from(steps.header(ctx))), body.close()]
    return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }))
  },
  redirect: (_, text) => redirect(`/${text}`),
  forbidden: (_, message) => fail('FORBIDDEN', { message }),
  missing: (_, message) => fail('NOT_FOUND', { message }),
}

async function run(ctx, how) {
  let result = 'anyone'
  for (const name of how.split(',')) result = (await steps[name](ctx, result)) ?? result
  return result
}

const routes = {
  'GET /plugin/own': (request) => ({ body: request.header('x-name') ?? 'nobody' }),
  'GET /plugin/invoke': async (request) => {
    const outcomes = []
    for (const how of request.url.searchParams.getAll('how')) outcomes.push(await request.invoke('json', [how]))
    return { body: outcomes.map(({ json }) => json).join() }
  },
}

/** Guards one static folder, and sets a header after the route has answered if the query string asks for it. */
async function middleware(request, next) {
  if (request.path.startsWith('/staff/') && !request.header('x-name')) return { status: 401 }

  const reply = await next()
  const cacheControl = request.url.searchParams.get('after')
  if (cacheControl) request.setHeader('cache-control', cacheControl)
  return reply
}

/** Serves an app that can tell callers apart in every way, and answers in every form. `ann` has all the headers. */
export function serveCacheApp({ hasMiddleware = true, ...options } = {}) {
  const authenticate = (ctx) => ctx.header('x-user') && { id: ctx.header('x-user') }
  const plain = () => new File(['plain'], 'plain.txt')
  const { folder } = createProject({ 'a.txt': 'ann' }, { packages: false })

  async function file(ctx, how) {
    const result = await run(ctx, how)
    return typeof result === 'string' ? new File([result], 'export.csv') : result
  }

  async function* stream(ctx) {
    yield steps.header(ctx)
  }

  return start({
    api: {
      file: query(file, { authenticate }),
      json: query(run, { authenticate }),
      cached: query(run, { cache: { ttl: hour } }),
      write: mutation(run, { authenticate }),
      stream: query(stream),
      plain: query(plain),
      guarded: query(plain, { use: (ctx, next) => (ctx.header('x-name') ? next() : fail('FORBIDDEN')) }),
    },
    pages: {
      '/page': query((ctx, { how }) => run(ctx, how), { authenticate }),
      '/members': query(() => '', { use: (ctx) => steps.public(ctx) ?? fail('UNAUTHORIZED') }),
      '/sign-in': () => '',
    },
    signInPage: '/sign-in',
    static: { '/staff': { folder, maxAge: 60 }, '/open': { folder, maxAge: 60 } },
    plugins: [{ name: 'test', routes, ...(hasMiddleware && { middleware }) }],
    session: { ttl: hour, rolling: true },
    trustProxy: ['loopback'],
    ...options,
  })
}

export const ann = { 'x-user': 'ann', 'x-name': 'ann', cookie: 'name=ann', 'x-forwarded-for': '192.0.2.1' }

/** Replies that differ between `ann` and a stranger, and that no function has made public. */
export const personalPaths = [
  ...['user', 'header', 'headers', 'cookie', 'ip', 'session'].flatMap((way) => [
    `/api/file/${way}`,
    `/api/json/${way},maxAge`,
  ]),
  ...['response', 'expires', 'moved', 'fetched', 'forbidden', 'missing', 'public,forbidden'].map(
    (form) => `/api/file/user,${form}`,
  ),
  '/api/file/late',
  '/api/json/user',
  '/api/cached/session,maxAge',
  '/api/stream',
  '/api/guarded',
  ...['user', 'user,maxAge', 'user,response', 'user,redirect', 'user,public,forbidden'].map(
    (how) => `/page?how=${how}`,
  ),
  '/plugin/own',
  '/plugin/invoke?how=user',
  '/plugin/invoke?how=public&how=user',
  '/staff/a.txt',
]
