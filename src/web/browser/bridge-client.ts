import { addCsrfToken } from '../../client/csrf.ts'
import { createEventParser } from '../../client/events.ts'
import { stringify } from '../../client/stringify.ts'

/** The arguments of a call, by name or by position. */
export type BridgeParams = Record<string, unknown> | unknown[]

/** A failed call. It is a plain object and not an `Error`, so that Alpine can make it reactive. */
export interface BridgeError {
  code: string
  message: string
  data?: unknown
  issues?: unknown
}

export type BatchResult = { ok: true; data: unknown } | { ok: false; error: BridgeError }

export interface BridgeClient {
  call(name: string, params?: BridgeParams): Promise<unknown>
  batch(calls: { method: string; params?: BridgeParams | undefined }[]): Promise<BatchResult[]>
  stream(name: string, params: BridgeParams | undefined, signal: AbortSignal): AsyncGenerator<unknown>
}

interface BridgeRpcResponse {
  result?: unknown
  error?: { message: string; data: BridgeError }
}

/** Creates a client that calls functions by name. It has no contract, so results stay in their JSON form. */
export function createBridgeClient(rpc: string, usesToken: boolean, credentials: RequestCredentials): BridgeClient {
  async function post(url: string, body: unknown, signal: AbortSignal | null = null): Promise<Response> {
    const headers = new Headers({ 'content-type': 'application/json' })
    if (usesToken) addCsrfToken(headers)

    const init = { method: 'POST', headers, body: stringify(body) ?? '', signal, credentials }
    const response = await fetch(url, init).catch(() => {
      throw createNetworkError('The server cannot be reached.')
    })
    if (response.ok) return response

    const { detail, ...problem } = await response.json().catch(() => ({}))
    throw problem.code ? { ...problem, message: detail } : createBadResponseError(response)
  }

  async function batch(calls: Parameters<BridgeClient['batch']>[0]): Promise<BatchResult[]> {
    if (calls.length === 0) return []

    const response = await post(
      rpc,
      calls.map(({ method, params }, id) => ({ jsonrpc: '2.0', id, method, params })),
    )
    const replies: BridgeRpcResponse | BridgeRpcResponse[] = await response.json().catch(() => {
      throw createBadResponseError(response)
    })
    // If the server rejects the whole batch, it sends one response, which applies to every call.
    return calls.map((_, index) => {
      const { result, error } = Array.isArray(replies) ? (replies[index] as BridgeRpcResponse) : replies
      return error ? { ok: false, error: { ...error.data, message: error.message } } : { ok: true, data: result }
    })
  }

  return {
    batch,

    async call(method, params) {
      const [outcome] = (await batch([{ method, params }])) as [BatchResult]
      if (outcome.ok) return outcome.data
      throw outcome.error
    },

    async *stream(name, params, signal) {
      try {
        const response = await post(`${rpc.replace(/\/$/, '')}/${encodeURIComponent(name)}`, params ?? [], signal)
        yield* readValues(response)
      } catch (error) {
        if (!signal.aborted) throw error instanceof Error ? createNetworkError('The stream was cut off.') : error
      }
    },
  }
}

async function* readValues({ body }: Response): AsyncGenerator<unknown> {
  const reader = (body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader()
  const parse = createEventParser()

  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      for (const { event, data } of parse(chunk.value)) {
        if (event === 'done') return
        if (event === 'failure') throw JSON.parse(data as string)
        if (!event && data) yield JSON.parse(data)
      }
    }
  } finally {
    reader.cancel().catch(() => {})
  }
  throw createNetworkError('The stream was cut off.')
}

function createNetworkError(message: string): BridgeError {
  return { code: 'NETWORK_ERROR', message }
}

function createBadResponseError({ status }: Response): BridgeError {
  const message = `The server answered ${status}, but not with a reply to the call.`
  return { code: 'BAD_RESPONSE', message, data: { status } }
}
