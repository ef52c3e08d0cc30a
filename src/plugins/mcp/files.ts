import type { CallToolResult, ContentBlock } from '@modelcontextprotocol/server'
import { fail } from '../../index.ts'
import type { McpLimits } from './options.ts'
import { createEmptyResult, createErrorResult } from './results.ts'

const textType = /^text\/|[/+-](json|ndjson|xml|yaml|javascript)$/

/** The most characters of a failed `Response` that are passed on. An error page can be long, and its start says enough. */
const maxErrorLength = 2000

/** Converts a function's file or `Response` to a tool's result. Throws a failure if it is over a limit. */
export async function readFileResult(
  file: Blob | Response,
  toolName: string,
  limits: McpLimits,
  signal: AbortSignal,
): Promise<CallToolResult> {
  if (!(file instanceof Response)) {
    if (file.size > limits.file) throw createSizeFailure(limits)
    const name = (file as Partial<File>).name
    return { content: [toContent(Buffer.from(await file.arrayBuffer()), file.type, toolName, name)] }
  }

  const bytes = file.body ? await readBody(file.body, limits, signal) : Buffer.alloc(0)
  const type = file.headers.get('content-type') ?? ''
  if (file.ok) return bytes.length > 0 ? { content: [toContent(bytes, type, toolName)] } : createEmptyResult()

  const { status, headers } = file
  const body = decodeText(bytes, type)?.slice(0, maxErrorLength) || undefined
  return createErrorResult({
    code: `HTTP_${status}`,
    message: `The function responded with status ${status}.`,
    data: { status, location: headers.get('location') ?? undefined, body },
  })
}

async function readBody(body: ReadableStream<Uint8Array>, limits: McpLimits, signal: AbortSignal): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  const reader = body.getReader()
  let size = 0
  let failure: unknown

  function stop(reason: unknown): void {
    failure ??= reason
    reader.cancel().catch(() => {})
  }

  const cancel = (): void => stop(fail('ABORTED'))
  const timeOut = (): void =>
    stop(fail('TIMEOUT', { message: `The response did not end within ${limits.duration} ms.` }))
  const timer = limits.duration === Infinity ? undefined : setTimeout(timeOut, limits.duration)
  signal.addEventListener('abort', cancel)
  if (signal.aborted) cancel()

  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      size += chunk.value.length
      chunks.push(chunk.value)
      if (size > limits.file) stop(createSizeFailure(limits))
    }
  } finally {
    clearTimeout(timer)
    signal.removeEventListener('abort', cancel)
  }
  if (failure) throw failure
  return Buffer.concat(chunks)
}

function createSizeFailure({ file }: McpLimits): unknown {
  return fail('TOO_LARGE', { message: `The function ran, but its file is larger than the limit of ${file} bytes.` })
}

function toContent(bytes: Buffer, type: string, toolName: string, fileName?: string): ContentBlock {
  const mimeType = getMediaType(type) || 'application/octet-stream'
  const [kind] = mimeType.split('/')
  if (kind === 'image' || kind === 'audio') return { type: kind, mimeType, data: bytes.toString('base64') }

  // The round trip through a buffer replaces a lone surrogate, which `encodeURIComponent` would throw on.
  const uri = `kingpost:///${toolName}/${encodeURIComponent(Buffer.from(fileName || 'result').toString())}`
  const text = decodeText(bytes, type)
  const content = text === undefined ? { blob: bytes.toString('base64') } : { text }
  return { type: 'resource', resource: { uri, mimeType, ...content } }
}

/** Returns undefined unless the type is one of text, and the bytes are valid in its charset. */
function decodeText(bytes: Buffer, type: string): string | undefined {
  if (!textType.test(getMediaType(type))) return undefined

  try {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1], { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

function getMediaType(type: string): string {
  return type.replace(/;.*/, '').trim().toLowerCase()
}
