import type { TopicEvent, TopicFeed } from '../../store/topic-log.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'
import type { StreamProgress, TopicCursor, TopicPosition } from './progress.ts'
import { deserializeEvent, reportBrokerError, type SharedValue } from './topic-values.ts'

/**
 * The events of a topic, for one reader. Read them with `for await` or `yield*`. The subscription ends with its call.
 *
 * A query that reads one subscription resumes by itself after a lost connection:
 *
 * - It may filter or map the events, or yield several values for one event.
 * - Values that it yields before its first read, such as a snapshot, are not sent again. Until that read, it cannot
 *   resume.
 * - It can no longer resume once it subscribes a second time, or yields while it waits for an event, as a merge or
 *   `Readable.from` does.
 * - Its values must depend only on the current event. State between events, such as a running total or a batch, is lost
 *   on resuming, and Kingpost cannot detect that. Give such a stream `tracked` ids.
 */
export interface Subscription<Value> extends AsyncIterable<Value> {
  /**
   * Every event that is published after this promise resolves will be delivered. Await it before you read a snapshot of
   * the state that the events change. The snapshot may then already include the first events.
   */
  readonly ready: Promise<void>
  /**
   * Whether the caller is resuming, and will receive the events that it missed. If so, values that the function yields
   * before it reads the subscription are not sent. So if you skip the events that a snapshot includes, skip none when
   * this is true.
   */
  readonly isResumed: boolean
}

export function subscribe<Value>(follow: () => TopicFeed, name: string, call: Call): Subscription<Value> {
  return new TopicReader(follow, name, call) as Subscription<unknown> as Subscription<Value>
}

type ReadResult = IteratorResult<unknown>

/** Reads a topic for one subscriber. This is not a generator, because a generator cannot be stopped while it waits. */
class TopicReader implements Subscription<unknown>, AsyncIterator<unknown>, TopicCursor {
  readonly ready: Promise<void>
  readonly #feed: TopicFeed
  readonly #name: string
  readonly #call: Call
  readonly #user: string | undefined
  /** The stream's progress, if this reader makes the stream resumable. */
  readonly #progress: StreamProgress | undefined
  #epoch = ''
  /** The number of the last event that was delivered or skipped. */
  #number = 0
  #older: TopicEvent[] = []
  #waiting: ((step: ReadResult | Promise<ReadResult>) => void) | undefined
  #stopListening: (() => void) | undefined
  #isClosed = false
  /** Set when an event cannot be deserialized, as when a later release wrote it. */
  #hasUnreadableEvent = false

  readonly #close = (): void => {
    if (this.#isClosed) return
    this.#isClosed = true
    // A stream may subscribe many times, so closed readers are removed to avoid a memory leak.
    this.#call.removeEndTask(this.#close)
    this.#call.signal.removeEventListener('abort', this.#close)
    this.#stopListening?.()
    this.#feed.release()
    this.#wake()
  }

