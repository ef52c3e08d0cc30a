import { env } from 'cloudflare:workers'
import { type Context, createApp, embedFolder, mutation, query, topic } from 'kingpost'
import { call, Form } from 'kingpost/html'
import { sortable } from 'kingpost/plugins'
import { Icon } from 'kingpost/ui'

const sleep = (time: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, time))
const changes = topic<string>('changes')
const texts = embedFolder(new URL('./public', import.meta.url))
const events: string[] = []

const counter = (count: number) => (
  <button type="button" {...call(counter, count + 1).replace('this')}>
    {count}
  </button>
)
const greet = ({ name }: { name: string }) => <p>Welcome, {name}</p>

export default createApp({
  api: {
    greet: query((name: string): string => `${env.GREETING}, ${name}`),
    address: query((ctx: Context) => ctx.ip),
    large: query(() => 'word '.repeat(5000)),
    hang: mutation(() => new Promise<void>(() => {}), { timeout: 200 }),
    limited: mutation(() => 1, { rateLimit: { limit: 1, window: 60_000 } }),
    echo: (file: File) => file,
    texts: query(() => texts.names),
    events: query(() => events),
    later: (ctx: Context) => ctx.waitUntil(sleep(100).then(() => events.push('later'))),
    publish: (ctx: Context) => changes.publish(ctx, 'a'),
    watch: query((ctx: Context) => changes.subscribe(ctx)),

    slow: query(
      async () => {
        await sleep(100)
        return events.push('slow')
      },
      { cache: { ttl: 60_000, shared: true } },
    ),

    count: query(async function* (pause: number) {
      yield 1
      await sleep(pause)
      yield 2
    }),

    async visit(ctx: Context): Promise<number> {
      const visits = Number((await ctx.session.get('visits')) ?? 0) + 1
      await ctx.session.set('visits', visits)
      return visits
    },
  },
  routes: { 'POST /hook': async (request: Request) => new Response((await request.text()).toUpperCase()) },
  pages: {
    '/': () => (
      <main class="p-8">
        <Icon name="check" />
        {counter(0)}
        <Form action={greet} submit="Send" />
      </main>
    ),
  },
  actions: { counter, greet },
  plugins: [sortable()],
  static: { '/': 'public' },
  streams: { heartbeat: 100 },
  session: {},
  docs: true,
  onStart: () => sleep(100),
})
