import { isUtf8 } from 'node:buffer'
import { Readable, type Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { waitAtMost } from '../../server/core/call/clean-up.ts'

/** A response in payload format 2.0. */
export interface LambdaResult {
  statusCode: number
  headers: Record<string, string>
  cookies: string[]
  body: string
  isBase64Encoded: boolean
}

type ResultHead = Pick<LambdaResult, 'statusCode' | 'headers' | 'cookies'>

/** The global object of Lambda's Node runtime. */
declare const awslambda: { HttpResponseStream: { from(stream: Writable, head: ResultHead): Writable } }

/** Lambda's limit for the JSON of a result. */
export const maxResultBytes: number = 6 * 2 ** 20

const textType = /^text\/|^[^;]*[/+-](json|ndjson|javascript|xml)\s*(;|$)/i

export function isEventStream({ headers }: Response): boolean {
  return headers.get('content-type')?.startsWith('text/event-stream') === true
}

/** Reads a body for at most `time` milliseconds, and stops once it has more than `maxBytes`. */
export async function readBody(
  { body }: Response,
  time: number,
  maxBytes: number,
): Promise<{ bytes: Buffer; isComplete: boolean }> {
  const reader = body?.getReader()
  const chunks: Uint8Array[] = []
  let isComplete = !reader
  let failure: { error: unknown } | undefined

  async function read(): Promise<void> {
    for (let size = 0; reader && !isComplete && size <= maxBytes; ) {
      const { done, value } = await reader.read()
      isComplete = done
      if (value) chunks.push(value)
      size += value?.length ?? 0
    }
  }

  await waitAtMost(
    time,
    read().catch((error) => (failure = { error })),
  )
  if (failure) throw failure.error

  const result = { bytes: Buffer.concat(chunks), isComplete }
  if (!isComplete) await reader?.cancel()
  return result
}

export function toResult(response: Response, bytes: Buffer): LambdaResult {
  const { headers } = response
  const isPlainText =
    textType.test(headers.get('content-type') ?? '') && !headers.has('content-encoding') && isUtf8(bytes)
  const isBase64Encoded = bytes.length > 0 && !isPlainText
  return { ...toHead(response), body: bytes.toString(isBase64Encoded ? 'base64' : 'utf8'), isBase64Encoded }
}

/** Sends a response through the stream that a handler gets under `awslambda.streamifyResponse`. */
export async function streamResult(response: Response, stream: Writable): Promise<void> {
  const output = awslambda.HttpResponseStream.from(stream, toHead(response))
  // Lambda sends the head with the first write, and a body may be empty or slow.
  output.write('')
  // The body has reported its own errors, and the caller may have left.
  await pipeline(Readable.from(response.body ?? []), output).catch(() => {})
}

function toHead({ status, headers }: Response): ResultHead {
  const others = [...headers].filter(([name]) => name !== 'set-cookie')
  return { statusCode: status, headers: Object.fromEntries(others), cookies: headers.getSetCookie() }
}