  constructor(follow: () => TopicFeed, name: string, call: Call) {
    this.#name = name
    this.#call = call
    this.#user = call.user?.id.toString()
    this.#progress = call.progress?.claim(this)
    // The topic is followed only after `claim`, because nothing would release the feed if `claim` threw.
    this.#feed = follow()

    call.addEndTask(this.#close)
    call.signal.addEventListener('abort', this.#close)
    this.ready = this.#start(this.#progress?.resumeAt)
    // The error is not lost: `next()` awaits `ready`, and rejects with the same error.
    this.ready.catch(this.#close)
    if (call.isAborted || call.hasEnded) this.#close()
  }

  get isResumed(): boolean {
    return this.#progress?.resumeAt !== undefined
  }

  /**
   * The reader's position while it waits. A waiting reader is at the head of the log, even if events went to other
   * users.
   */
  get idlePosition(): TopicPosition | undefined {
    return this.#waiting && { epoch: this.#epoch, number: this.#feed.log.head, sent: 0 }
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  next(): Promise<ReadResult> {
    if (this.#waiting)
      return Promise.reject(
        new TypeError('This subscription is already being read. Call subscribe() once for each reader.'),
      )
    return this.#stopListening ? this.#advance() : this.#begin()
  }

  async return(): Promise<ReadResult> {
    this.#close()
    return { done: true, value: undefined }
  }

  async #start(resumeAt: TopicPosition | undefined): Promise<void> {
    const { log } = this.#feed
    const syncing = this.#feed.sync()
    if (syncing) await syncing.catch((error) => Promise.reject(reportBrokerError(error, this.#call)))

    if (resumeAt && (resumeAt.epoch !== log.epoch || resumeAt.number > log.head)) throw this.#createGapFailure()
    this.#epoch = log.epoch
    // The function may have had more values to yield for the caller's last event, so that event is read again.
    this.#number = resumeAt ? resumeAt.number - (resumeAt.sent ? 1 : 0) : log.head
  }

  async #begin(): Promise<ReadResult> {
    await this.ready
    if (this.#isClosed) return this.#advance()
    this.#call.progress?.checkTracked()

    this.#stopListening = this.#feed.log.listen(this.#user, (_, previousHead) => {
      if (!this.#waiting) return
      this.#number = previousHead
      this.#wake()
    })
    this.#progress?.begin({ epoch: this.#epoch, number: this.#number, sent: 0 })
    return this.#advance()
  }

  #wake(): void {
    const resolve = this.#waiting
    this.#waiting = undefined
    // Resolving with the result itself, and not with a promise, saves two microtasks for each subscriber.
    resolve?.(this.#take() ?? this.#advance())
  }

  #advance(): Promise<ReadResult> {
    const { log } = this.#feed
    const step = this.#take()

    if (step) return Promise.resolve(step)
    if (this.#call.isAborted) return Promise.reject(this.#call.signal.reason)
    if (this.#isClosed) return this.return()
    if (log.epoch !== this.#epoch || this.#hasUnreadableEvent) return Promise.reject(this.#createGapFailure())
    if (this.#number < log.head) return this.#readOlder()

    return new Promise((resolve) => {
      this.#waiting = resolve
      this.#progress?.onIdle?.()
    })
  }

  /** Returns the next event for this reader, if it is already in memory. */
  #take(): ReadResult | undefined {
    const { log } = this.#feed

    while (!this.#isClosed && !this.#hasUnreadableEvent && log.epoch === this.#epoch) {
      const event = this.#older.pop() ?? log.get(this.#number + 1)
      if (!event) break

      this.#number = event.number
      if (event.to !== undefined && event.to !== this.#user) continue

      const shared = this.#deserialize(event)
      if (!shared) break

      const { progress, exchange } = this.#call
      this.#progress?.advanceTo(event.number)
      if (progress) {
        progress.shared = shared
        progress.hasReadForeignEvent ||= event.origin !== exchange.environment.store.topicApp
      }
      return { done: false, value: shared.value }
    }
    return undefined
  }

  /** This must not throw, because it also runs inside the broker's delivery to all subscribers. */
  #deserialize(event: TopicEvent): SharedValue | undefined {
    try {
      return deserializeEvent(event)
    } catch (error) {
      this.#hasUnreadableEvent = true
      const message = `An event of the topic ${this.#name} cannot be read.`
      this.#call.exchange.environment.errors.report(error, { source: 'store', message, call: this.#call })
      return undefined
    }
  }

  async #readOlder(): Promise<ReadResult> {
    const wanted = this.#number + 1
    const events = await this.#feed
      .readFrom(wanted)
      .catch((error) => Promise.reject(reportBrokerError(error, this.#call)))

    if (events[0]?.number !== wanted) throw this.#createGapFailure()
    // Redis may be ahead of the local log. If the reader passed the log's head, it would receive those events again
    // when they reach the log.
    this.#older = events.filter(({ number }) => number <= this.#feed.log.head).reverse()
    return this.#advance()
  }

  #createGapFailure(): unknown {
    return fail('GAP', {
      message: `Events of ${this.#name} were missed, and are no longer kept. Load the current state, and subscribe again.`,
    })
  }
}
