import { once } from 'node:events'
import { json } from 'node:stream/consumers'
import { query } from 'kingpost'
import { vi } from 'vitest'
import { WebSocket } from 'ws'
import { atEnd } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'

const serveTyped = appsTypedBy(`
  import { type Context, createApp, query } from 'kingpost'

  const act = async (ctx: Context, text?: string): Promise<unknown> => text
  async function* watch(ctx: Context): AsyncGenerator<unknown> {}
  export default createApp({ api: { echo: (text: string) => text, act, watch: query(watch) } })
`)

/** Serves `echo`, the test's own function `act` and its stream `watch`. `own` is the stream's options. */
export function serveSockets({ act = () => null, watch = count, own, listen, ...options } = {}) {
  const api = { echo: (text) => text, act, watch: query(watch, own) }
  return serveTyped({ api, logger: { info() {}, warn() {}, error() {} }, ...options }, {}, listen)
}

export async function* count() {
  for (let number = 0; ; number++) yield number
}

export const eventually = (look) => vi.waitFor(look, { timeout: 20_000, interval: 5 })
export const untilAborted = (ctx) => once(ctx.signal, 'abort').then(() => ctx.signal.throwIfAborted())
export const request = (id, method, params, more) => ({ jsonrpc: '2.0', id, method, params, ...more })

/** Opens a socket that keeps every message. If the upgrade is refused, it gives only `refusal`. */
export async function open({ url }, { protocols, path = '/rpc', ...options } = {}) {
  const ws = new WebSocket(url.replace('http', 'ws') + path, protocols, options)
  const texts = []
  const messages = []
  let lastId = 1000
  let tcp = null

  ws.on('upgrade', (response) => {
    tcp = response.socket
  })
  ws.on('message', (data) => {
    texts.push(String(data))
    messages.push(JSON.parse(data))
  })
  const closed = new Promise((resolve) => ws.on('close', resolve))
  const refused = await new Promise((resolve, reject) => {
    ws.on('open', resolve).on('error', reject)
    ws.on('unexpected-response', (_, response) => resolve(response))
  })
  if (refused) return { refusal: { status: refused.statusCode, headers: refused.headers, body: await json(refused) } }
  atEnd(() => ws.terminate())

  const send = (message) => ws.send(JSON.stringify(message))

  /** Waits for a message, and removes it from `messages`. */
  async function take(matches) {
    while (!messages.some(matches)) await once(ws, 'message')
    return messages.splice(messages.findIndex(matches), 1)[0]
  }

  const answer = (id) => take((message) => message.id === id)

  function ask(message) {
    send(message)
    return answer(message.id)
  }

  /** Gives the result or the failure code. */
  async function call(method, params, more) {
    const { result, error } = await ask(request(++lastId, method, params, more))
    return error ? error.data.code : result
  }

  const values = (id) =>
    messages.filter(({ method, params }) => method === 'rpc.next' && params.id === id).map(({ params }) => params.value)

  return { ws, tcp, closed, texts, messages, send, take, answer, ask, call, values }
}
