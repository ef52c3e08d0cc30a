// Holds the public address of `kingpost dev`, so that no restart refuses a connection or closes one. Each request goes to
// the running version of the app. A request that arrives after a save waits for the version that has that save.
import { randomUUID } from 'node:crypto'
import { type IncomingMessage, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { type Listening, type ListenOptions, type RunningServer, startServer } from '../../adapters/listen.ts'
import { bindOnNode } from '../../adapters/node/server.ts'
import { createMessageClass, isWebSocketRequest, type UpgradeListener } from '../../adapters/node/upgrade.ts'
import { defaultLimits, type Settings } from '../../server/core/options/settings.ts'
import type { AppServer } from './dev-messages.ts'
import { createErrorReplies } from './error-replies.ts'
import { createForward, type Forward, type ProxiedRequest } from './forward-request.ts'

/** A revision is the number of changes that the source files have had. */
export interface DevProxy {
  token: string
  /** Listens on this address, in place of any other. */
  listen(options: ListenOptions): Promise<Listening>
  /** Sends requests to this version from now on. */
  serve(server: AppServer, revision: number): void
  /** Sends no more requests to the running version. */
  detach(): void
  /**
   * Gives the error to the waiting requests, unless a newer revision may fix it. Later requests get the error only
   * while no version is running.
   */
  fail(error: string, revision: number): void
  /** Gives the waiting requests an error, and closes each connection once `stopping` has resolved. */
  close(stopping: Promise<void>): Promise<void>
}

interface WaitingRequest extends ProxiedRequest {
  revision: number
}

const unansweredError = 'The app stopped before it answered. Its output is in the terminal.'
/** The time in milliseconds that the last responses have to reach their clients. */
const flushTime = 200

/** `readRevision` must look at the files themselves. A request waits for at most `waitLimit` milliseconds. */
export function createDevProxy(readRevision: () => number, waitLimit = 30_000): DevProxy {
  const token = randomUUID()
  const errors = createErrorReplies()
  const waiting = new Map<WaitingRequest, NodeJS.Timeout>()
  let arrived: ProxiedRequest[] = []
  let listening: { address: string; isUnixSocket: boolean; server: RunningServer } | undefined
  let forward: Forward | undefined
  let lastError = unansweredError
  /** The latest revision that has started or failed. */
  let settled = -1

  /** The requests of one turn of the event loop share one look at the files. */
  function receive(client: ProxiedRequest): void {
    if (arrived.push(client) > 1) return

    setImmediate(() => {
      const revision = readRevision()
      const clients = arrived.filter(({ request }) => !request.socket.destroyed)
      arrived = []
      for (const each of clients) {
        if (revision <= settled) deliver(each)
        else hold({ ...each, revision })
      }
    })
  }

  function hold(client: WaitingRequest): void {
    const timer = setTimeout(() => {
      waiting.delete(client)
      sendError(client, `The app has not started after ${waitLimit / 1000} seconds. Its output is in the terminal.`)
    }, waitLimit)

    waiting.set(client, timer)
    client.response.once('close', () => {
      clearTimeout(timer)
      waiting.delete(client)
    })
  }

  function settle(revision: number, answer: (client: ProxiedRequest) => void): void {
    settled = Math.max(settled, revision)

    for (const [client, timer] of waiting) {
      if (client.revision > revision) continue
      clearTimeout(timer)
      waiting.delete(client)
      answer(client)
    }
  }

  function deliver(client: ProxiedRequest): void {
    try {
      if (forward) forward(client, () => sendError(client, unansweredError))
      else sendError(client, lastError)
    } catch (error) {
      // Node's client refuses some requests that its server accepts, and that must not end the watcher.
      sendError(client, `The request cannot be passed to the app: ${(error as Error).message}`)
    }
  }

  function sendError({ request, response, head }: ProxiedRequest, error: string): void {
    if (head && errors.acceptReload(request, request.socket, head, error)) response.detachSocket(request.socket)
    else errors.send(request, response, error)
  }

  const receiveUpgrade: UpgradeListener = (request, _, head) => {
    receive({ request, response: createUpgradeResponse(request), head })
    return true
  }

  const bind = bindOnNode(
    (request, response) => receive({ request: request as IncomingMessage, response: response as ServerResponse }),
    { listener: receiveUpgrade, Message: createMessageClass(isWebSocketRequest) },
    { limits: defaultLimits } as Settings,
  )

  return {
    token,

    async listen(options) {
      const address = JSON.stringify(options)
      if (listening?.address !== address) {
        const server = await startServer(bind, options)
        listening?.server.close(AbortSignal.timeout(waitLimit))
        listening = { address, isUnixSocket: options.socket !== undefined, server }
      }
      return { url: listening.server.url, port: listening.server.port }
    },

    serve({ port, hosts }, revision) {
      forward = createForward(port, token, listening?.isUnixSocket === true)
      errors.reset(hosts)
      settle(revision, deliver)
    },

    detach() {
      forward = undefined
    },

    fail(error, revision) {
      lastError = error
      errors.showError(error)
      if (revision >= readRevision()) settle(revision, (client) => sendError(client, error))
    },

    async close(stopping) {
      const deadline = new AbortController()
      const closing = listening?.server.close(deadline.signal)

      forward = undefined
      lastError = 'The server is shutting down.'
      settle(Infinity, deliver)
      await stopping
      setTimeout(() => deadline.abort(), flushTime)
      await closing
    },
  }
}

/** Node gives an upgrade no response object, but an upgrade that is refused gets an ordinary response. */
function createUpgradeResponse(request: IncomingMessage): ServerResponse {
  const socket: Socket = request.socket
  const response = new ServerResponse(request)

  response.shouldKeepAlive = false
  response.assignSocket(socket)
  socket.on('error', () => socket.destroy()).on('drain', () => response.emit('drain'))
  return response.on('finish', () => socket.end(() => socket.destroy()))
}
