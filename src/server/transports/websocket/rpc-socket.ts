import { isObject } from '../../../contract/codec/checks.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { Service } from '../../core/app/service.ts'
import { Exchange } from '../../core/call/exchange.ts'
import { invoke } from '../../core/call/invoke.ts'
import { createFailureOutcome, type FailureOutcome, mapRequestError, type Outcome } from '../../core/call/outcome.ts'
import type { Stream } from '../../core/streams/stream.ts'
import { discover, isDiscovery } from '../json-rpc/discover.ts'
import {
  createMethodNotFound,
  type ExactMessage,
  handleRpcText,
  parseRequestId,
  parseWithExactNumbers,
  type RpcDispatcher,
  type RpcRequest,
  type RpcResponseText,
  serializeId,
  serializeRpcResponse,
} from '../json-rpc/messages.ts'
import { startRequestLog } from '../request-log.ts'
import { type Handshake, SocketRequest } from './socket-request.ts'

/** The sending side of one WebSocket, which each adapter implements. */
export interface SocketWriter {
  send(text: string): void
  /** True while the send buffer is full. The adapter calls `onDrain` when the buffer has room again. */
  readonly isFull: boolean
}

/** The members that a request on a socket may have in addition to those of JSON-RPC. */
interface SocketCallMembers {
  credit?: number
  idempotencyKey?: string
  lastEventId?: string
}

const maxTextLength = 8192
const nullResult: Outcome = { kind: 'value', json: 'null' }

/** Serves JSON-RPC on one WebSocket, with streams and cancellation. docs/wire-protocols.md describes the messages. */
export class RpcSocketHandler {
  readonly #service: Service
  readonly #handshake: Handshake
  readonly #writer: SocketWriter
  /** The running calls, by the JSON text of their ids. A notification has no id, so its request object is the key. */
  readonly #inFlight = new Map<string | SocketRequest, SocketRequest>()
  /**
   * The number of calls that count towards `limits.inFlight`. A finished call counts until the response to its batch is
   * sent.
   */
  #unanswered = 0

  constructor(service: Service, handshake: Handshake, writer: SocketWriter) {
    this.#service = service
    this.#handshake = handshake
    this.#writer = writer
  }

  get isIdle(): boolean {
    return this.#unanswered === 0
  }

  receive(text: string): void {
    const { settings, endpoints } = this.#service
    let exact: ExactMessage[] | undefined
    let calls = 0

    const dispatch: RpcDispatcher = (message, id, position) => {
      const endpoint = endpoints.get(message.method)
      if (!endpoint && !isDiscovery(this.#service, message.method)) {
        return this.#handleControlMessage(message, () => {
          exact ??= parseWithExactNumbers(text)
          return exact[position ?? 0]?.params?.id
        })
      }

      const failure = this.#checkCall(message, id)
      if (failure) return failure
      calls++
      this.#unanswered++
      return this.#call(endpoint, message, id, position === undefined)
    }

