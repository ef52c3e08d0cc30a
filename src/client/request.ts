import { CallError } from './call-error.ts'
import { addCsrfToken } from './csrf.ts'
import { usesCsrfToken, usesFiles } from './features.ts'
import { type AbortSignalLike, type RequestOptions, resolveHeaders } from './options.ts'
import { backOff, watchAbort } from './waiting.ts'

/** Reads a response. If the reader throws while `mayRetry` is true, the request is sent again. */
export type ResponseReader<Value> = (response: Response, mayRetry: boolean) => Promise<Value>

/**
 * Sends one HTTP request and reads its response, with the timeout, signal and retries from `options`. Every failure is
 * thrown as a `CallError`.
 */
export function request<Value>(
  options: RequestOptions,
  path: string,
  body: string | FormData,
  read: ResponseReader<Value>,
  extraHeaders?: Record<string, string>,
): Promise<Value> {
  const { signal, timeout, retry = 0, fetch: callFetch = fetch } = options
  const url = resolveUrl(options, path)
  const controller = new AbortController()
  // Every attempt has the same key, so the server runs a mutation only once, however often the request arrives.
  const idempotencyKey = retry && crypto.getRandomValues(new Uint32Array(4)).join('-')

  async function send(attempt: number): Promise<Value> {
    const headers = new Headers(extraHeaders)
    if (!usesFiles || typeof body === 'string') headers.set('content-type', 'application/json')
    if (idempotencyKey) headers.set('idempotency-key', idempotencyKey)

    for (const [name, value] of Object.entries(await resolveHeaders(options))) {
      if (value === undefined) headers.delete(name)
      else headers.set(name, value)
    }
    if (usesCsrfToken) addCsrfToken(headers)

    const mayRetry = attempt < retry && headers.has('idempotency-key')
    try {
      const init = { ...options.fetchOptions, body, method: 'POST', headers, signal: controller.signal }
      return await read(await callFetch(url, init), mayRetry)
    } catch (error) {
      if (mayRetry) await backOff(attempt, controller.signal)
      if (!mayRetry || controller.signal.aborted) throw error
      return send(attempt + 1)
    }
  }

  let unwatch: () => void

  // A timeout or an abort rejects the call at once, even if a custom `fetch` or `headers` function never settles.
  return new Promise<Value>((resolve, reject) => {
    const stop = (): void => {
      reject(signal?.aborted ? createAbortError(signal) : new CallError('TIMEOUT', `No reply within ${timeout} ms.`))
      controller.abort()
    }
    unwatch = watchAbort(stop, signal, timeout)
    if (signal?.aborted) return

    send(0).then(resolve, (cause: Error) =>
      reject(
        cause instanceof CallError
          ? cause
          : new CallError('NETWORK_ERROR', `The request to ${url} failed: ${cause?.message}`, { cause }),
      ),
    )
  }).finally(() => unwatch())
}

export function resolveUrl({ url }: RequestOptions, path: string): string {
  return `${url ?? ''}`.replace(/\/$/, '') + path
}

export function createAbortError({ reason }: AbortSignalLike): CallError {
  return new CallError('ABORTED', 'The call was aborted.', { cause: reason })
}

/**
 * Creates the error for a response that this client cannot read, such as a proxy's error page or a result whose type
 * has changed.
 */
export function createBadResponseError({ status }: { status: number }, text: string, cause?: unknown): CallError {
  const message = `Unexpected ${status} response: ${text.slice(0, 200)}`
  return new CallError('BAD_RESPONSE', message, { data: { status }, cause })
}

/** Whether a failure may be temporary: the server said that it is unavailable, or a proxy could not reach it. */
export function isRetryable({ code }: CallError, { status }: Response): boolean {
  return code === 'UNAVAILABLE' || (code === 'BAD_RESPONSE' && status > 501)
}
