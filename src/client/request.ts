import { CallError } from './call-error.ts'
import { type ClientOptions, resolveHeaders } from './options.ts'

/**
 * Sends one HTTP request and reads its response, under the timeout and signal of the options.
 * Whatever goes wrong comes out as a `CallError`.
 */
export function request<Value>(
  options: ClientOptions,
  path: string,
  init: { body: string; headers: Record<string, string> },
  read: (response: Response) => Promise<Value>,
): Promise<Value> {
  const { signal, timeout } = options
  const url = String(options.url ?? '').replace(/\/$/, '') + path
  const controller = new AbortController()

  async function send(): Promise<Value> {
    const headers = new Headers(init.headers)
    for (const [name, value] of Object.entries(await resolveHeaders(options))) {
      if (value !== undefined) headers.set(name, value)
    }
    const sending = options.fetch ?? fetch
    return read(
      await sending(url, { ...options.fetchOptions, ...init, method: 'POST', headers, signal: controller.signal }),
    )
  }

  return new Promise((resolve, reject) => {
    const stop = (error: CallError): void => {
      reject(error)
      controller.abort(error)
    }
    const abort = (): void => stop(new CallError('ABORTED', 'The call was aborted.', { cause: signal?.reason }))
    if (signal?.aborted) return abort()

    const timer = timeout
      ? setTimeout(stop, timeout, new CallError('TIMEOUT', `No reply within ${timeout} ms.`))
      : undefined
    signal?.addEventListener('abort', abort)

    send()
      .then(resolve, (cause: Error) => {
        const message = `The request to ${url} failed: ${cause?.message}`
        reject(cause instanceof CallError ? cause : new CallError('NETWORK_ERROR', message, { cause }))
      })
      .finally(() => {
        clearTimeout(timer)
        signal?.removeEventListener('abort', abort)
      })
  })
}

/** The failure for a response that did not come from Kingpost, such as a proxy's error page. */
export function badResponse({ status }: Response, text: string): CallError {
  const message = `The server answered ${status}, but not with a reply to the call: ${text.slice(0, 200)}`
  return new CallError('BAD_RESPONSE', message, { data: { status } })
}

export function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
