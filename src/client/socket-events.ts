import type { IncomingRpcMessage, SocketLink } from './socket-link.ts'

/** How many values the server may send before the caller has read them. */
export const creditWindow = 64

/** Converts the socket messages of one stream to the Server-Sent Events response that HTTP would have returned. */
export interface EventBody {
  response: Response
  write(message: IncomingRpcMessage): void
  writeHeartbeat(): void
  end(): void
}

/** Messages are written to the body as they arrive. Reading the body returns flow-control credit to the server. */
export function createEventBody(link: SocketLink, getCallId: () => number): EventBody {
  const queue: string[] = []
  let wake: (() => void) | undefined
  let pendingCredit = 0
  let hasOpened = false
  let isEnded = false

  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        if (queue.length === 0 && !isEnded) {
          await new Promise<void>((resolve) => {
            wake = resolve
          })
        }

        controller.enqueue(new TextEncoder().encode(queue.splice(0).join('')))
        if (isEnded) controller.close()
        if (pendingCredit < creditWindow / 2) return

        link.notify('rpc.credit', { id: getCallId(), count: pendingCredit })
        pendingCredit = 0
      },
      cancel: () => link.cancel(getCallId()),
    },
    { highWaterMark: 0 },
  )

  return {
    response: new Response(body, { headers: { 'content-type': 'text/event-stream' } }),

    write(message) {
      if (message.method === 'rpc.next') pendingCredit++
      queue.push(formatEvent(message, hasOpened))
      hasOpened = true
      wake?.()
    },

    writeHeartbeat() {
      if (queue.length === 0) queue.push(':\n')
      wake?.()
    },

    end() {
      isEnded = true
      wake?.()
    },
  }
}

function formatEvent({ params, error }: IncomingRpcMessage, hasOpened: boolean): string {
  if (error) {
    // As over HTTP, a stream that fails after it has opened cannot resume, unless the server was only unavailable. The
    // event id `~` tells the reader so.
    const idLine = hasOpened && error.data?.code !== 'UNAVAILABLE' ? 'id: ~\n' : ''
    return `${idLine}event: failure\ndata: ${JSON.stringify({ ...error.data, message: error.message })}\n\n`
  }
  if (!params) return 'event: done\n\n'

  const idLine = params.eventId ? `id: ${params.eventId}\n` : ''
  return `${idLine}${'value' in params ? `data: ${JSON.stringify(params.value)}\n` : ''}\n`
}
