import { toCallError, type WireFailure } from './call-error.ts'
import type { ApiTable, ClientOptions, FunctionEntry } from './options.ts'
import { badResponse, parseOrNothing, request } from './request.ts'
import { restore } from './values.ts'

interface PendingCall {
  /** The JSON-RPC request, short of its id and closing brace. */
  message: string
  entry: FunctionEntry
  resolve(value: unknown): void
  reject(error: unknown): void
}

interface RpcReply {
  id?: unknown
  result?: unknown
  error?: { message: string; data?: WireFailure }
}

export type Enqueue = (name: string, params: string, entry: FunctionEntry) => Promise<unknown>

/** Collects the calls of one tick, and sends them in as few requests as the server's limits allow. */
export function createBatcher(table: ApiTable, options: ClientOptions): Enqueue {
  let open: PendingCall[] | undefined
  let bytes = 0

  return (name, params, entry) =>
    new Promise((resolve, reject) => {
      const message = `{"jsonrpc":"2.0","method":${JSON.stringify(name)},"params":${params}`
      // At most three bytes for each code unit, and room for the id.
      const size = message.length * 3 + 16

      if (!open || options.batch === false || open.length >= table.limits.batch || bytes + size > table.limits.body) {
        const calls: PendingCall[] = []
        open = calls
        bytes = 0
        queueMicrotask(() => {
          if (open === calls) open = undefined
          sendBatch(table, options, calls)
        })
      }
      bytes += size
      open.push({ message, entry, resolve, reject })
    })
}

function sendBatch({ rpcPath, plans }: ApiTable, options: ClientOptions, calls: PendingCall[]): void {
  const messages = calls.map(({ message }, id) => `${message},"id":${id}}`).join(',')
  const init = { body: calls.length > 1 ? `[${messages}]` : messages, headers: { 'content-type': 'application/json' } }

  request(options, rpcPath, init, async (response) => {
    const text = await response.text()
    const body = parseOrNothing(text) as
      | (RpcReply & Partial<WireFailure> & { detail?: string })
      | RpcReply[]
      | undefined

    calls.forEach(({ entry, resolve, reject }, id) => {
      // One reply to a whole batch is a refusal of the request, and holds for each call.
      const reply = Array.isArray(body) ? body.find((each) => each?.id === id) : body
      const problem = Array.isArray(body) ? undefined : body

      if (reply?.error?.data?.code) reject(toCallError(reply.error.data, reply.error.message, entry.failures, plans))
      else if (reply?.id === id && reply.result !== undefined) resolve(restore(entry.result ?? 0, reply.result, plans))
      else if (problem?.code && problem.detail) reject(toCallError(problem as WireFailure, problem.detail))
      else reject(badResponse(response, text))
    })
  }).catch((error: unknown) => {
    for (const { reject } of calls) reject(error)
  })
}
