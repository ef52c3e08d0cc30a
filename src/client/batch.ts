import { type CallError, toCallError, type WireFailure } from './call-error.ts'
import type { ApiTable, FunctionEntry, RequestOptions } from './options.ts'
import { createBadResponseError, isRetryable, request } from './request.ts'
import { restore } from './restore.ts'

interface PendingCall {
  /** The text of the JSON-RPC request, without its id and its closing brace. */
  message: string
  entry: FunctionEntry
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** A JSON-RPC response, or a problem document from a server that rejected the request before reading it. */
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
      // A UTF-16 code unit takes at most three bytes in UTF-8. The extra 16 bytes leave room for the id.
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
        // A single response to a whole batch means that the request was rejected, so it applies to every call.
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
    // Throwing sends the whole request again. Calls that are already settled ignore their second response.
    if (retryableError) throw retryableError
  }).catch((error: unknown) => {
    for (const { reject } of calls) reject(error)
  })
}
