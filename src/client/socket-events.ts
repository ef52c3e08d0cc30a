import type { Frame, Link } from './socket-link.ts'

/** Values that the server may send ahead of the reader. */
export const creditWindow = 64

/** A stream's frames, as the response that HTTP would have given. */
export interface EventBody {
  response: Response
  write(frame: Frame): void
  beat(): void
  cut(): void
}

/** The body is written as frames arrive. Credit goes back to the server as it is read. */
export function createEventBody(link: Link, idOf: () => number): EventBody {
  const waiting: string[] = []
  let wake: (() => void) | undefined
  let unread = 0
  let hasOpened = false
  let isCut = false

  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        if (waiting.length === 0 && !isCut) {
          await new Promise<void>((resolve) => {
            wake = resolve
          })
        }

        controller.enqueue(new TextEncoder().encode(waiting.splice(0).join('')))
        if (isCut) controller.close()
        if (unread < creditWindow / 2) return

        link.notify('rpc.credit', { id: idOf(), count: unread })
        unread = 0
      },
      cancel: () => link.cancel(idOf()),
    },
    { highWaterMark: 0 },
  )

  return {
    response: new Response(body, { headers: { 'content-type': 'text/event-stream' } }),

    write(frame) {
      if (frame.method === 'rpc.next') unread++
      waiting.push(eventText(frame, hasOpened))
      hasOpened = true
      wake?.()
    },

    beat() {
      if (waiting.length === 0) waiting.push(':\n')
      wake?.()
    },

    cut() {
      isCut = true
      wake?.()
    },
  }
}

function eventText({ params, error }: Frame, hasOpened: boolean): string {
  if (error) {
    // As over HTTP, a stream that fails midway has no place to go on from, unless the server was only unavailable.
    const place = hasOpened && error.data?.code !== 'UNAVAILABLE' ? 'id: ~\n' : ''
    return `${place}event: failure\ndata: ${JSON.stringify({ ...error.data, message: error.message })}\n\n`
  }
  if (!params) return 'event: done\n\n'

  const place = params.eventId ? `id: ${params.eventId}\n` : ''
  return `${place}${'value' in params ? `data: ${JSON.stringify(params.value)}\n` : ''}\n`
}
