import { isObject } from '../codec/checks.ts'
import { Exchange } from '../core/exchange.ts'
import { invoke } from '../core/invoke.ts'
import { type Outcome, refusalOutside, refuse } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import type { Stream } from '../core/streams/stream.ts'
import { beginLog } from './request-log.ts'
import { type Answer, answerText, idOf, noSuchMethod, type RpcRequest, response } from './rpc-messages.ts'
import { type Handshake, SocketRequest } from './socket-request.ts'

/** A runtime's end of one WebSocket. */
export interface Wire {
  send(text: string): void
  /** The other end is behind. The runtime calls `drained` when it has caught up. */
  readonly isFull: boolean
}

const nothing: Outcome = { kind: 'value', json: 'null' }

/** JSON-RPC over one WebSocket, with streams and cancellation. docs/websocket.md gives the frames. */
export class RpcSocket {
  readonly #service: Service
  readonly #handshake: Handshake
  readonly #wire: Wire
  /** By the text of their ids. A notification has none, and is its own key. */
  readonly #inFlight = new Map<string | SocketRequest, SocketRequest>()

  constructor(service: Service, handshake: Handshake, wire: Wire) {
    this.#service = service
    this.#handshake = handshake
    this.#wire = wire
  }

  get isIdle(): boolean {
    return this.#inFlight.size === 0
  }

  receive(text: string): void {
    const { settings, environment } = this.#service
    const send = (answer: Answer): void => {
      if (answer !== undefined) this.#wire.send(answer)
    }

    try {
      const answer = answerText(text, settings.limits, (request, id, member) => this.#dispatch(request, id, member))
      if (answer instanceof Promise) answer.then(send)
      else send(answer)
    } catch (error) {
      send(response('null', refusalOutside(error, new Exchange(new SocketRequest(this.#handshake), environment))))
    }
  }

  drained(): void {
    for (const request of this.#inFlight.values()) this.#resume(request)
  }

  closed(): void {
    for (const request of this.#inFlight.values()) request.abort()
  }

  #dispatch(message: RpcRequest, id: string | undefined, member: string | undefined): Outcome | Promise<Outcome> {
    const { endpoints, settings, environment } = this.#service
    const { method, params, credit, idempotencyKey, lastEventId } = message
    const endpoint = endpoints.get(method)

    if (!endpoint) return this.#control(message)
    if (environment.isClosing) return refuse('UNAVAILABLE', 'The server is shutting down.')
    if (id !== undefined && this.#inFlight.has(id))
      return refuse('INVALID_REQUEST', 'A call with this id is still in flight.')
    if (this.#inFlight.size >= settings.limits.inFlight) {
      return refuse('TOO_LARGE', `This socket already has the limit of ${settings.limits.inFlight} calls in flight.`)
    }
    if ((credit !== undefined && !isCount(credit)) || !isOptionalText(idempotencyKey) || !isOptionalText(lastEventId)) {
      return refuse(
        'INVALID_REQUEST',
        '"credit" must be a whole number above 0, and "idempotencyKey" and "lastEventId" strings.',
      )
    }

    const request = new SocketRequest(this.#handshake, idempotencyKey, lastEventId)
    const exchange = new Exchange(request, environment)
    const log = settings.requestLog ? beginLog(exchange, settings.paths.rpc) : undefined
    const finish = (outcome: Outcome): Outcome => {
      this.#inFlight.delete(id ?? request)
      log?.({ status: outcome.kind === 'failure' ? outcome.status : 200, headers: {}, body: undefined })
      return outcome
    }

    request.credit = credit ?? Infinity
    const pending = invoke(endpoint, exchange, {
      json: params,
      jsonOnly: true,
      singleReply: id === undefined || member !== undefined,
    })
    if (!(pending instanceof Promise)) return finish(pending)

    this.#inFlight.set(id ?? request, request)
    return pending
      .then((outcome) => (outcome.kind === 'stream' ? this.#relay(outcome.stream, request, id as string) : outcome))
      .then(finish)
  }

  /** Sends each value as a notification. The response to the request itself is the end of the stream. */
  #relay(stream: Stream, request: SocketRequest, id: string): Promise<Outcome> {
    let lastId: string | undefined
    const notify = (value: string, eventId: string): void => {
      const place = eventId === lastId ? '' : `,"eventId":${JSON.stringify(eventId)}`
      lastId = eventId
      this.#wire.send(
        `{"jsonrpc":"2.0","method":"rpc.${value ? 'next' : 'mark'}","params":{"id":${id}${value && `,"value":${value}`}${place}}}`,
      )
    }

    return new Promise((resolve) => {
      request.stream = stream
      stream.pipe({
        value: (json, eventId) => {
          notify(json, eventId)
          return --request.credit > 0 && !this.#wire.isFull
        },
        beat: (eventId) => eventId === lastId || notify('', eventId),
        end: (refusal) => resolve(refusal ?? nothing),
      })
    })
  }

  /** Control messages may cross the end of their call, so an id that is not in flight is no fault. */
  #control({ method, params }: RpcRequest): Outcome {
    if (method === 'rpc.ping') return nothing
    if (method !== 'rpc.cancel' && method !== 'rpc.credit') return noSuchMethod(method)
    if (!isObject(params) || params.id === undefined)
      return refuse('INVALID_INPUT', `${method} needs params with the id of a call.`)

    const request = this.#inFlight.get(idOf(params) ?? String(params.id))
    if (method === 'rpc.cancel') {
      request?.abort()
    } else if (!isCount(params.count)) {
      return refuse('INVALID_INPUT', 'rpc.credit needs a count that is a whole number above 0.')
    } else if (request) {
      request.credit += params.count
      this.#resume(request)
    }
    return nothing
  }

  #resume({ stream, credit }: SocketRequest): void {
    if (credit > 0 && !this.#wire.isFull) stream?.resume()
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0
}

function isOptionalText(value: unknown): value is string | undefined {
  return value === undefined || (typeof value === 'string' && value.length <= 8192)
}
