// https://html.spec.whatwg.org/multipage/server-sent-events.html
import { Readable } from 'node:stream'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import type { Stream } from '../../core/streams/stream.ts'

/**
 * Creates a reply that sends a stream as Server-Sent Events. The JSON has no line breaks, so each value is one `data`
 * line.
 */
export function createSseReply(exchange: Exchange, stream: Stream): Reply {
  const body = new Readable({
    read: () => stream.resume(),

    destroy(error, done) {
      stream.cancel()
      done(error)
    },
  })

  // The `eventsource` package ignores an id that comes without data, and would then reconnect as a new client. An
  // EventSource, which these two headers identify, therefore gets the id in an empty `mark` event. It ignores events
  // that have no listener.
  const { request } = exchange
  const isEventSource =
    request.header('accept') === 'text/event-stream' && request.header('cache-control') === 'no-cache'
  const markEvent = isEventSource ? 'event: mark\ndata:\n' : ''
  let lastId: string | undefined

  stream.pipe({
    write(json, id) {
      lastId = id
      return body.push(`id: ${id}\ndata: ${json}\n\n`)
    },

    heartbeat(id) {
      body.push(`${id === lastId ? '' : `id: ${id}\n${markEvent}`}: heartbeat\n\n`)
      lastId = id
    },

    end(failure, id) {
      // EventSource drops an event that has no data.
      const data = failure ? `${failure.details.slice(0, -1)},"message":${JSON.stringify(failure.message)}}` : 'null'
      body.push(`id: ${id}\nevent: ${failure ? 'failure' : 'done'}\ndata: ${data}\n\n`)
      body.push(null)
    },
  })

  const headers = {
    ...exchange.replyHeaders,
    'content-type': 'text/event-stream',
    'cache-control': 'no-store, no-transform',
    // Without this header, nginx delays events until its buffer is full.
    'x-accel-buffering': 'no',
  }
  return { status: 200, headers, body }
}
