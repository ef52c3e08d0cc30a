import type { CallFailure, PluginReply, RouteRequest } from '../../index.ts'
import { attempt, type Events, eventReply, invalidRequest, isObject, jsonReply } from '../protocols/messages.ts'
import type { Procedure } from './procedures.ts'
import type { Schema } from './schemas.ts'

export async function serve(request: RouteRequest, procedure: Procedure, heartbeat: number): Promise<PluginReply> {
  const outcome = await attempt(request, async () =>
    request.invoke(procedure.target.name, await inputOf(request, procedure), { stream: procedure.isStream }),
  )

  if (outcome.kind === 'failure') return jsonReply(errorOf(outcome), outcome.status)
  if (outcome.kind === 'value') return jsonReply(responseOf(outcome.json, procedure))
  return eventReply(eventsOf(outcome.events, procedure), { 'heartbeat-interval': String(heartbeat) })
}

async function inputOf(request: RouteRequest, { method, params, loneField }: Procedure): Promise<unknown> {
  const given = method === 'get' ? readQuery(request.url.searchParams, params) : await request.json()
  if (given === undefined) return undefined
  if (!isObject(given)) throw invalidRequest('The body must be an object.')

  if (loneField === undefined) return given
  return Object.hasOwn(given, loneField) ? [given[loneField]] : []
}

/** In Kingpost's own query strings `null` stays text for a string, and in Arri's it does not. */
function readQuery(query: URLSearchParams, params: Schema | undefined): Record<string, unknown> {
  const fields = Object.entries({ ...params?.properties, ...params?.optionalProperties })
  return Object.fromEntries(
    fields.flatMap(([name, schema]) => {
      const [text, ...more] = query.getAll(name)
      if (more.length > 0) throw invalidRequest(`${name} is given more than once.`)
      return text === undefined ? [] : [[name, readScalar(text, schema)]]
    }),
  )
}

/** Text that does not fit stays text, for the function's decoder to refuse. */
function readScalar(text: string, { type = '', isNullable }: Schema): unknown {
  if (isNullable && text === 'null') return null
  if (type === 'boolean' && (text === 'true' || text === 'false')) return text === 'true'
  return /^(float|u?int(8|16|32))/.test(type) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : text
}

function responseOf(json: string, { response, isWrapped }: Procedure): string {
  if (!response) return '{}'
  return isWrapped ? `{"value":${json}}` : json
}

function errorOf({ status, message, data, issues }: CallFailure): string {
  return JSON.stringify({ code: status, message, data: data === undefined ? issues && { issues } : data })
}

/** A client passes over an event with no `data` line, and so would not count it as a sign of life. */
async function* eventsOf(events: Events, procedure: Procedure): AsyncGenerator<string> {
  yield 'event: start\ndata: {}\n\n'

  for await (const event of events) {
    const write = (name: string, data: string): string => `id: ${event.id}\nevent: ${name}\ndata: ${data}\n\n`

    if (event.kind === 'value') yield write('message', responseOf(event.json, procedure))
    else if (event.kind === 'heartbeat') yield write('heartbeat', '{}')
    else if (!event.failure) yield write('done', '{}')
    // With no `done`, the client comes back. That helps only where the server went away and the stream can resume.
    else if (event.failure.code === 'UNAVAILABLE' && event.id !== '~') yield write('heartbeat', '{}')
    else yield write('done', errorOf(event.failure))
  }
}
