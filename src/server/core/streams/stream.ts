import { addAbortSignal, Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Call } from '../call/call.ts'
import { fail, orThrow } from '../call/failure.ts'
import { type Ending, mustEncode, type Outcome, type Refusal, refusalFor } from '../call/outcome.ts'
import type { Decoded } from '../input/input.ts'
import { confirmUser } from '../steps/admission-checks.ts'
import { eventIds, notResumable, type Progress, TrackedValue } from './progress.ts'

/** Where a transport takes a stream's values. `id` is what the caller would resume with. */
export interface Sink {
  /** With `false`, no further value is made until `resume` is called. */
  value(json: string, id: string): boolean
  /** There is no value: the stream has opened, or it is time for a heartbeat. */
  beat(id: string): void
  end(refusal: Refusal | undefined, id: string): void
}

/** What is done for a call as its stream ends. */
export interface Closing {
  /** The caller has been told. */
  report(ending: Ending): void
  /** The function has really ended, which may be much later. */
  cleanUp(call: Call): Promise<void>
}

/** How long the reply waits for a first value, so that an early failure can still be an ordinary one. */
const openingTime = 1000

/** A producer that never waits, to a reader that never lags, would otherwise keep every other call from running. */
const valuesInOneTurn = 64

/** Runs a function's async iterable: it asks for the next value only when the transport has room. */
export class Stream {
  readonly call: Call
  readonly progress: Progress
  /** Resolves to the stream itself, or to a failure that came before anything was sent. */
  readonly opened: Promise<Outcome>
  readonly #closing: Closing
  #iterator: AsyncIterator<unknown> | undefined
  #returning: Promise<void> | undefined
  #open: ((outcome: Outcome) => void) | undefined
  #openingTimer: NodeJS.Timeout | undefined
  #sink: Sink | undefined
  #wake: (() => void) | undefined
  #ending: { refusal: Refusal | undefined } | undefined
  #confirmedAt = performance.now()
  #confirming: Promise<void> | undefined

