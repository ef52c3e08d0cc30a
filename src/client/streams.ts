import { CallError, toCallError } from './call-error.ts'
import { createEventParser } from './events.ts'
import type { ApiTable, FunctionEntry, RequestOptions } from './options.ts'
import { createAbortError, createBadResponseError, request } from './request.ts'
import { restore } from './restore.ts'
import { backOff, watchAbort } from './waiting.ts'

/**
 * Reads a stream. After a lost connection, it reconnects and resumes from the last event that it received. The event id
 * `~` means that the stream cannot resume, so the error is thrown and no new request is sent.
 */
export async function* readStream(
  { plans, heartbeat }: ApiTable,
  options: RequestOptions,
  path: string,
  entry: FunctionEntry,
  body: string | FormData,
): AsyncGenerator<unknown> {
  const { signal, reconnect = 20 } = options
  const headers: Record<string, string> = { accept: 'text/event-stream' }
  let { timeout } = options
  let lastId = '~'

  function parseFailure(text: string): CallError {
    const details = JSON.parse(text)
    return toCallError(details, details.detail ?? details.message, entry.failures, plans)
  }

  async function checkResponse(response: Response): Promise<Response> {
    const type = `${response.headers.get('content-type')}`
    if (/event-stream/.test(type)) return response

    const text = await response.text()
    throw /problem/.test(type) ? parseFailure(text) : createBadResponseError(response, text)
  }

  for (let attempt = 0; ; await backOff(attempt++, signal)) {
    let reader: ReadableStreamDefaultReader<string> | undefined
    const cancelReader = (): unknown => reader?.cancel().catch(() => {})
    const unwatch = watchAbort(cancelReader, signal)

    try {
      const response = await request({ ...options, timeout, retry: 0 }, path, body, checkResponse, headers)
      reader = (response.body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader()

      for (const parse = createEventParser(); !signal?.aborted; ) {
        // A connection can die without an error. The server sends heartbeats, so a long silence means that it has died.
        const clearIdleTimer = watchAbort(cancelReader, undefined, heartbeat * 3)
        const chunk = await reader.read().catch(() => {})
        clearIdleTimer()
        if (!chunk?.value) break

        for (const { id = lastId, event, data } of parse(chunk.value)) {
          if (signal?.aborted) break
          if (event === 'done') return

          lastId = id
          if (event === 'failure') throw parseFailure(data as string)
          attempt = 0
          options.onId?.(id)
          if (data) yield restore(entry.result, JSON.parse(data), plans)
        }
      }
      throw signal?.aborted ? createAbortError(signal) : new CallError('NETWORK_ERROR', 'The stream was cut off.')
    } catch (cause) {
      // An event that cannot be parsed ends the stream, because resuming after that event would silently lose it.
      if (!(cause instanceof CallError)) throw createBadResponseError({ status: 200 }, `${cause}`, cause)

      const canReconnect = /^(NETWORK_ERROR|UNAVAILABLE|BAD_RESPONSE|TIMEOUT|RATE_LIMITED)$/.test(cause.code)
      if (!canReconnect || lastId === '~' || attempt >= reconnect) throw cause
    } finally {
      unwatch()
      cancelReader()
    }

    headers['last-event-id'] = lastId
    // The network has just failed, so the next request could hang. It therefore always gets a timeout.
    timeout ||= heartbeat * 3
  }
}
