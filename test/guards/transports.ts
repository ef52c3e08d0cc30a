// Every way in which a call can arrive. The guard table tries each guard on each entry.
//
// `call(server, name, input, headers)` takes an object of texts, and gives `{ result }` or `{ code }`.
// `isSilent`: the caller is told nothing. `onlyQueries`: it cannot reach a mutation.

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
]
