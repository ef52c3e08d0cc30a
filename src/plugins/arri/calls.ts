import type { PluginHost, PluginReply, RouteRequest } from '../../index.ts'
import { createInvalidRequest, createJsonReply, invokeOnce, isObject } from '../protocols/messages.ts'
import type { ArriProcedure } from './procedures.ts'
import { replyWithFailure, writeResponse } from './replies.ts'
import type { ArriSchema } from './schemas.ts'
import { serveStream } from './streams.ts'

export async function serveProcedure(
  request: RouteRequest,
  procedure: ArriProcedure,
  app: PluginHost,
): Promise<PluginReply> {
  let input: unknown
  try {
    input = await readInput(request, procedure)
  } catch (error) {
    return replyWithFailure(request.failureOf(error))
  }
  if (procedure.isStream) return serveStream(request, procedure, input, app)

  const outcome = await invokeOnce(request, procedure.target.name, input)
  return outcome.kind === 'failure'
    ? replyWithFailure(outcome)
    : createJsonReply(writeResponse(outcome.json, procedure))
}

async function readInput(request: RouteRequest, { method, params, wrapperField }: ArriProcedure): Promise<unknown> {
  const input = method === 'get' ? readQuery(request.url.searchParams, params) : await request.json()
  if (input === undefined) return undefined
  if (!isObject(input)) throw createInvalidRequest('The body must be an object.')

  if (wrapperField === undefined) return input
  return Object.hasOwn(input, wrapperField) ? [input[wrapperField]] : []
}

/**
 * Parses a GET's input by Arri's rules. Arri reads `null` as null for a nullable string, while Kingpost reads it as
 * text.
 */
function readQuery(query: URLSearchParams, params: ArriSchema | undefined): Record<string, unknown> {
  const fields = Object.entries({ ...params?.properties, ...params?.optionalProperties })
  return Object.fromEntries(
    fields.flatMap(([name, schema]) => {
      const [text, ...more] = query.getAll(name)
      if (more.length > 0) throw createInvalidRequest(`${name} is given more than once.`)
      return text === undefined ? [] : [[name, readScalar(text, schema)]]
    }),
  )
}

/** Converts a query value to its schema's type. Invalid text is returned unchanged, so that validation rejects it. */
function readScalar(text: string, { type = '', isNullable }: ArriSchema): unknown {
  if (isNullable && text === 'null') return null
  if (type === 'boolean' && (text === 'true' || text === 'false')) return text === 'true'
  return /^(float|u?int(8|16|32))/.test(type) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : text
}
