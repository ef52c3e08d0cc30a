import { CallError, toCallError } from './call-error.ts'
import { createEventParser } from './events.ts'
import type { ApiTable, ClientOptions, FunctionEntry } from './options.ts'
import { backOff, badResponse, request } from './request.ts'
import { restore } from './restore.ts'

/**
 * Reads a stream, and after a lost connection goes on from the last event that it has.
 * Where the server has given it no place to go on from, it fails and does not ask again.
 */
export async function* readStream(
  { plans, heartbeat }: ApiTable,
  options: ClientOptions,
  path: string,
  entry: FunctionEntry,
  body: string | FormData,
): AsyncGenerator<unknown> {
  const { signal, reconnect = 20 } = options
  let lastId = '~'

  for (let attempt = 0; ; ) {
    let reader: ReadableStreamDefaultReader<string> | undefined
    let timer: ReturnType<typeof setTimeout> | undefined
    const hangUp = (): unknown => reader?.cancel().catch(() => {})

    try {
      const headers = { accept: 'text/event-stream', ...(lastId !== '~' && { 'last-event-id': lastId }) }
      reader = await request({ ...options, retry: 0 }, path, body, (response) => open(response, entry, plans), headers)
      signal?.addEventListener('abort', hangUp)

      for (const parse = createEventParser(); !signal?.aborted; ) {
        // A connection can die without a word. The server's heartbeats say that it has not.
        timer = setTimeout(hangUp, heartbeat * 3)
        const { value } = await reader.read().catch(() => ({ value: undefined }))
        clearTimeout(timer)
        if (value === undefined) break

        for (const { id = lastId, event, data } of parse(value)) {
          if (event === 'done') return
          if (event === 'failure') throw failureOf(data as string, entry, plans)
          if (signal?.aborted) break

          lastId = id
          attempt = 0
          if (data) yield restore(entry.result ?? 0, JSON.parse(data), plans)
        }
      }
      throw new CallError(signal?.aborted ? 'ABORTED' : 'NETWORK_ERROR', 'The stream was cut off.')
    } catch (error) {
      const mayPass = /^(NETWORK_ERROR|UNAVAILABLE|BAD_RESPONSE|TIMEOUT|RATE_LIMITED)$/.test((error as CallError).code)
      if (!mayPass || lastId === '~' || attempt >= reconnect) throw error
    } finally {
      signal?.removeEventListener('abort', hangUp)
      hangUp()
    }
    await backOff(attempt++)
  }
}

async function open(
  response: Response,
  entry: FunctionEntry,
  plans: ApiTable['plans'],
): Promise<ReadableStreamDefaultReader<string>> {
  const type = `${response.headers.get('content-type')}`
  if (type.includes('event-stream'))
    return (response.body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader()

  const text = await response.text()
  throw type.includes('problem') ? failureOf(text, entry, plans) : badResponse(response, text)
}

function failureOf(text: string, entry: FunctionEntry, plans: ApiTable['plans']): CallError {
  const details = JSON.parse(text)
  return toCallError(details, details.detail ?? details.message, entry.failures, plans)
}
