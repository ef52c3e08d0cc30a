import { describeIssue, type Invalid } from '../codec/invalid.ts'
import { type Encoder, writeAny } from '../codec/runtime.ts'
import type { Settings } from './app.ts'
import type { Exchange } from './exchange.ts'
import { type Failure, fail } from './failure.ts'

/** How a call ended, encoded and ready for any transport. */
export type Outcome = { kind: 'value'; json: string } | Refusal

export interface Refusal {
  kind: 'failure'
  code: string
  status: number
  message: string
  /** The JSON text of `{ code, data?, issues? }`. */
  details: string
}

/** Encodes a failure. Its data goes by its declared type where it has one, and else by what it is. */
export function refusalOf(failure: Failure, encode: Encoder = writeAny): Refusal {
  const { code, status, message, data, issues } = failure.details
  let details = `{"code":${JSON.stringify(code)}`

  if (data !== undefined) details += `,"data":${mustEncode(encode(data), `The data of the failure ${code}`)}`
  if (issues) details += `,"issues":${JSON.stringify(issues.map(({ path, message }) => ({ path, message })))}`
  return { kind: 'failure', code, status, message: String(message), details: `${details}}` }
}

export function refuse(code: string, message: string, status?: number): Refusal {
  return refusalOf(fail(code, status ? { message, status } : { message }))
}

export function mustEncode(encoded: string | Invalid, what: string): string {
  if (typeof encoded === 'string') return encoded

  const reasons = encoded.issues(1).map((issue) => describeIssue(issue, 'it'))
  throw new TypeError(`${what} breaks its declared type: ${reasons.join('')}.`)
}

/** Logs an unexpected error. The caller gets only the id under which it was logged, except in development. */
export function internalRefusal(error: unknown, where: string, exchange: Exchange, { logger, dev }: Settings): Refusal {
  const requestId = exchange.id
  logger.error({ err: error, requestId, name: where }, `${where} failed (request ${requestId})`)

  if (!dev)
    return refusalOf(
      fail('INTERNAL', { message: `Internal error. Its request id is ${requestId}.`, data: { requestId } }),
    )

  const { message, stack } =
    error instanceof Error ? error : { message: `A ${typeof error} was thrown.`, stack: undefined }
  return refusalOf(
    fail('INTERNAL', { message: typeof error === 'string' ? error : message, data: { requestId, stack } }),
  )
}
