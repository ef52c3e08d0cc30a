import type { IncomingMessage } from 'node:http'
import { fail } from '../server/core/call/failure.ts'

/**
 * Serializes a body that middleware such as `express.json()` has already parsed, so that the body goes through the same
 * parsing and limits as any other.
 */
export function serializeParsedBody(message: IncomingMessage & { body?: unknown }): Uint8Array {
  const { body, headers } = message

  if (!hasBody(message)) return new Uint8Array()
  if (body === undefined) {
    throw new Error(
      'Other middleware read the request body before Kingpost did, and did not set request.body. Mount Kingpost before that middleware.',
    )
  }
  if (body instanceof Uint8Array) return body
  if (typeof body === 'string') return Buffer.from(body)

  const isForm = /x-www-form-urlencoded/i.test(headers['content-type'] ?? '')
  if (isForm && looksLikeJson(body)) {
    throw fail('INVALID_REQUEST', {
      message: 'The body seems to be JSON, but was read as a form. Send Content-Type: application/json.',
    })
  }

  try {
    return Buffer.from(isForm ? String(new URLSearchParams(toFormPairs(body, ''))) : JSON.stringify(body))
  } catch (error) {
    throw error instanceof RangeError ? fail('TOO_LARGE', { message: 'The body nests too deeply.' }) : error
  }
}

/**
 * Returns the bytes that were sent, if the host's parser has kept them. `express.raw()` does, and `rawBody` is the usual
 * place in a `verify` callback. Both hold a compressed body only in its decompressed form.
 */
export function getKeptBytes(message: IncomingMessage & { body?: unknown; rawBody?: unknown }): Uint8Array {
  const bytes = [message.rawBody, message.body].find((each) => each instanceof Uint8Array)
  const { 'content-encoding': encoding = 'identity', 'content-length': length = bytes?.length } = message.headers
  if (bytes && encoding.toLowerCase() === 'identity' && bytes.length === Number(length)) return bytes
  throw createConsumedBodyError()
}

export function createConsumedBodyError(): Error {
  return new Error(
    "A raw route needs the exact bytes of the body, but the host's middleware has consumed them.\n  Fix: Mount Kingpost before any body parser, such as express.json(), or keep the parser away from this path.",
  )
}

function hasBody({ headers, httpVersionMajor, readableDidRead }: IncomingMessage): boolean {
  // Over HTTP/2, no header has to announce a body.
  if (httpVersionMajor === 2 && readableDidRead) return true
  return Boolean(Number(headers['content-length']) || headers['transfer-encoding'])
}

/** `curl -d` labels JSON as a form. A form parser turns that JSON into an implausible field name with no value. */
function looksLikeJson(form: unknown): boolean {
  return toFormPairs(form, '').some(
    ([name, value]) => /^\s*['[{"]/.test(name) || (value === '' && /^[^\p{L}_$]|[",]/u.test(name)),
  )
}

function toFormPairs(value: unknown, name: string): [string, string][] {
  if (typeof value !== 'object' || value === null) return [[name, String(value)]]
  // A parser that does not nest keeps the name `tags[]` whole, and gathers its values.
  if (Array.isArray(value) && name.endsWith('[]')) return value.flatMap((item) => toFormPairs(item, name))
  return Object.entries(value).flatMap(([key, item]) => toFormPairs(item, name ? `${name}[${key}]` : key))
}
