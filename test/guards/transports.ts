// Every way in which a call can arrive. The guard table tries each guard on each entry.
//
// `call(server, name, input, headers)` takes an object of texts, and gives `{ result }` or `{ code }`.
// `isSilent`: the caller is told nothing. `onlyQueries`: it cannot reach a mutation.
// `isStream`: it calls a stream, whose first value is the result unless it ends in a failure.
// `isSocket` and `isClosedToPages`: it is closed to other origins altogether.
// `isSite`: it reaches a page or an action, whose name `nameOf` gives.
// `isRaw`: it reaches a raw route, whose name `nameOf` gives.
// `plugins` gives what the app needs for it. `hasNoKey`: it cannot carry an idempotency key.
import { open } from '../sockets/support.ts'
import { tokenPattern } from '../support/tokens.ts'
import { protocols } from './protocols.ts'

const fromRpc = ({ result, error }) => (error ? { code: error.data.code } : { result })
const fromRest = ({ status, body }) => (status === 200 ? { result: body } : { code: body.code })
const fromPromise = (promise) =>
  promise.then(
    (result) => ({ result }),
    ({ code }) => ({ code }),
  )

const routeOf = (name) => `/api/${name.replaceAll('.', '/')}`

function multipartOf(input) {
  const form = new FormData()
  for (const [name, text] of Object.entries(input)) form.set(name, text)
  return form
}

/** Opens a socket for one exchange. A refused upgrade counts as the failure of the call. */
async function overSocket(server, method, params, { 'idempotency-key': idempotencyKey, ...headers }, use) {
  const socket = await open(server, { headers })
  if (socket.refusal) return { code: socket.refusal.body.code }

  return use(socket, { jsonrpc: '2.0', method, params, idempotencyKey }).finally(() => socket.ws.close())
}

function fromEvents(reply) {
  if (reply.status !== 200) return fromRest(reply)

  const data = [...reply.text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json))
  return reply.text.includes('event: done') ? { result: data[0] } : { code: data.at(-1).code }
}

const actionName = (key) => `actions.outer.inner.${key}`
const doorOf = (name, { text }) => `/door?${new URLSearchParams({ kind: name.split('.').at(-1), text })}`
const bodyOf = ({ text }) => /<body>(.*)<\/body>/s.exec(text)[1]
const codes = { 401: 'UNAUTHORIZED', 403: 'FORBIDDEN', 422: 'INVALID_INPUT', 429: 'RATE_LIMITED', 504: 'TIMEOUT' }

/** The signed arguments that the page `/door` hands out. */
async function tokenFor(server, name, input) {
  return tokenPattern.exec((await server.send(doorOf(name, input))).text)[0]
}

async function postForm(server, path, name, input, headers) {
  const body = new URLSearchParams({ ...input, _form: 'form', _bound: await tokenFor(server, name, input) })
  return server.send(path, { method: 'POST', headers, body, redirect: 'manual' })
}

