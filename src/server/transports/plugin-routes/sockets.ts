import type { Service } from '../../core/app/service.ts'
import { Exchange } from '../../core/call/exchange.ts'
import { createFailureOutcome, type FailureOutcome, reportInternalError } from '../../core/call/outcome.ts'
import type { PluginSocket } from '../../core/plugin-api/http-types.ts'
import { startRequestLog } from '../request-log.ts'
import type { SocketWriter } from '../websocket/rpc-socket.ts'
import { type Handshake, SocketRequest } from '../websocket/socket-request.ts'
import { endCalls, toCallFailure } from './invoke-by-name.ts'
import { createRouteRequest } from './requests.ts'

type MessageHandler = PluginSocket['message']

/** Serves one open socket of a plugin. Each message is handled as a separate request. */
export class PluginSocketHandler {
  readonly #service: Service
  readonly #socket: PluginSocket
  readonly #handshake: Handshake
  readonly #writer: SocketWriter
  /** The requests whose responses are not yet complete. */
  readonly #requests = new Set<SocketRequest>()
  readonly #drainWaiters: (() => void)[] = []
  /** A call counts towards `limits.inFlight` until the response to the message that made it is complete. */
  #calls = 0
  #isClosed = false

  constructor(service: Service, socket: PluginSocket, handshake: Handshake, writer: SocketWriter) {
    this.#service = service
    this.#socket = socket
    this.#handshake = handshake
    this.#writer = writer

    // The adapter's constructor may still be running, so its writer cannot be used yet.
    const { open } = socket
    if (open) queueMicrotask(() => this.#handleMessage(open, ''))
  }

  get isIdle(): boolean {
    return this.#calls === 0
  }

  receive(text: string): void {
    this.#handleMessage(this.#socket.message, text)
  }

  onDrain(): void {
    for (const wake of this.#drainWaiters.splice(0)) wake()
  }

  onClose(): void {
    this.#isClosed = true
    for (const request of this.#requests) request.abort()
    this.onDrain()
  }

  /** Runs a handler and sends what it returns. Never rejects. */
  async #handleMessage(handle: MessageHandler, text: string): Promise<void> {
    if (this.#isClosed) return

    const { settings, environment } = this.#service
    const incoming = new SocketRequest(this.#handshake)
    const exchange = new Exchange(incoming, environment)
    const request = createRouteRequest(this.#service, exchange, async () => text)
    const log = settings.requestLog ? startRequestLog(exchange, request.path) : undefined
    const { invoke } = request
    let calls = 0
    let status = 200

    request.invoke = (async (...call: Parameters<typeof invoke>) => {
      const failure = this.#checkCall()
      if (failure) return toCallFailure(failure)
      calls++
      this.#calls++
      const outcome = await invoke(...call)
      if (outcome.kind === 'failure') status = outcome.status
      return outcome
    }) as typeof invoke

    this.#requests.add(incoming)
    try {
      await this.#send(await handle(request))
    } catch (error) {
      status = reportInternalError(error, `The socket ${request.path}`, exchange).status
    } finally {
      endCalls(exchange)
      this.#requests.delete(incoming)
      this.#calls -= calls
      if (calls > 0) log?.({ status, headers: {}, body: undefined })
    }
  }

  /** Returns a failure if another call must not start. */
  #checkCall(): FailureOutcome | undefined {
    const { inFlight } = this.#service.settings.limits

    if (this.#service.environment.isClosing) return createFailureOutcome('UNAVAILABLE', 'The server is shutting down.')
    if (this.#calls < inFlight) return undefined
    return createFailureOutcome('TOO_LARGE', `This socket has reached the limit of ${inFlight} calls in flight.`)
  }

  async #send(messages: Awaited<ReturnType<MessageHandler>>): Promise<void> {
    if (messages === undefined) return
    if (typeof messages === 'string') return this.#writer.send(messages)

    for await (const message of messages) {
      this.#writer.send(message)
      if (this.#writer.isFull && !this.#isClosed) await new Promise<void>((wake) => this.#drainWaiters.push(wake))
      if (this.#isClosed) return
    }
  }
}
