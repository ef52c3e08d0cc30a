import type { CallFailure, PluginReply } from '../../index.ts'
import { createJsonReply } from '../protocols/messages.ts'
import type { ArriProcedure } from './procedures.ts'

export function writeResponse(json: string, { response, isWrapped }: ArriProcedure): string {
  if (!response) return '{}'
  return isWrapped ? `{"value":${json}}` : json
}

export function writeError(failure: CallFailure): string {
  const { message, data, issues } = failure
  return JSON.stringify({ code: mapStatus(failure), message, data: data === undefined ? issues && { issues } : data })
}

export function replyWithFailure(failure: CallFailure): PluginReply {
  return createJsonReply(writeError(failure), mapStatus(failure))
}

/** Arri responds to invalid input with 400. A 422 that a function chose for its own failure code is unchanged. */
function mapStatus({ code, status }: CallFailure): number {
  return code === 'INVALID_INPUT' && status === 422 ? 400 : status
}
