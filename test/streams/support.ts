import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { query } from 'kingpost'
import { onTestFinished } from 'vitest'
import { eventually, quietLogger } from '../state/support.ts'
import { appsTypedBy } from '../support/serve.ts'

export { eventually, gate, times } from '../state/support.ts'

const start = appsTypedBy(`import { type Context, createApp, query, type Tracked } from 'kingpost'
  async function* plain(ctx: Context): AsyncGenerator<unknown> {}
  async function* withIds(ctx: Context): AsyncGenerator<Tracked<unknown> | string> {}
  async function* dated(ctx: Context): AsyncGenerator<{ at: Date; count: bigint }> {}
  export default createApp({ api: {
    watch: query(plain), run: plain, rows: query(withIds), job: withIds, dated: query(dated),
    act: async (ctx: Context): Promise<void> => {},
  } })`)

/** Serves one function under every name: `watch`, `rows` and `dated` are queries, and `rows` and `job` are tracked. */
export async function serveStream(stream, { own, act = async () => {}, ...options } = {}) {
  const logger = quietLogger()
  const queries = Object.fromEntries(['watch', 'rows', 'dated'].map((name) => [name, query(stream, own)]))
  const server = await start({ api: { ...queries, run: stream, job: stream, act }, logger, ...options })
  const open = async (headers = {}, name = 'watch') => {
    const method = name in queries ? 'GET' : 'POST'
    return readEvents(await fetch(`${server.url}/api/${name}`, { method, headers }))
  }
  const resume = (id, name) => open({ 'last-event-id': id }, name)
  const failureAt = async (id) => (await (await resume(id)).ended()).end.code
  return { ...server, logger, open, resume, failureAt }
}

/** Collects a reply as it arrives. `end` is its last event, or the problem that came in place of a stream. */
export async function readEvents(response) {
  const seen = { status: response.status, text: '', values: [], ids: [], id: undefined, end: undefined }
  if (!response.headers.get('content-type')?.includes('event-stream'))
    return Object.assign(seen, { end: await response.json(), ended: async () => seen })

  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
  const leave = () => reader.cancel().catch(() => {})
  onTestFinished(leave)

  async function collect() {
    let rest = ''
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      const blocks = (rest + step.value).split('\n\n')
      seen.text += step.value
      rest = blocks.pop()

      for (const block of blocks) {
        const field = (name) => new RegExp(`(?:^|\n)${name}: ([^\n]*)`).exec(block)?.[1]
        seen.id = field('id') ?? seen.id
        if (field('event')) seen.end = JSON.parse(field('data')) ?? 'done'
        else if (field('data')) {
          seen.values.push(JSON.parse(field('data')))
          seen.ids.push(seen.id)
        }
      }
    }
  }
  const collecting = collect().catch(() => {})

  return Object.assign(seen, {
    leave,
    ended: () => collecting.then(() => seen),
    until: (check) => eventually(() => check(seen) || Promise.reject(new Error(`Only got:\n${seen.text.slice(-999)}`))),
    take: (count) => seen.until(() => seen.values.length >= count).then(() => seen.values),
  })
}

/** A line to a local port, which a test can cut. While `isDeaf`, what Redis announces on channels is kept back. */
export async function relayTo(port) {
  const sockets = new Set()
  const held = []

  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1')
    for (const socket of [near, far]) {
      sockets.add(socket)
      socket.on('error', () => {}).on('close', () => [near.destroy(), far.destroy()])
    }
    near.pipe(far)
    far.on('data', (bytes) => {
      if (relay.isDeaf && bytes.includes('$7\r\nmessage\r\n')) held.push(() => near.write(bytes))
      else near.write(bytes)
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const relay = {
    port: server.address().port,
    isDeaf: false,
    cut: () => [...sockets].map((socket) => socket.destroy()),

    release() {
      relay.isDeaf = false
      for (const write of held.splice(0)) write()
    },
  }
  onTestFinished(() => void [server.close(), relay.cut()])
  return relay
}

export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index)
export const untilAborted = ({ signal }) => signal.aborted || once(signal, 'abort')
export const byHeader = (ctx) => ctx.header('user') && { id: ctx.header('user') }

export async function publishAll(events, values) {
  for (const value of values) await events.publish(value)
}
