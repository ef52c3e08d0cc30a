import { setTimeout as pause } from 'node:timers/promises'
import { type Context, createApp, fail, query, type User } from 'kingpost'
import { call, live } from 'kingpost/html'

const counts = new Map<string, number>()
const count = (name: string) => void counts.set(name, (counts.get(name) ?? 0) + 1)

async function signIn(ctx: Context, password: string) {
  if (password !== 'open sesame') return fail('WRONG_PASSWORD', { status: 401 })
  await ctx.session.set('user', { id: 'ada' })
}

function setCookies(ctx: Context) {
  ctx.setCookie('first', '1')
  ctx.setCookie('second', '2')
}

/** Counts each value under `name`, and its own end under `name ended`. */
async function* flood(name: string, size: number) {
  try {
    for (;;) {
      count(name)
      yield 'x'.repeat(size)
    }
  } finally {
    count(`${name} ended`)
  }
}

async function* days(last: number) {
  for (let day = 0; day <= last; day++) yield new Date(day * 86_400_000)
}

async function* once(ctx: Context, name: string) {
  yield 'first'
  await untilLeft(ctx, name)
}

async function untilLeft(ctx: Context, name: string) {
  count(name)
  await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
  count(`${name} left`)
}

function watchSignal(ctx: Context, name: string) {
  ctx.signal.addEventListener('abort', () => count(name))
}

async function slow(name: string, milliseconds: number) {
  count(name)
  await pause(milliseconds)
  return 'finished'
}

async function* slowly(milliseconds: number) {
  yield 'first'
  yield await pause(milliseconds, 'last')
}

function large(name: string, size: number) {
  count(name)
  return 'x'.repeat(size)
}

function counter(clicks: number) {
  return (
    <button type="button" class="p-4" {...call(counter, clicks + 1).replace('this')}>
      {clicks}
    </button>
  )
}

async function* greeting() {
  yield 'Live'
}

const home = () => (
  <main>
    {counter(0)}
    <p {...live(greeting)}>Waiting</p>
  </main>
)

export default createApp({
  requestId: { header: 'X-Request-Id' },
  session: {},
  authenticate: (ctx) => ctx.session.get<User>('user'),
  limits: {
    body: 50_000,
    upload: 3_000_000,
    stall: Number(process.env.STALL ?? 10_000),
    keepAlive: Number(process.env.KEEP_ALIVE ?? 72_000),
    drain: Number(process.env.DRAIN ?? 0),
  },
  streams: { heartbeat: Number(process.env.HEARTBEAT ?? 15_000) },
  api: {
    sum: query((...numbers: number[]) => numbers.reduce((a, b) => a + b, 0)),
    echo: (text: string) => text,
    caller: query((ctx: Context) => ({ ip: ctx.ip, url: ctx.url.href })),
    me: query((ctx: Context<User>) => ctx.user.id),
    counted: query((name: string) => counts.get(name) ?? 0),
    reverse: async (file: File) => new File([new Uint8Array(await file.arrayBuffer()).reverse()], `é ${file.name}`),
    signIn,
    setCookies,
    flood: query(flood),
    days: query(days),
    once: query(once),
    untilLeft,
    watchSignal,
    slow,
    slowly,
    large,
  },
  routes: {
    'POST /raw/:name': async (request, ctx, { name = '' }) => {
      const headers = new Headers({ 'x-url': request.url, 'x-name': name, 'x-has-body': String(request.body !== null) })
      for (const line of ['first=1', 'second=2']) headers.append('set-cookie', line)
      ctx.setCookie('third', '3')
      return new Response(await request.arrayBuffer(), { headers })
    },
    'GET /raw/redirect': (request) => Response.redirect(new URL('/next', request.url).href, 303),
    'GET /raw/proxy': (request) => fetch(new URL('../api/sum/1/2', request.url)),
    'GET /raw/endless': ({ signal }) => {
      const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array([97])) })
      signal.addEventListener('abort', () => count('raw left'))
      return new Response(body)
    },
  },
  actions: { counter, greeting },
  pages: { '/': home },
})
