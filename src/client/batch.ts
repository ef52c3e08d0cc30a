import { type CallError, toCallError, type WireFailure } from './call-error.ts'
import type { ApiTable, FunctionEntry, RequestOptions } from './options.ts'
import { createBadResponseError, isRetryable, request } from './request.ts'
import { restore } from './restore.ts'

interface PendingCall {
  /** The JSON-RPC request, short of its id and closing brace. */
  message: string
  entry: FunctionEntry
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** A JSON-RPC response or, from a server that refused the request before reading it, a problem document. */
interface RpcResponseBody extends Partial<WireFailure> {
  id?: unknown
  result?: unknown
  error?: { message: string; data?: WireFailure }
  detail?: string
}

export type Enqueue = (options: RequestOptions, name: string, params: string, entry: FunctionEntry) => Promise<unknown>

/** Collects the calls of one tick, and sends them in as few requests as the server's limits allow. */
export function createBatcher(table: ApiTable): Enqueue {
  let currentBatch: PendingCall[] | undefined
  let bytes = 0

  return (options, name, params, entry) =>
    new Promise((resolve, reject) => {
      const message = `{"jsonrpc":"2.0","method":${JSON.stringify(name)},"params":${params}`
      // At most three bytes for each code unit, and room for the id.
      const size = message.length * 3 + 16

      if (
        !currentBatch ||
        options.batch === false ||
        currentBatch.length >= table.limits.batch ||
        bytes + size > table.limits.body
      ) {
        const calls: PendingCall[] = []
        currentBatch = calls
        bytes = 0
        queueMicrotask(() => {
          if (currentBatch === calls) currentBatch = undefined
          sendBatch(table, options, calls)
        })
      }
      bytes += size
      currentBatch.push({ message, entry, resolve, reject })
    })
}

function sendBatch({ rpcPath, plans }: ApiTable, options: RequestOptions, calls: PendingCall[]): void {
  const messages = calls.map(({ message }, id) => `${message},"id":${id}}`)

  request(options, rpcPath, calls.length > 1 ? `[${messages}]` : `${messages}`, async (response, mayRetry) => {
    const text = await response.text()
    let body: RpcResponseBody | RpcResponseBody[] | undefined
    let retryableError: CallError | undefined

    for (const [id, { entry, resolve, reject }] of calls.entries()) {
      let failure: CallError
      try {
        body ??= JSON.parse(text)
        // One reply to a whole batch is a refusal of the request, and holds for each call.
        const reply = (Array.isArray(body) ? body.find((each) => each.id === id) : body) ?? {}
        const { result, error, code, detail } = reply

        if (reply.id === id && result !== undefined) {
          resolve(restore(entry.result, result, plans))
          continue
        }
        if (error?.data?.code) failure = toCallError(error.data, error.message, entry.failures, plans)
        else
          failure = code && detail ? toCallError(reply as WireFailure, detail) : createBadResponseError(response, text)
      } catch (cause) {
        failure = createBadResponseError(response, text, cause)
      }

      if (mayRetry && isRetryable(failure, response)) retryableError = failure
      else reject(failure)
    }
    // The whole request goes again. The calls that are settled by now take no notice of their second reply.
    if (retryableError) throw retryableError
  }).catch((error: unknown) => {
    for (const { reject } of calls) reject(error)
  })
}
