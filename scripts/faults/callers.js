import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { WebSocket } from 'ws'

const host = '127.0.0.1'

export const message = (id, method, params = []) => ({ jsonrpc: '2.0', id, method, params })
export const mebibytes = (bytes) => Math.round((bytes / 2 ** 20) * 10) / 10

export const multipart = {
  headers: { 'content-type': 'multipart/form-data; boundary=edge' },
  start: (name) => `--edge\r\nContent-Disposition: form-data; name="${name}"; filename="a.txt"\r\n\r\n`,
  end: '\r\n--edge--\r\n',
}

/** Gives the reply unread. With no `agent`, the request has a connection of its own. */
export function open({ port }, path, { body, headers, agent = false } = {}) {
  return new Promise((resolve, reject) => {
    const method = body === undefined ? 'GET' : 'POST'
    request({ host, port, path, method, headers, agent }, resolve).on('error', reject).end(body)
  })
}

export async function send(server, path, options) {
  const reply = await open(server, path, options)
  let text = ''
  for await (const piece of reply.setEncoding('utf8')) text += piece
  return { status: reply.statusCode, text, cookie: reply.headers['set-cookie']?.map((each) => each.split(';')[0]) }
}

export function post(server, path, json, { headers, agent } = {}) {
  const body = JSON.stringify(json)
  return send(server, path, { body, agent, headers: { 'content-type': 'application/json', ...headers } })
}

export function upload(server, path, content, { agent } = {}) {
  const body = multipart.start('file') + content + multipart.end
  return send(server, path, { body, agent, headers: multipart.headers })
}

export function headOf(line, headers = {}) {
  const lines = Object.entries({ host, ...headers }).map(([name, value]) => `${name}: ${value}\r\n`)
  return `${line} HTTP/1.1\r\n${lines.join('')}\r\n`
}

/** A bare connection that has sent `text`. `status` is that of the first reply, or 0 if it closed with none. */
export async function dial({ port }, text) {
  const tcp = connect(port, host)
  await once(tcp, 'connect')

  const closed = new Promise((resolve) => tcp.on('error', () => {}).on('close', resolve))
  const replied = new Promise((resolve) => tcp.once('data', (data) => resolve(Number(String(data).split(' ')[1]))))
  tcp.write(text)
  return { tcp, closed, status: Promise.race([replied, closed.then(() => 0)]) }
}

/** A JSON-RPC socket. A call gives its response with the `values` of its stream, or nothing if the socket closed. */
export async function openSocket({ port }, { onValue } = {}) {
  const ws = new WebSocket(`ws://${host}:${port}/rpc`)
  const waiting = new Map()
  const closed = new Promise((resolve) => ws.on('error', () => {}).on('close', resolve))
  let lastId = 0

  ws.on('message', (data) => {
    const answer = JSON.parse(data)
    if (answer.method === 'rpc.next' && onValue) onValue(answer.params.value)
    else if (answer.method === 'rpc.next') waiting.get(answer.params.id).values.push(answer.params.value)
    else if (!answer.method) finish(answer.id ?? lastId, answer)
  })
  closed.then(() => {
    for (const id of waiting.keys()) finish(id)
  })

  function finish(id, answer) {
    const { resolve, values } = waiting.get(id)
    waiting.delete(id)
    resolve(answer && { ...answer, values })
  }

  /** `write` makes the text of the message from its id. */
  function ask(write) {
    if (ws.readyState === ws.CLOSED) return Promise.resolve()
    return new Promise((resolve) => {
      waiting.set(++lastId, { resolve, values: [] })
      ws.send(write(lastId))
    })
  }

  const [[{ socket: tcp }]] = await Promise.all([once(ws, 'upgrade'), once(ws, 'open')])
  return { ws, tcp, closed, ask, call: (method, params) => ask((id) => JSON.stringify(message(id, method, params))) }
}