export const transports = [
  {
    name: 'JSON-RPC',
    call: async (server, name, input, headers) => fromRpc(await server.rpc(name, input, headers)),
  },
  {
    name: 'a member of a batch',
    async call(server, method, params, headers) {
      const batch = [
        { jsonrpc: '2.0', id: 1, method: 'open' },
        { jsonrpc: '2.0', id: 2, method, params },
      ]
      return fromRpc((await server.post('/rpc', batch, headers)).body[1])
    },
  },
  {
    name: 'a notification',
    isSilent: true,
    call: async (server, method, params, headers) =>
      void (await server.post('/rpc', { jsonrpc: '2.0', method, params }, headers)),
  },
  {
    name: 'REST with JSON',
    call: async (server, name, input, headers) => fromRest(await server.post(routeOf(name), input, headers)),
  },
  {
    name: 'REST by GET',
    onlyQueries: true,
    call: async (server, name, input, headers) =>
      fromRest(await server.send(`${routeOf(name)}?${new URLSearchParams(input)}`, { headers })),
  },
  {
    name: 'a form',
    call: async (server, name, input, headers) =>
      fromRest(await server.send(routeOf(name), { method: 'POST', headers, body: new URLSearchParams(input) })),
  },
  {
    name: 'multipart',
    call: async (server, name, input, headers) =>
      fromRest(await server.send(routeOf(name), { method: 'POST', headers, body: multipartOf(input) })),
  },
  {
    name: 'POST /rpc/<name>',
    call: async (server, name, input, headers) => fromRest(await server.post(`/rpc/${name}`, input, headers)),
  },
  {
    name: 'app.fetch',
    async call({ app }, name, input, headers) {
      const response = await app.fetch(routeOf(name), { method: 'POST', headers, body: JSON.stringify(input) })
      return fromRest({ status: response.status, body: await response.json() })
    },
  },
  {
    name: 'app.lambda',
    async call({ app, url }, name, input, { cookie, ...headers }) {
      const event = {
        rawPath: routeOf(name),
        headers: { host: new URL(url).host, 'content-type': 'application/json', ...headers },
        cookies: cookie?.split('; '),
        requestContext: { http: { method: 'POST', sourceIp: '127.0.0.1' } },
        body: JSON.stringify(input),
      }
      // The handler waits for background work until Lambda's timeout, and the table needs the reply before that work ends.
      const { statusCode, body } = await app.lambda(event, { getRemainingTimeInMillis: () => 600 })
      return fromRest({ status: statusCode, body: JSON.parse(body) })
    },
  },
  {
    name: 'a direct call',
    call: ({ app }, name, input, headers) => fromPromise(app.call(name, input, { headers })),
  },
  {
    name: 'the generated client',
    call({ createClient, url }, name, input, headers) {
      const remote = name.split('.').reduce((tree, key) => tree[key], createClient({ url, headers }))
      return fromPromise(remote(input))
    },
  },
  {
    name: 'a WebSocket',
    isSocket: true,
    call: (...call) => overSocket(...call, async (socket, message) => fromRpc(await socket.ask({ ...message, id: 1 }))),
  },
  {
    name: 'a batch on a WebSocket',
    isSocket: true,
    call: (...call) =>
      overSocket(...call, async (socket, message) => {
        socket.send([
          { jsonrpc: '2.0', id: 1, method: 'open' },
          { ...message, id: 2 },
        ])
        return fromRpc((await socket.take(Array.isArray))[1])
      }),
  },
  {
    name: 'a notification on a WebSocket',
    isSocket: true,
    isSilent: true,
    async call(...call) {
      // A batch is answered once its notifications have ended too.
      await overSocket(...call, (socket, message) => {
        socket.send([{ jsonrpc: '2.0', id: 1, method: 'open' }, message])
        return socket.take(Array.isArray)
      })
    },
  },
  {
    name: 'SSE by POST',
    isStream: true,
    call: async (server, name, input, headers) => fromEvents(await server.post(routeOf(name), input, headers)),
  },
  {
    name: 'SSE by GET',
    isStream: true,
    onlyQueries: true,
    call: async (server, name, input, headers) =>
      fromEvents(await server.send(`${routeOf(name)}?${new URLSearchParams(input)}`, { headers })),
  },
  {
    name: 'a stream on a WebSocket',
    isStream: true,
    isSocket: true,
    call: (...call) =>
      overSocket(...call, async (socket, message) => {
        const { error } = await socket.ask({ ...message, id: 1 })
        return fromRpc({ error, result: socket.values(1)[0] })
      }),
  },
  {
    name: 'a page',
    isSite: true,
    onlyQueries: true,
    nameOf: () => '/read',
    async call(server, name, input, headers) {
      const reply = await server.send(`${name}?${new URLSearchParams(input)}`, { headers })
      return { [reply.status === 200 ? 'result' : 'code']: bodyOf(reply) }
    },
  },
  {
    name: 'an action',
    isSite: true,
    nameOf: actionName,
    async call(server, name, input, headers) {
      const fromScript = { ...headers, 'hx-request': 'true', 'hx-request-type': 'partial' }
      const { status, text, body } = await postForm(server, `/_kingpost/call/${name}`, name, input, fromScript)
      return status === 200 ? { result: text.replace(/^<meta[^>]*>/, '') } : { code: body.code }
    },
  },
  {
    name: 'an action with no script',
    isSite: true,
    nameOf: actionName,
    async call(server, name, input, headers) {
      const reply = await postForm(server, `${doorOf(name, input)}&_action=${name}`, name, input, headers)
      if (reply.status === 200) return { result: bodyOf(reply) }

      // The form shows no code, but a failure with no message gets one that is made from its code.
      return { code: codes[reply.status] ?? /data-summary.*?<p[^>]*>(\w+)/.exec(reply.text)[1].toUpperCase() }
    },
  },
  {
    name: 'a live region',
    isSite: true,
    isStream: true,
    isSocket: true,
    onlyQueries: true,
    nameOf: () => actionName('watch'),
    async call(server, method, input, headers) {
      const params = { bound: await tokenFor(server, method, input) }
      const socket = await open(server, { headers, path: '/_kingpost/live' })
      if (socket.refusal) return { code: socket.refusal.body.code }

      const { error } = await socket.ask({ jsonrpc: '2.0', id: 1, method, params }).finally(() => socket.ws.close())
      return fromRpc({ error, result: socket.values(1)[0]?.html })
    },
  },
  {
    name: 'a raw route',
    isRaw: true,
    nameOf: (key) => `${key === 'read' ? 'GET' : 'POST'} /${key}/:text`,
    async call(server, name, { text }, headers) {
      const [method, path] = name.split(' ')
      return fromRest(await server.send(path.replace(':text', text), { method, headers }))
    },
  },
  ...protocols,
]
