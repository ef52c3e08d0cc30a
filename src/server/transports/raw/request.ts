import type { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Call } from '../../core/call/call.ts'
import { fail } from '../../core/call/failure.ts'
import type { Decoded } from '../../core/input/input.ts'
import { getMediaType } from '../body/body.ts'
import { checkAccepted } from '../rest/body-formats.ts'

/**
 * Creates the `Request` of a call that has passed its guards, and returns the function that passes it to the handler.
 * Throws if the headers already show that the body must be refused.
 */
export function prepareHandler(call: Call): () => Promise<unknown> {
  const { endpoint, exchange, signal } = call
  const { method, mountedTarget } = exchange.request
  const open = method === 'GET' || method === 'HEAD' ? undefined : exchange.request.findExactBody()
  if (open) checkAccepted(endpoint, getMediaType(exchange.request))

  const body = open && new RequestBody(call, () => open(endpoint.settings.limits))
  const url = mountedTarget === undefined ? exchange.url : exchange.url.origin + mountedTarget
  const init = { method, headers: exchange.request.headers(), signal, body: body?.stream ?? null, duplex: 'half' }
  const request = new Request(String(url), init as RequestInit)

  return async () => {
    try {
      return await endpoint.handler.apply(endpoint.self, [
        request,
        call,
        ...(call.decoded as Decoded).values,
      ] as never[])
    } catch (error) {
      // `fetch` and `formData` wrap the error of a body in their own, which would turn the caller's mistake into a 500.
      throw body?.error ?? error
    } finally {
      if (body) body.extendsTimeout = false
    }
  }
}

/** The body of a request as a web stream. Nothing is read until the handler asks, and no more than it asks for. */
class RequestBody {
  readonly stream: ReadableStream<Uint8Array>
  /** The reason why reading has failed. */
  error: unknown = undefined
  /** True until the handler has returned. The call has no timeout after that. */
  extendsTimeout = true
  readonly #call: Call
  readonly #open: () => Readable
  readonly #limit: number
  readonly #declaredLength: number
  #source: Readable | undefined
  #chunks: AsyncIterator<Uint8Array> | undefined
  #length = 0
  #reading: Promise<unknown> | undefined
  #isCancelled = false
  #hasResponded = false

  constructor(call: Call, open: () => Readable) {
    const { options, settings } = call.endpoint
    this.#call = call
    this.#open = open
    this.#limit = options.bodyLimit ?? settings.limits.body
    this.#declaredLength = Number(call.exchange.request.header('content-length'))
    this.#checkLimit(this.#declaredLength)
    call.addEndTask(() => this.#finish())

    this.stream = new ReadableStream(
      { pull: (controller) => this.#pull(controller), cancel: () => this.#cancel() },
      { highWaterMark: 0 },
    )
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    try {
      const reading = this.#read()
      this.#reading = reading
      const chunk = await reading
      if (this.#isCancelled) return
      if (chunk) controller.enqueue(chunk)
      else controller.close()
    } catch (error) {
      if (!this.#isCancelled) this.error = error
      this.#source?.destroy()
      throw error
    } finally {
      this.#reading = undefined
    }
  }

  async #read(): Promise<Uint8Array | undefined> {
    this.#chunks ??= this.#start()
    const { done, value } = await this.#chunks.next()

    if (done && this.#length < this.#declaredLength)
      throw fail('INVALID_REQUEST', { message: 'The request ended before its whole body arrived.' })
    if (done) return undefined

    this.#length += value.length
    this.#checkLimit(this.#length)
    // As with an upload to a function, a large body may take longer than the timeout. `limits.stall` keeps it moving.
    if (this.extendsTimeout && !this.#call.hasTimedOut) this.#call.timer?.refresh()
    return value
  }

  #start(): AsyncIterator<Uint8Array> {
    if (this.#hasResponded) throw this.#createLateReadError()

    this.#source = this.#open()

    return this.#source[Symbol.asyncIterator]()
  }

  #cancel(): void {
    this.#isCancelled = true
    this.#source?.destroy()
  }

  /**
   * A server discards the rest of a body once the response is out. So the response waits while something, such as
   * work from `ctx.waitUntil`, is reading the body. A later reader gets an error, and never a shorter body.
   */
  async #finish(): Promise<void> {
    this.#hasResponded = true
    while (this.#reading) {
      await this.#reading.catch(() => {})
      // A reader that wants more has asked for it by the next turn.
      await nextTurn()
    }
    if (this.#source?.destroyed === false) this.#source.destroy(this.#createLateReadError())
  }

  #checkLimit(length: number): void {
    if (length > this.#limit)
      throw fail('TOO_LARGE', { message: `The body is larger than the limit of ${this.#limit} bytes.` })
  }

  #createLateReadError(): Error {
    return new Error(`${this.#call.name} has already responded, so its body is gone. Read the body before you respond.`)
  }
}
