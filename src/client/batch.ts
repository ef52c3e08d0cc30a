import { CallError, toCallError, type WireFailure } from './call-error.ts'
import type { ApiTable, ClientOptions, FunctionEntry } from './options.ts'
import { request } from './request.ts'
import { restore } from './restore.ts'

interface PendingCall {
  /** The JSON-RPC request, short of its id and closing brace. */
  message: string
  entry: FunctionEntry
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** A JSON-RPC response or, from a server that refused the request before reading it, a problem document. */
interface Reply extends Partial<WireFailure> {
  id?: unknown
  result?: unknown
  error?: { message: string; data?: WireFailure }
  detail?: string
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

  request(options, rpcPath, calls.length > 1 ? `[${messages}]` : messages, async (response) => {
    const text = await response.text()
    let body: Reply | Reply[] | undefined

    calls.forEach(({ entry, resolve, reject }, id) => {
      try {
        body ??= JSON.parse(text)
        // One reply to a whole batch is a refusal of the request, and holds for each call.
        const reply = (Array.isArray(body) ? body.find((each) => each.id === id) : body) ?? {}
        const { result, error, code, detail } = reply

        if (error?.data?.code) reject(toCallError(error.data, error.message, entry.failures, plans))
        else if (reply.id === id && result !== undefined) resolve(restore(entry.result ?? 0, result, plans))
        else if (code && detail) reject(toCallError(reply as WireFailure, detail))
        else reject(badResponse(response, text))
      } catch (cause) {
        reject(badResponse(response, text, cause))
      }
    })
  }).catch((error: unknown) => {
    for (const { reject } of calls) reject(error)
  })
}

/** The failure for what this client cannot read, such as a proxy's error page or a result whose type has changed. */
function badResponse({ status }: Response, text: string, cause?: unknown): CallError {
  const message = `The server answered ${status}, but not with a reply to the call: ${text.slice(0, 200)}`
  return new CallError('BAD_RESPONSE', message, { data: { status }, cause })
}
