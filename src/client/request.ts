import { CallError } from './call-error.ts'
import { type ClientOptions, resolveHeaders } from './options.ts'

/**
 * Sends one HTTP request and reads its response, under the timeout and signal of the options.
 * Whatever goes wrong comes out as a `CallError`.
 */
export function request<Value>(
  options: ClientOptions,
  path: string,
  body: string,
  read: (response: Response) => Promise<Value>,
): Promise<Value> {
  const { signal, timeout } = options
  const url = String(options.url ?? '').replace(/\/$/, '') + path
  const controller = new AbortController()

  async function send(): Promise<Value> {
    const headers = new Headers({ 'content-type': 'application/json' })
    for (const [name, value] of Object.entries(await resolveHeaders(options))) {
      if (value === undefined) headers.delete(name)
      else headers.set(name, value)
    }
    const sending = options.fetch ?? fetch
    return read(
      await sending(url, { ...options.fetchOptions, body, method: 'POST', headers, signal: controller.signal }),
    )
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
    send().then(resolve, (cause: Error) =>
      stop('NETWORK_ERROR', `The request to ${url} failed: ${cause?.message}`, cause),
    )
  }).finally(() => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', abort)
  })
}
