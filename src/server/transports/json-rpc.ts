import type { Service } from '../core/app/service.ts'
import type { Exchange, Reply } from '../core/call/exchange.ts'
import { invoke } from '../core/call/invoke.ts'
import { refusalOutside } from '../core/call/outcome.ts'
import { decodeBody } from './body.ts'
import { reply } from './replies.ts'
import { createMethodNotFound, handleRpcText, serializeRpcResponse } from './rpc-messages.ts'

/** JSON-RPC over one POST. */
export async function serveJsonRpc({ settings: { limits }, endpoints }: Service, exchange: Exchange): Promise<Reply> {
  try {
    const text = decodeBody(await exchange.request.readBody(limits), exchange.request, limits)

    // Under one idempotency key, a function's first call in a batch is the same call as one sent alone.
    const counts = exchange.request.header('idempotency-key') === undefined ? undefined : new Map<string, number>()

    const pending = handleRpcText(text, limits, ({ method, params }) => {
      const earlier = counts?.get(method)
      counts?.set(method, (earlier ?? 0) + 1)
      const endpoint = endpoints.get(method)
      return endpoint
        ? invoke(endpoint, exchange, { json: params, jsonOnly: true, singleReply: true, earlier })
        : createMethodNotFound(method)
    })
    const responseText = pending instanceof Promise ? await pending : pending
    return reply(exchange, responseText === undefined ? 204 : 200, 'application/json', responseText ?? '')
  } catch (error) {
    // Errors of JSON-RPC itself travel with a 200. A request that HTTP refuses keeps its status.
    const failure = refusalOutside(error, exchange)
    return reply(
      exchange,
      failure.status === 400 ? 200 : failure.status,
      'application/json',
      serializeRpcResponse('null', failure),
    )
  }
}
