// Arri's clients reconnect after any HTTP error, and whenever a stream ends without a `done` event. They always send
// the last event id that they saw, and cannot be told to forget it. So the server decides what happens on a reconnect.
import type { CallFailure, PluginHost, PluginReply, RouteRequest } from '../../index.ts'
import { type CallEventStream, createEventStreamReply, createJsonReply } from '../protocols/messages.ts'
import type { ArriProcedure } from './procedures.ts'
import { replyWithFailure, writeError, writeResponse } from './replies.ts'

/** The event id that Kingpost gives a stream that cannot resume. */
const notResumableId = '~'

export async function serveStream(
  request: RouteRequest,
  procedure: ArriProcedure,
  input: unknown,
  app: PluginHost,
): Promise<PluginReply> {
  const { name, kind } = procedure.target
  const lastId = request.header('last-event-id')

  /** Only a query is safe to run again from the start. */
  function shouldRestart({ code, message }: CallFailure): boolean {
    if (kind !== 'query' || (code !== 'GAP' && code !== 'NOT_RESUMABLE')) return false
    // Arri has no event that tells the client about missed values, so the restart is only logged.
    app.logger.warn({ plugin: 'arri', reason: message }, `${name} cannot resume, so it starts again for its client.`)
    return true
  }

  let restart = !lastId || (kind === 'query' && lastId === notResumableId)
  let outcome = await request.invoke(name, input, { stream: true, restart })
  if (!restart && outcome.kind === 'failure' && shouldRestart(outcome)) {
    restart = true
    outcome = await request.invoke(name, input, { stream: true, restart })
  }

  if (outcome.kind === 'failure') return replyWithFailure(outcome)
  // Another overload of the function may return a single value.
  if (outcome.kind === 'value') return createJsonReply(writeResponse(outcome.json, procedure))

  const body = writeEvents(outcome.events, procedure, restart ? notResumableId : lastId, shouldRestart)
  return createEventStreamReply(body, { 'heartbeat-interval': String(app.contract.heartbeat) })
}

async function* writeEvents(
  events: CallEventStream,
  procedure: ArriProcedure,
  firstId: string | undefined,
  shouldRestart: (failure: CallFailure) => boolean,
): AsyncGenerator<string> {
  // Without an id here, a client that lost its connection at once would look new, and a mutation would run twice.
  yield writeEvent('start', firstId)

  for await (const event of events) {
    if (event.kind === 'value') yield writeEvent('message', event.id, writeResponse(event.json, procedure))
    else if (event.kind === 'heartbeat') yield writeEvent('heartbeat', event.id)
    else if (!event.failure) yield writeEvent('done', event.id)
    // Without a `done` event, the client reconnects. The stream then resumes, restarts, or is rejected with a 409.
    else if (event.failure.code === 'UNAVAILABLE') yield writeEvent('heartbeat', event.id)
    else if (shouldRestart(event.failure)) yield writeEvent('heartbeat', notResumableId)
    else yield writeEvent('done', event.id, writeError(event.failure))
  }
}

/** Every event has a `data` line. A client ignores an event without data, and would not count it as a heartbeat. */
function writeEvent(name: string, id = notResumableId, data = '{}'): string {
  return `id: ${id}\nevent: ${name}\ndata: ${data}\n\n`
}
