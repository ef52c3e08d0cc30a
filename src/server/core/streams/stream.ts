// This folder implements streams and topics. When a function returns an async iterable, `invoke` wraps it in a
// `Stream`. The stream pulls and encodes one value at a time, and writes it to the transport's `StreamSink`.
// `StreamProgress` gives each value the event id from which a caller can resume. A `topic` publishes events through a
// broker in `store/`, and a `Subscription` reads them back as an async iterable.

import { addAbortSignal, Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Call } from '../call/call.ts'
import { fail, throwIfFailure } from '../call/failure.ts'
import {
  type CallCompletion,
  createFailureOutcome,
  type FailureOutcome,
  mapCallError,
  type Outcome,
  requireEncoded,
} from '../call/outcome.ts'
import { reauthorizeCall } from '../call/standalone-auth.ts'
import type { Decoded } from '../input/input.ts'
import { createNotResumableFailure, eventIds, isTrackedValue, type StreamProgress } from './progress.ts'

/** The interface through which a transport receives a stream's values. `id` is the event id to resume from. */
export interface StreamSink {
  /** Sends a value. Return `false` to apply backpressure: the stream then pauses until `resume` is called. */
  write(json: string, id: string): boolean
  /** Sends an event with no value, when the stream opens and at each heartbeat interval. */
  heartbeat(id: string): void
  end(failure: FailureOutcome | undefined, id: string): void
}

/** The callbacks that finish a call when its stream ends. */
export interface StreamEndHandlers {
  /** Called when the stream has ended for the caller. */
  report(completion: CallCompletion): void
  /** Called when the function itself has ended, which may be much later. */
  cleanUp(call: Call): Promise<void>
}

/**
 * Milliseconds that the response waits for the first value, so that an early failure can be a normal error response.
 */
const firstValueTimeout = 1000

/**
 * A stream yields to the event loop after this many values. Otherwise a producer that never waits, with a reader that
 * never falls behind, would block every other call.
 */
const maxValuesPerTurn = 64

/** Runs a function's async iterable. It requests the next value only when the transport is ready for more. */
export class Stream {
  readonly call: Call
  readonly progress: StreamProgress
  /** Resolves to the stream itself, or to a failure that happened before anything was sent. */
  readonly opened: Promise<Outcome>
  readonly #endHandlers: StreamEndHandlers
  #iterator: AsyncIterator<unknown> | undefined
  #closingIterator: Promise<void> | undefined
  #resolveOpened: ((outcome: Outcome) => void) | undefined
  #openingTimer: NodeJS.Timeout | undefined
  #sink: StreamSink | undefined
  #wake: (() => void) | undefined
  #ended: { failure: FailureOutcome | undefined } | undefined
  #authorizedAt = performance.now()
  #pendingAuth: Promise<void> | undefined

  constructor(call: Call, source: AsyncIterable<unknown>, endHandlers: StreamEndHandlers) {
    this.call = call
    this.progress = call.progress as StreamProgress
    this.#endHandlers = endHandlers
    this.opened = new Promise((resolve) => {
      this.#resolveOpened = resolve
    })

    this.#openingTimer = setTimeout(
      () => this.#openReply(),
      Math.min(firstValueTimeout, call.endpoint.settings.streams.heartbeat),
    )
    this.progress.onIdle = () => {
      this.progress.onIdle = undefined
      if (this.#sink) this.#sink.heartbeat(this.progress.id)
      else this.#openReply()
    }

    const { environment } = call.exchange
    call.exchange.openedAt ??= Date.now()
    environment.streams.add(this)
    call.signal.addEventListener('abort', () => this.stop(call.signal.reason))
    if (call.isAborted) this.stop(call.signal.reason)
    // A shutdown may have started while the function was preparing its stream, and may already have stopped the other
    // streams.
    if (environment.isClosing) this.stop(createShutdownFailure())

    // A generator's body starts only now, but it must still see the values that middleware put in an AsyncLocalStorage.
    this.#runInScope(() => this.#run(source)).then(() => this.#finish())
  }

