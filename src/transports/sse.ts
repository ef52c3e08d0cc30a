// https://html.spec.whatwg.org/multipage/server-sent-events.html
import { Readable } from 'node:stream'
import type { Exchange, Reply } from '../core/exchange.ts'
import type { Stream } from '../core/streams/stream.ts'

/** Sends a stream as Server-Sent Events. JSON has no line breaks, so each value is one `data` line. */
export function eventReply(exchange: Exchange, stream: Stream): Reply {
  const body = new Readable({
    read: () => stream.resume(),

    destroy(error, done) {
      stream.cancel()
      done(error)
    },
  })

  // An id holds until the next one, so it is written only when it changes.
  let lastId: string | undefined
  function idLine(id: string): string {
    if (id === lastId) return ''
    lastId = id
    return `id: ${id}\n`
  }

  stream.pipe({
    value: (json, id) => body.push(`${idLine(id)}data: ${json}\n\n`),
    beat: (id) => body.push(`${idLine(id)}: heartbeat\n\n`),

    end(refusal, id) {
      // EventSource drops an event that has no data.
      const data = refusal ? `${refusal.details.slice(0, -1)},"message":${JSON.stringify(refusal.message)}}` : 'null'
      body.push(`${idLine(id)}event: ${refusal ? 'failure' : 'done'}\ndata: ${data}\n\n`)
      body.push(null)
    },
  })

  const headers = {
    ...exchange.replyHeaders,
    'content-type': 'text/event-stream',
    'cache-control': 'no-store, no-transform',
    // nginx would otherwise hold events back until its buffer is full.
    'x-accel-buffering': 'no',
  }
  return { status: 200, headers, body }
}
