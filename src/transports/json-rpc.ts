import type { Exchange, Reply } from '../core/exchange.ts'
import { invoke } from '../core/invoke.ts'
import { refusalOutside } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import { decodeBody } from './body.ts'
import { reply } from './replies.ts'
import { answerText, noSuchMethod, response } from './rpc-messages.ts'

/** JSON-RPC over one POST. */
export async function serveJsonRpc({ settings: { limits }, endpoints }: Service, exchange: Exchange): Promise<Reply> {
  try {
    const text = decodeBody(await exchange.request.readBody(limits), exchange.request, limits)

    const pending = answerText(text, limits, ({ method, params }, _, member) => {
      const endpoint = endpoints.get(method)
      return endpoint
        ? invoke(endpoint, exchange, { json: params, jsonOnly: true, singleReply: true, member })
        : noSuchMethod(method)
    })
    const answer = pending instanceof Promise ? await pending : pending
    return reply(exchange, answer === undefined ? 204 : 200, 'application/json', answer ?? '')
  } catch (error) {
    // Errors of JSON-RPC itself travel with a 200. A request that HTTP refuses keeps its status.
    const refusal = refusalOutside(error, exchange)
    return reply(exchange, refusal.status === 400 ? 200 : refusal.status, 'application/json', response('null', refusal))
  }
}