  pipe(sink: StreamSink): void {
    this.#sink = sink

    if (this.#ended) sink.end(this.#ended.failure, this.#getFinalId())
    else if (this.#wake) this.resume()
    else sink.heartbeat(this.progress.id)
  }

  resume(): void {
    const wake = this.#wake
    this.#wake = undefined
    wake?.()
  }

  /** Aborts the stream because the caller does not want any more values. */
  cancel(): void {
    if (!this.#ended) this.call.abort(new DOMException('The caller left.', 'AbortError'))
  }

  /** Ends the stream with a failure, without waiting for the function. */
  stop(error: unknown): void {
    if (this.#ended) return
    this.#end({ outcome: this.#mapError(error), error })
    this.call.abort(new DOMException('The stream was stopped.', 'AbortError'))
    this.#closeIterator()
  }

  heartbeat(): void {
    if (!this.#wake) this.#sink?.heartbeat(this.progress.id)
    if (!this.#pendingAuth) this.reauthorize()
  }

  /**
   * Authenticates the caller again, and stops the stream unless the caller is still the same user, and passes
   * `roles` and `authorize`. No value is sent during the check.
   */
  reauthorize(): void {
    if (!this.call.dependsOnUser || this.#ended) return

    const pendingAuth: Promise<void> = reauthorizeCall(this.call)
      .catch((error) => this.stop(error))
      .then(() => {
        if (this.#pendingAuth === pendingAuth) this.#pendingAuth = undefined
        this.#authorizedAt = performance.now()
      })
    this.#pendingAuth = pendingAuth
  }

  /**
   * An event from another version of the app may have another shape, which fails in the encoder or in the function's own
   * code. The caller recovers by loading the current state. The error is still logged, because it may be a bug.
   */
  #mapError(error: unknown): FailureOutcome {
    const outcome = mapCallError(error, this.call)
    const isShapeError = error instanceof TypeError || error instanceof RangeError
    if (outcome.code !== 'INTERNAL' || !isShapeError || !this.progress.hasReadForeignEvent) return outcome

    const cause = 'An event does not fit this version of the app.'
    return createFailureOutcome('GAP', `${cause} Load the current state, and subscribe again.`)
  }

  #runInScope<Value>(work: () => Value): Value {
    return this.call.bodyScope ? this.call.bodyScope.runInAsyncScope(work) : work()
  }

  async #run(source: AsyncIterable<unknown>): Promise<void> {
    const { recheck } = this.call.endpoint.settings.streams

    try {
      // A Readable's iterator is a generator, which cannot be stopped while it waits. The signal destroys the Readable
      // instead.
      if (source instanceof Readable) addAbortSignal(this.call.signal, source).on('error', () => {})
      this.#iterator = source[Symbol.asyncIterator]()

      for (let count = 1; !this.#ended; count++) {
        const step = await this.#iterator.next()
        if (this.#ended) break
        if (step.done) return this.#complete(step.value)

        if (this.call.dependsOnUser && !this.#pendingAuth && performance.now() - this.#authorizedAt >= recheck)
          this.reauthorize()
        // This is a loop because a sign-out during one check starts another check, and only the new check sees the
        // sign-out.
        while (this.#pendingAuth && !this.#ended) await this.#pendingAuth

        const value = throwIfFailure(step.value)
        const isTracked = isTrackedValue(value)
        const json = this.#encode(isTracked ? throwIfFailure(value['~kingpost.tracked']) : value)

        if (!this.#sink) await this.#pause(() => this.#openReply())
        if (this.#ended) break
        if (this.progress.recordValue(isTracked ? value.id : undefined) && !this.#sink?.write(json, this.progress.id))
          await this.#pause()
        if (count % maxValuesPerTurn === 0) await nextTurn()
      }
    } catch (error) {
      // After the stream has ended, the caller cannot receive the error. Mapping it still logs an unexpected error.
      if (this.#ended) mapCallError(error, this.call)
      else this.stop(error)
    }
  }

  /**
   * Calls the iterator's `return` without waiting for a pending `next`. With an iterator such as `events.on`, a pending
   * `next` settles only because of `return`.
   */
  #closeIterator(): Promise<void> | undefined {
    const iterator = this.#iterator
    if (!iterator) return undefined

    this.#closingIterator ??= this.#runInScope(async () => void (await iterator.return?.())).catch(
      (error) => void mapCallError(error, this.call),
    )
    return this.#closingIterator
  }

  async #finish(): Promise<void> {
    await this.#closeIterator()
    await this.#endHandlers.cleanUp(this.call)
    this.call.exchange.environment.streams.finish()
  }

  #complete(returned: unknown): void {
    this.#iterator = undefined
    throwIfFailure(returned)
    if (this.progress.wasNeverResumed) throw createNotResumableFailure()
    this.#end({ outcome: { kind: 'value', json: 'null' } })
  }

  #encode(value: unknown): string {
    const { encode } = (this.call.decoded as Decoded).overload.codec
    const jsonByEncoder = this.progress.shared?.value === value ? this.progress.shared?.jsonByEncoder : undefined
    const cached = jsonByEncoder?.get(encode)
    if (cached !== undefined) return cached

    const json = requireEncoded(encode(value), `A value of ${this.call.name}`)
    jsonByEncoder?.set(encode, json)
    return json
  }

  #pause(onPaused?: () => void): Promise<void> | undefined {
    if (this.#ended) return undefined

    return new Promise((resolve) => {
      this.#wake = resolve
      onPaused?.()
    })
  }

  #openReply(failure?: FailureOutcome): void {
    clearTimeout(this.#openingTimer)
    this.#resolveOpened?.(failure ?? { kind: 'stream', stream: this })
    this.#resolveOpened = this.#openingTimer = undefined
  }

  #end(completion: CallCompletion): void {
    const failure = completion.outcome.kind === 'failure' ? completion.outcome : undefined
    this.#ended = { failure }
    this.progress.onIdle = undefined
    this.call.exchange.environment.streams.delete(this)

    this.#openReply(failure)
    this.#sink?.end(failure, this.#getFinalId())
    this.#endHandlers.report(completion)
    this.resume()
  }

  /**
   * Returns the id for the final event. A browser's EventSource reconnects whenever a stream ends, but the stream
   * should resume only after a temporary server failure.
   */
  #getFinalId(): string {
    const failure = this.#ended?.failure
    if (!failure) return eventIds.done
    return failure.code === 'UNAVAILABLE' ? this.progress.id : eventIds.notResumable
  }
}

export function createShutdownFailure(): unknown {
  return fail('UNAVAILABLE', { message: 'The server is shutting down.' })
}
