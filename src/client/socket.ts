import { CallError } from './call-error.ts'
import type { ApiTable, Transport } from './options.ts'
import { createLink, type Frame, type Link, type SocketLike } from './socket-link.ts'

/** `idle` until the first call, and `closed` until the next one after the connection was lost. */
export type SocketState = 'idle' | 'connecting' | 'open' | 'closed'

export interface SocketOptions {
  onState?: (state: SocketState) => void
  /** Opens the socket. Default: the global `WebSocket`, which can send no header but `Authorization`. */
  open?: (url: string, protocols: string[], headers: Record<string, string>) => SocketLike
}

/** Carries a client's calls and streams over one WebSocket. Give it to `createClient` as `transport`. */
export interface SocketTransport extends Transport {
  readonly state: SocketState
  /** Ends every call and stream with `ABORTED`. A later call opens the socket again. */
  close(): void
}

/** Values that the server may send ahead of the reader. */
const creditWindow = 64

/** Headers that belong to one call, and not to the socket. */
const perCall = ['accept', 'content-type', 'idempotency-key', 'last-event-id', 'x-csrf-token']

/** It stands in for `fetch`, so timeouts, retries and resumption work just as they do over HTTP. */
export function createSocketTransport(
  table: ApiTable,
  { onState, open = openGlobal }: SocketOptions = {},
): SocketTransport {
  const links = new Set<Link>()
  let current: { link: Link; key: string } | undefined
  let state: SocketState = 'idle'

  function setState(next: SocketState): void {
    state = next
    onState?.(next)
  }

  /** A socket keeps the headers that it was opened with, so other headers get another socket. */
  function linkFor(url: string, given: Headers): Link {
    const headers: Record<string, string> = {}
    given.forEach((value, name) => {
      if (!perCall.includes(name)) headers[name] = value
    })

    const key = JSON.stringify([url, headers])
    if (current?.key === key) return current.link

    const token = given.get('authorization')
    const offered = token
      ? [`kingpost.authorization.${btoa(token).replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, '')}`]
      : []
    const address = new URL(url, (globalThis as { location?: { href: string } }).location?.href).href.replace(
      /^http/,
      'ws',
    )

    const link = createLink(
      open(address, ['kingpost', ...offered], headers),
      { ...table.limits, heartbeat: table.heartbeat },
      (next) => {
        if (next === 'closed') links.delete(link)
        if (current && current.link !== link) return
        if (next === 'closed') current = undefined
        setState(next)
      },
    )
    const previous = current
    current = { link, key }
    links.add(link)
    previous?.link.retire()
    setState('connecting')
    return link
  }

  /** The cookies may have changed since the socket was opened, and only a new one would send them. */
  function notice(link: Link, { error }: Frame): void {
    if (error?.data.code !== 'UNAUTHORIZED' || current?.link !== link) return
    current = undefined
    link.retire()
  }

  return {
    get state() {
      return state
    },

    close() {
      for (const link of links) link.retire(new CallError('ABORTED', 'The socket was closed.'))
    },

    send(url, init) {
      const { body, signal } = init
      const headers = new Headers(init.headers)
      const isStream = headers.get('accept') === 'text/event-stream'
      const at = isStream ? url.lastIndexOf('/') : url.length

      // A file, and a call too large for a message, still goes by HTTP.
      const fitsMessage = typeof body === 'string' && body.length * 3 + 9000 < table.limits.body
      if (!fitsMessage || !(isStream || url.endsWith(table.rpcPath))) return undefined

      const link = linkFor(url.slice(0, at) || '/', headers)
      const request = isStream
        ? { method: decodeURIComponent(url.slice(at + 1)), params: JSON.parse(body), credit: creditWindow }
        : JSON.parse(body)
      const message = {
        ...request,
        idempotencyKey: headers.get('idempotency-key') ?? undefined,
        lastEventId: headers.get('last-event-id') ?? undefined,
      }

      return new Promise((resolve, reject) => {
        const events = isStream ? createEventBody(link, () => id) : undefined

        const id: number = link.start(message, {
          alive: () => events?.write(':\n\n'),

          frame(frame) {
            notice(link, frame)
            events?.write(eventText(frame), frame.method === 'rpc.next')
            resolve(events ? events.response : new Response(JSON.stringify({ ...frame, id: request.id })))
          },

          lost(error, wasSent) {
            events?.write(
              error instanceof CallError
                ? eventText({ error: { message: error.message, data: { code: error.code } } })
                : undefined,
            )
            // A page is not told why a socket was refused. Over HTTP the call gets the reason, or gets through.
            if (wasSent || error instanceof CallError) reject(error)
            else resolve(undefined)
          },
        })
        signal?.addEventListener('abort', () => link.cancel(id))
      })
    },
  }
}

/** A response whose body is written as frames arrive. Credit goes back to the server as the body is read. */
function createEventBody(
  link: Link,
  idOf: () => number,
): { response: Response; write(text: string | undefined, isValue?: boolean): void } {
  const waiting: (string | undefined)[] = []
  let wake: (() => void) | undefined
  let unread = 0

  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        if (waiting.length === 0) {
          await new Promise<void>((resolve) => {
            wake = resolve
          })
        }

        const texts = waiting.splice(0)
        controller.enqueue(new TextEncoder().encode(texts.join('')))
        if (texts.includes(undefined)) controller.close()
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

    write(text, isValue) {
      if (isValue) unread++
      if (text !== ':\n\n' || waiting.length === 0) waiting.push(text)
      wake?.()
    },
  }
}

function eventText({ params, error }: Frame): string {
  if (error) return `event: failure\ndata: ${JSON.stringify({ ...error.data, message: error.message })}\n\n`
  if (!params) return 'event: done\n\n'
  return `${params.eventId ? `id: ${params.eventId}\n` : ''}${'value' in params ? `data: ${JSON.stringify(params.value)}\n` : ''}\n`
}

function openGlobal(url: string, protocols: string[], headers: Record<string, string>): SocketLike {
  const { WebSocket } = globalThis as { WebSocket?: new (url: string, protocols: string[]) => SocketLike }
  const extra = Object.keys(headers).find((name) => name !== 'authorization')

  if (!WebSocket) throw new Error('there is no global WebSocket here, so give webSocket() an open function')
  if (extra)
    throw new Error(
      `a WebSocket cannot send the header ${extra}, unless webSocket() is given an open function that can`,
    )
  return new WebSocket(url, protocols)
}
