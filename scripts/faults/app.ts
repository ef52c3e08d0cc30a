// The app that the faults are tried on. It reports what it holds through `gauges`. Its heap is the JavaScript
// heap plus buffers, after garbage collection. It has no timeout and an hourly heartbeat, so that no timer cleans up
// after a caller whose leaving the server overlooked.
import { once } from 'node:events'
import { appendFileSync, readdirSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { type Context, createApp, fail, query, topic } from 'kingpost'
import { button, call, li, main, p, ul } from 'kingpost/html'

const held = { calls: 0, streams: 0, produced: 0 }
const numbers = topic<number>('numbers', { backlog: 1000 })
const filler = 'x'.repeat(2 ** 15)
const terminated = once(process, 'SIGTERM')

function gauges(collect: boolean) {
  // The second pass frees what the finalizers of the first let go.
  for (let pass = 0; collect && pass < 2; pass++) globalThis.gc?.()
  const { heapUsed, external, rss } = process.memoryUsage()
  const peak = process.resourceUsage().maxRSS * 1024
  return { ...held, heap: heapUsed + external, rss, peak, descriptors: readdirSync('/dev/fd').length }
}

async function wait(ctx: Context): Promise<void> {
  held.calls++
  if (!ctx.signal.aborted) await once(ctx.signal, 'abort')
  held.calls--
}

/** Leaves proof that it began. With `outlast`, it is sure to be in flight during the shutdown. */
async function work(id: string, outlast?: boolean): Promise<string> {
  appendFileSync('journal', `${id}\n`)
  held.calls++
  if (outlast) await terminated
  await pause(outlast ? 300 : 5)
  held.calls--
  return id
}

async function* count(to: number): AsyncGenerator<number> {
  for (let number = 0; number < to; number++) yield number
}

/** 128 MiB, as fast as it is asked for. */
async function* flood(): AsyncGenerator<string> {
  held.streams++
  try {
    for (let number = 0; number < 4096; number++) {
      held.produced += filler.length
      yield `<${number}>${filler}`
    }
  } finally {
    held.streams--
  }
}

function download(): Response {
  const pieces = flood()
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await pieces.next()
      if (done) controller.close()
      else controller.enqueue(Buffer.from(value))
    },
    cancel: async () => void (await pieces.return(undefined)),
  })
  return new Response(body)
}

async function* watch(ctx: Context): AsyncGenerator<number> {
  held.streams++
  try {
    yield* numbers.subscribe(ctx)
  } finally {
    held.streams--
  }
}

async function remember(ctx: Context, value: number): Promise<number | null> {
  const last = await ctx.session.get<number>('value')
  await ctx.session.set('value', value)
  return last ?? null
}

function crash(): never {
  throw new Error('Thrown on purpose.')
}

const show = (value: number) => p(`Shown ${value}.`)
const home = () =>
  main(ul([1, 2, 3].map((row) => li(button(`Row ${row}`).with(call(show, row))).with({ class: 'p-2' }))))

async function waitingPage(ctx: Context) {
  await wait(ctx)
  return p('Nobody is left to read this.')
}

export default createApp({
  api: {
    gauges,
    wait,
    work,
    remember,
    crash,
    add: query((a: number, b: number) => a + b),
    later: async (at: Date) => ({ at }),
    refuse: () => fail('REFUSED', { status: 409 }),
    take: (input: { value?: unknown; big?: bigint; rows?: string[] }) => Object.keys(input).length,
    total: (...terms: number[]) => terms.length,
    recall: async (ctx: Context) => (await ctx.session.get<number>('value')) ?? null,
    publish: (ctx: Context, number: number) => numbers.publish(ctx, number),
    store: (file: File) => file.size,
    storeAndWait: (ctx: Context, _upload: File) => wait(ctx),
    storeAndWork: (file: File, outlast: boolean) => file.text().then((id) => work(id, outlast)),
    count: query(count),
    flood: query(flood),
    download: query(download),
    watch: query(watch),
  },
  pages: { '/': home, '/waiting': waitingPage },
  actions: { show },
  session: {},
  // No timer may tidy up for the server: it has to notice by itself that a caller has left.
  limits: { timeout: Infinity, stall: Number(process.env.STALL ?? Infinity), upload: 8 * 2 ** 20 },
  streams: { heartbeat: 3_600_000 },
})
