import { once } from 'node:events'
import { connect as connectTo, createServer } from 'node:net'
import { expect, onTestFinished, vi } from 'vitest'
import { WebSocket } from 'ws'
import { serveWithClient } from './generated.ts'

/** Serves an app of streams. Each takes a key, under which it counts what happens to it. */
export async function serveStreams(settings = '') {
  const server = await serveWithClient(`
    import { type Context, createApp, fail, query, topic, tracked } from 'kingpost'

    const counts = new Map<string, number>()
    const note = (key: string) => void counts.set(key, (counts.get(key) ?? 0) + 1)
    const left = (ctx: Context) => new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
    const news = (key: string) => topic<number>(key, { backlog: key.startsWith('short') ? 3 : 1000 })
    const gates = new Map<string, () => void>()

    export default createApp({
      logger: { info() {}, warn() {}, error() {} },
      ${settings}
      api: {
        count: (key: string) => counts.get(key) ?? 0,
        note,
        echo: (value: unknown) => value,
        header: (ctx: Context, name: string) => ctx.header(name) ?? null,
        size: (file: File) => file.size,
        release: (key: string) => gates.get(key)?.(),
        hang: query(async (ctx: Context, key: string) => { note(key); await left(ctx); note(key + ' ended') }),
        async publish(key: string, from: number, to: number) { for (let n = from; n <= to; n++) await news(key).publish(n) },

        async *rich() { yield { at: new Date(5), id: 2n ** 70n, tags: new Set(['é\\n😀']) } },
        async *falsy() { yield* [0, '', false, null] },
        async *refuse(first: number) {
          for (let n = 0; n < first; n++) yield n
          return fail('SOLD_OUT', { status: 409, data: { since: new Date(7) } })
        },
        async *idle(ctx: Context, key: string) {
          note(key)
          try { yield 0; await left(ctx) } finally { note(key + ' ended') }
        },
        async *gated(key: string) {
          const gate = new Promise<void>((resolve) => gates.set(key, resolve))
          yield 1
          await gate
          yield 2
        },
        async *numbers(key: string, count: number) { for (let n = 0; n < count; n++) { note(key); yield n } },
        async *stumble(ctx: Context, key: string, code: string) {
          note(key)
          yield tracked(Number(ctx.lastEventId ?? 0) + 1, ctx.header('x-token') ?? '')
          if (!ctx.lastEventId) throw fail(code)
        },
        watch: query(async function* (ctx: Context, key: string) {
          note(key)
          try { yield* news(key).subscribe(ctx) } finally { note(key + ' ended') }
        }),
      },
    })
  `)
  const direct = server.connect()

  function socket(options) {
    const open = (url, protocols, headers) => new WebSocket(url, protocols, { headers })
    const transport = server.webSocket({ open, ...options })
    onTestFinished(() => transport.close())
    return transport
  }

  const reaches = (key, count) => eventually(async () => expect(await direct.count(key)).toBe(count))
  return { ...server, direct, socket, reaches }
}

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 })

/** Reads a stream in the background. `ended` gives its failure, if it had one. */
export function follow(stream) {
  const values = []
  const read = async () => {
    for await (const value of stream) values.push(value)
  }
  return { values, ended: read().catch((error) => error) }
}

/** A TCP proxy to a local port. In the mode `refuse` it drops new connections, and in `swallow` it leaves them silent. */
export async function startProxy(port, whenDone = onTestFinished) {
  const sockets = new Set()
  const track = (socket) => sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)))

  const server = createServer((client) => {
    track(client)
    if (proxy.mode !== 'pass') proxy.turnedAway++
    if (proxy.mode === 'refuse') client.resetAndDestroy()
    if (proxy.mode !== 'pass') return

    const upstream = connectTo(port, '127.0.0.1')
    track(upstream)
    client.pipe(upstream).pipe(client)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')

  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    mode: 'pass',
    turnedAway: 0,

    cut() {
      for (const socket of sockets) socket.destroy()
    },

    freeze() {
      for (const socket of sockets) socket.unpipe().pause()
    },
  }
  whenDone(() => {
    proxy.cut()
    server.close()
  })
  return proxy
}
