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
