import type { Service } from '../../core/app/service.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { invoke } from '../../core/call/invoke.ts'
import { mapRequestError } from '../../core/call/outcome.ts'
import { decodeBody } from '../body/body.ts'
import { applyCacheControl } from '../cache-control.ts'
import { createReply } from '../replies.ts'
import { discover, isDiscovery } from './discover.ts'
import { createMethodNotFound, handleRpcText, serializeRpcResponse } from './messages.ts'

/** Serves a JSON-RPC request or batch that arrives as an HTTP POST. */
export async function serveJsonRpc(service: Service, exchange: Exchange): Promise<Reply> {
  const { limits } = service.settings

  try {
    const text = decodeBody(await exchange.request.readBody(limits), exchange.request, limits)

    // The calls of a batch share one idempotency key, so each function's calls are numbered. The first call gets no
    // number, which makes it equal to the same call sent alone.
    const counts = exchange.request.header('idempotency-key') === undefined ? undefined : new Map<string, number>()

    const pending = handleRpcText(text, limits, ({ method, params }) => {
      const earlier = counts?.get(method)
      counts?.set(method, (earlier ?? 0) + 1)
      const endpoint = service.endpoints.get(method)
      if (endpoint) return invoke(endpoint, exchange, { json: params, jsonOnly: true, singleReply: true, earlier })
      return isDiscovery(service, method) ? discover(service, exchange) : createMethodNotFound(method)
    })
    const responseText = pending instanceof Promise ? await pending : pending
    const status = responseText === undefined ? 204 : 200
    return applyCacheControl(createReply(exchange, status, 'application/json', responseText ?? ''), exchange)
  } catch (error) {
    // JSON-RPC errors are sent with status 200. An HTTP-level error, such as 413, keeps its status.
    const failure = mapRequestError(error, exchange)
    return createReply(
      exchange,
      failure.status === 400 ? 200 : failure.status,
      'application/json',
      serializeRpcResponse('null', failure),
    )
  }
}
