import { CallError } from './call-error.ts'
import { addCsrfToken } from './csrf.ts'
import { type ClientOptions, resolveHeaders } from './options.ts'

/** Reads a response. While `mayRetry`, throwing has the request sent again. */
export type Read<Value> = (response: Response, mayRetry: boolean) => Promise<Value>

/**
 * Sends one HTTP request and reads its response, under the timeout, signal and retries of the options.
 * Whatever goes wrong comes out as a `CallError`.
 */
export function request<Value>(
  options: ClientOptions,
  path: string,
  body: string | FormData,
  read: Read<Value>,
  ownHeaders?: Record<string, string>,
): Promise<Value> {
  const { signal, timeout, retry = 0 } = options
  const url = String(options.url ?? '').replace(/\/$/, '') + path
  const controller = new AbortController()
  // Every attempt carries the same key, so the server runs a mutation once however often it arrives.
  const key = retry && crypto.getRandomValues(new Uint32Array(4)).join('-')

  async function send(attempt: number): Promise<Value> {
    const headers = new Headers(ownHeaders)
    if (typeof body === 'string') headers.set('content-type', 'application/json')
    if (key) headers.set('idempotency-key', key)

    for (const [name, value] of Object.entries(await resolveHeaders(options))) {
      if (value === undefined) headers.delete(name)
      else headers.set(name, value)
    }
    addCsrfToken(headers)

    const mayRetry = attempt < retry && headers.has('idempotency-key')
    try {
      const sending = options.fetch ?? fetch
      const init = { ...options.fetchOptions, body, method: 'POST', headers, signal: controller.signal }
      return await read((await options.transport?.send(url, init)) ?? (await sending(url, init)), mayRetry)
    } catch (error) {
      if (!mayRetry || controller.signal.aborted) throw error
      await backOff(attempt)
      return send(attempt + 1)
    }
  }

  let timer: ReturnType<typeof setTimeout> | undefined
  let abort: () => void

  // The call ends when it is stopped, even if a custom `fetch` or the headers never do.
  return new Promise<Value>((resolve, reject) => {
    const stop = (code: string, message: string, cause?: unknown): void => {
      reject(cause instanceof CallError ? cause : new CallError(code, message, { cause }))
      controller.abort()
    }
    abort = () => stop('ABORTED', 'The call was aborted.', signal?.reason)
    if (signal?.aborted) return abort()

    signal?.addEventListener('abort', abort)
    if (timeout) timer = setTimeout(() => stop('TIMEOUT', `No reply within ${timeout} ms.`), timeout)
    send(0).then(resolve, (cause: Error) =>
      stop('NETWORK_ERROR', `The request to ${url} failed: ${cause?.message}`, cause),
    )
  }).finally(() => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', abort)
  })
}

/** Waits twice as long each time, up to 10 s. Chance keeps callers that failed together from coming back together. */
export function backOff(attempt: number): Promise<unknown> {
  return new Promise((resolve) => setTimeout(resolve, Math.min(100 * 2 ** attempt, 5000) * (1 + Math.random())))
}

/** The failure for what this client cannot read, such as a proxy's error page or a result whose type has changed. */
export function badResponse({ status }: Response, text: string, cause?: unknown): CallError {
  const message = `The server answered ${status}, but not with a reply to the call: ${text.slice(0, 200)}`
  return new CallError('BAD_RESPONSE', message, { data: { status }, cause })
}

/** Whether a failure may be gone a moment later: the server said so, or a proxy could not reach it. */
export function isPassing({ code }: CallError, { status }: Response): boolean {
  return code === 'UNAVAILABLE' || (code === 'BAD_RESPONSE' && status > 501)
}