  constructor(call: Call, source: AsyncIterable<unknown>, closing: Closing) {
    this.call = call
    this.progress = call.progress as Progress
    this.#closing = closing
    this.opened = new Promise((resolve) => {
      this.#open = resolve
    })

    this.#openingTimer = setTimeout(
      () => this.#openAs(),
      Math.min(openingTime, call.endpoint.settings.streams.heartbeat),
    )
    this.progress.onIdle = () => {
      this.progress.onIdle = undefined
      if (this.#sink) this.#sink.beat(this.progress.id)
      else this.#openAs()
    }

    const { environment } = call.exchange
    call.exchange.heldSince ??= Date.now()
    environment.streams.add(this)
    call.signal.addEventListener('abort', () => this.stop(call.signal.reason))
    if (call.isAborted) this.stop(call.signal.reason)
    // The shutdown began while its function was getting ready, and may already have dealt with the other streams.
    if (environment.isClosing) this.stop(shuttingDown())

    // A generator's body begins only now, and must still see what middleware put in an AsyncLocalStorage.
    const { scope } = this.progress
    this.progress.scope = undefined
    const running = scope ? scope.runInAsyncScope(() => this.#run(source)) : this.#run(source)
    running.then(() => this.#finish())
  }

  pipe(sink: Sink): void {
    this.#sink = sink

    if (this.#ending) sink.end(this.#ending.refusal, this.#lastId())
    else if (this.#wake) this.resume()
    else sink.beat(this.progress.id)
  }

  resume(): void {
    const wake = this.#wake
    this.#wake = undefined
    wake?.()
  }

  /** The caller wants no more. */
  cancel(): void {
    if (!this.#ending) this.call.abort(new DOMException('The caller left.', 'AbortError'))
  }

  /** Ends it with a failure, whatever the function is doing. */
  stop(error: unknown): void {
    if (this.#ending) return
    this.#end({ outcome: refusalFor(error, this.call), error })
    this.call.abort(new DOMException('The stream was stopped.', 'AbortError'))
    this.#return()
  }

  heartbeat(): void {
    if (!this.#wake) this.#sink?.beat(this.progress.id)
    if (!this.#confirming) this.confirm()
  }

  /** Asks again who the caller is, and stops if it is no longer the same user with the right roles. No value goes out meanwhile. */
  confirm(): void {
    if (!this.call.user || this.#ending) return

    const confirming: Promise<void> = confirmUser(this.call)
      .catch((error) => this.stop(error))
      .then(() => {
        if (this.#confirming === confirming) this.#confirming = undefined
        this.#confirmedAt = performance.now()
      })
    this.#confirming = confirming
  }

  async #run(source: AsyncIterable<unknown>): Promise<void> {
    const { recheck } = this.call.endpoint.settings.streams

    try {
      // Its iterator is a generator, which cannot be stopped while it waits.
      if (source instanceof Readable) addAbortSignal(this.call.signal, source).on('error', () => {})
      this.#iterator = source[Symbol.asyncIterator]()

      for (let count = 1; !this.#ending; count++) {
        const step = await this.#iterator.next()
        if (this.#ending) break
        if (step.done) return this.#complete(step.value)

        if (this.call.user && !this.#confirming && performance.now() - this.#confirmedAt >= recheck) this.confirm()
        // A sign-out during one check starts another, and only that one knows of it.
        while (this.#confirming && !this.#ending) await this.#confirming

        const value = orThrow(step.value)
        const isTracked = value instanceof TrackedValue
        const json = this.#encode(isTracked ? orThrow(value['~kingpost.tracked']) : value)

        if (!this.#sink) await this.#pause(() => this.#openAs())
        if (this.#ending) break
        if (this.progress.count(isTracked ? value.id : undefined) && !this.#sink?.value(json, this.progress.id))
          await this.#pause()
        if (count % valuesInOneTurn === 0) await nextTurn()
      }
    } catch (error) {
      // After the end the caller cannot be told, but an unexpected error must still be logged.
      if (this.#ending) refusalFor(error, this.call)
      else this.stop(error)
    }
  }

  /** It does not wait for a pending `next`, since that of an iterator such as `events.on` ends only by this. */
  #return(): Promise<void> | undefined {
    const iterator = this.#iterator
    if (!iterator) return undefined

    this.#returning ??= (async () => void (await iterator.return?.()))().catch(
      (error) => void refusalFor(error, this.call),
    )
    return this.#returning
  }

  async #finish(): Promise<void> {
    await this.#return()
    await this.#closing.cleanUp(this.call)
    this.call.exchange.environment.streams.finish()
  }

  #complete(returned: unknown): void {
    this.#iterator = undefined
    orThrow(returned)
    if (this.progress.wasNeverResumed) throw notResumable()
    this.#end({ outcome: { kind: 'value', json: 'null' } })
  }

  #encode(value: unknown): string {
    const { encode } = (this.call.decoded as Decoded).overload.codec
    const texts = this.progress.shared?.value === value ? this.progress.shared?.texts : undefined
    const known = texts?.get(encode)
    if (known !== undefined) return known

    const json = mustEncode(encode(value), `A value of ${this.call.name}`)
    texts?.set(encode, json)
    return json
  }

  #pause(then?: () => void): Promise<void> | undefined {
    if (this.#ending) return undefined

    return new Promise((resolve) => {
      this.#wake = resolve
      then?.()
    })
  }

  #openAs(refusal?: Refusal): void {
    clearTimeout(this.#openingTimer)
    this.#open?.(refusal ?? { kind: 'stream', stream: this })
    this.#open = this.#openingTimer = undefined
  }

  #end(ending: Ending): void {
    const refusal = ending.outcome.kind === 'failure' ? ending.outcome : undefined
    this.#ending = { refusal }
    this.progress.onIdle = undefined
    this.call.exchange.environment.streams.delete(this)

    this.#openAs(refusal)
    this.#sink?.end(refusal, this.#lastId())
    this.#closing.report(ending)
    this.resume()
  }

  /** A browser's EventSource reconnects after any end. Only one that the server caused and may get over should go on. */
  #lastId(): string {
    const refusal = this.#ending?.refusal
    if (!refusal) return eventIds.done
    return refusal.code === 'UNAVAILABLE' ? this.progress.id : eventIds.notResumable
  }
}

export function shuttingDown(): unknown {
  return fail('UNAVAILABLE', { message: 'The server is shutting down.' })
}
