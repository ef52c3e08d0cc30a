// How each wire format writes a call, carries its result and refuses a bad input.

export const rest = {
  request: (name, input) => ({ path: `/api/${name}`, body: input }),
  result: (body) => body,
  refused: (status) => status === 400 || status === 422,
}

export const jsonRpc = {
  request: (name, input) => ({ path: '/rpc', body: { jsonrpc: '2.0', id: 1, method: name, params: input } }),
  result: (body) => body.result,
  refused: (_status, body) => body.error?.code === -32602,
}

export const orpc = {
  request: (name, input) => ({ path: `/${name}`, body: { json: input } }),
  result: (body) => body.json,
  refused: (status) => status === 400,
}

export const trpc = {
  request: (name, input) => ({ path: `/${name}`, body: input }),
  result: (body) => body.result?.data,
  refused: (status) => status === 400,
}

/** A batch has the result of a single call if all its calls have the same. */
const sameFor = (calls, results) =>
  results.length === calls && new Set(results.map((each) => JSON.stringify(each))).size === 1 ? results[0] : undefined

export const jsonRpcBatch = (calls) => ({
  calls,
  request: (name, input) => ({
    path: '/rpc',
    body: Array.from({ length: calls }, (_, id) => ({ ...jsonRpc.request(name, input).body, id })),
  }),
  result: (body) => sameFor(calls, body.map(jsonRpc.result)),
  refused: (status, body) => body.every((each) => jsonRpc.refused(status, each)),
})

/** Buffered, which is the faster of oRPC's two modes when no call is slow. */
export const orpcBatch = (calls) => ({
  calls,
  request: (name, input) => ({
    path: `/${name}/__batch__`,
    headers: { 'x-orpc-batch': 'buffered' },
    body: Array.from({ length: calls }, () => ({ url: `http://127.0.0.1/${name}`, body: { json: input } })),
  }),
  result: (body) =>
    sameFor(
      calls,
      body.map((each) => each.body.json),
    ),
  refused: (_status, body) => body.every((each) => each.status === 400),
})

/** Gives the protocol with a session's cookie on each request. A call without it must be refused. */
export async function signIn(origin, protocol) {
  const stranger = await fetch(`${origin}/api/echo`, { method: 'POST' })
  if (stranger.status !== 401) throw new Error(`a stranger got ${stranger.status}, not 401.`)

  const { headers } = await fetch(`${origin}/api/signIn`, { method: 'POST' })
  const cookie = headers.getSetCookie().at(-1).split(';')[0]
  return { ...protocol, request: (name, input) => ({ ...protocol.request(name, input), headers: { cookie } }) }
}