    const send = (responseText: RpcResponseText): void => {
      this.#unanswered -= calls
      if (responseText !== undefined) this.#writer.send(responseText)
    }
    const sendFailure = (error: unknown): void => {
      const exchange = new Exchange(new SocketRequest(this.#handshake), this.#service.environment)
      send(serializeRpcResponse(parseRequestId(text), mapRequestError(error, exchange)))
    }

    try {
      const responseText = handleRpcText(text, settings.limits, dispatch)
      if (responseText instanceof Promise) responseText.then(send, sendFailure)
      else send(responseText)
    } catch (error) {
      sendFailure(error)
    }
  }

  onDrain(): void {
    for (const request of this.#inFlight.values()) this.#resume(request)
  }

  onClose(): void {
    for (const request of this.#inFlight.values()) request.abort()
  }

  /** Returns a failure if the call must not start. */
  #checkCall({ credit, idempotencyKey, lastEventId }: RpcRequest, id: string | undefined): FailureOutcome | undefined {
    const { inFlight } = this.#service.settings.limits

    if (this.#service.environment.isClosing) return createFailureOutcome('UNAVAILABLE', 'The server is shutting down.')
    if (id !== undefined && this.#inFlight.has(id))
      return createFailureOutcome('INVALID_REQUEST', 'A call with this id is still in flight.')
    if (this.#unanswered >= inFlight)
      return createFailureOutcome('TOO_LARGE', `This socket has reached the limit of ${inFlight} calls in flight.`)
    if (credit !== undefined && !isCount(credit))
      return createFailureOutcome('INVALID_REQUEST', '"credit" must be a whole number above 0.')
    if (!isOptionalText(idempotencyKey) || !isOptionalText(lastEventId)) {
      return createFailureOutcome(
        'INVALID_REQUEST',
        `"idempotencyKey" and "lastEventId" must be strings of at most ${maxTextLength} characters.`,
      )
    }
    return undefined
  }

  /** Without an endpoint, the call is `rpc.discover`. */
  #call(
    endpoint: Endpoint | undefined,
    message: RpcRequest,
    id: string | undefined,
    isOutsideBatch: boolean,
  ): Outcome | Promise<Outcome> {
    const { settings, environment } = this.#service
    const { params, credit, idempotencyKey, lastEventId } = message as RpcRequest & SocketCallMembers
    const request = new SocketRequest(this.#handshake, idempotencyKey, lastEventId)
    const exchange = new Exchange(request, environment)
    const log = settings.requestLog ? startRequestLog(exchange, request.target.split('?')[0] as string) : undefined
    const finish = (outcome: Outcome): Outcome => {
      this.#inFlight.delete(id ?? request)
      log?.({ status: outcome.kind === 'failure' ? outcome.status : 200, headers: {}, body: undefined })
      return outcome
    }

    if (!endpoint) return discover(this.#service, exchange).then(finish)

    request.credit = credit ?? Infinity
    const pending = invoke(endpoint, exchange, {
      ...(endpoint.render ? this.#service.pages?.toStreamInput(params) : { json: params }),
      jsonOnly: true,
      singleReply: id === undefined || !isOutsideBatch,
    })
    if (!(pending instanceof Promise)) return finish(pending)

    this.#inFlight.set(id ?? request, request)
    return pending
      .then((outcome) => (outcome.kind === 'stream' ? this.#relay(outcome.stream, request, id as string) : outcome))
      .then(finish)
  }

  /** Sends each value of a stream as a notification. The response to the original request ends the stream. */
  #relay(stream: Stream, request: SocketRequest, id: string): Promise<Outcome> {
    let lastId: string | undefined
    const notify = (method: string, value: string, eventId: string): void => {
      // An event id applies until the next id, so it is sent only when it changes.
      const eventIdMember = eventId === lastId ? '' : `,"eventId":${JSON.stringify(eventId)}`
      lastId = eventId
      this.#writer.send(`{"jsonrpc":"2.0","method":"${method}","params":{"id":${id}${value}${eventIdMember}}}`)
    }

    return new Promise((resolve) => {
      request.stream = stream
      stream.pipe({
        write: (json, eventId) => {
          notify('rpc.next', `,"value":${json}`, eventId)
          return --request.credit > 0 && !this.#writer.isFull
        },
        heartbeat: (eventId) => eventId === lastId || notify('rpc.mark', '', eventId),
        end: (failure) => resolve(failure ?? nullResult),
      })
    })
  }

  /**
   * Handles `rpc.ping`, `rpc.cancel` and `rpc.credit`. Such a message may arrive just after its call has ended, so an
   * unknown id is not an error.
   */
  #handleControlMessage({ method, params }: RpcRequest, readExactId: () => string | undefined): Outcome {
    if (method === 'rpc.ping') return nullResult
    if (method !== 'rpc.cancel' && method !== 'rpc.credit') return createMethodNotFound(method)
    if (!isObject(params) || !isId(params.id))
      return createFailureOutcome('INVALID_INPUT', `${method} needs params with the id of a call.`)

    const request = this.#inFlight.get(serializeId(params) ?? readExactId() ?? '')
    if (method === 'rpc.cancel') {
      request?.abort()
    } else if (!isCount(params.count)) {
      return createFailureOutcome('INVALID_INPUT', 'rpc.credit needs a count that is a whole number above 0.')
    } else if (request) {
      request.credit += params.count
      this.#resume(request)
    }
    return nullResult
  }

  #resume({ stream, credit }: SocketRequest): void {
    if (credit > 0 && !this.#writer.isFull) stream?.resume()
  }
}

function isId(value: unknown): boolean {
  return value === null || typeof value === 'string' || typeof value === 'number'
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0
}

function isOptionalText(value: unknown): value is string | undefined {
  return value === undefined || (typeof value === 'string' && value.length <= maxTextLength)
}
