import type { Feed, TopicEvent } from '../../store/topic-log.ts'
import type { Call } from '../call.ts'
import { fail } from '../failure.ts'
import type { Place, Progress, Reader } from './progress.ts'
import { readValue, unreachable } from './topic-values.ts'

/** The events of a topic, for `for await` or `yield*`. */
export interface Subscription<Value> extends AsyncIterable<Value> {
  /** Every event published after this resolves is delivered. Await it before you read the state that the events change. */
  readonly ready: Promise<void>
}

export function subscribe<Value>(feed: Feed, name: string, call: Call): Subscription<Value> {
  return new TopicReader(feed, name, call) as Subscription<unknown> as Subscription<Value>
}

type Step = IteratorResult<unknown>

/** One reader's place in a topic. It is no generator, because a generator that is waiting cannot be stopped. */
class TopicReader implements Subscription<unknown>, AsyncIterator<unknown>, Reader {
  readonly ready: Promise<void>
  readonly #feed: Feed
  readonly #name: string
  readonly #call: Call
  readonly #user: string | undefined
  /** Of the stream that this reader makes resumable, if it does. */
  readonly #progress: Progress | undefined
  #epoch = ''
  /** The number of the last event that has been dealt with. */
  #number = 0
  /** The event that a resumed stream may have been in the middle of, which may be gone with no harm. */
  #repeated: number | undefined
  #older: TopicEvent[] = []
  #waiting: ((step: Step | Promise<Step>) => void) | undefined
  #stopListening: (() => void) | undefined
  #isClosed = false

  constructor(feed: Feed, name: string, call: Call) {
    this.#feed = feed
    this.#name = name
    this.#call = call
    this.#user = call.user?.id.toString()
    this.#progress = call.progress?.claim(this)

    call.onEnd(() => this.return())
    call.signal.addEventListener('abort', () => this.return())
    this.ready = this.#start(this.#progress?.resumeAt)
    // Whoever reads gets the same failure.
    this.ready.catch(() => this.return())
  }

  /** While it waits it is up to date, however many events went to other users. */
  get idlePlace(): Place | undefined {
    return this.#waiting && { epoch: this.#epoch, number: this.#feed.log.head, sent: 0 }
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  next(): Promise<Step> {
    if (this.#waiting) return Promise.reject(new TypeError('A subscription has one reader, and it is already waiting.'))
    return this.#stopListening ? this.#advance() : this.#begin()
  }

  async return(): Promise<Step> {
    if (!this.#isClosed) {
      this.#isClosed = true
      this.#stopListening?.()
      this.#feed.release()
      this.#wake()
    }
    return { done: true, value: undefined }
  }

  async #start(resumeAt: Place | undefined): Promise<void> {
    const { log } = this.#feed
    const syncing = this.#feed.sync()
    if (syncing) await syncing.catch((error) => Promise.reject(unreachable(error, this.#call)))

    if (resumeAt && (resumeAt.epoch !== log.epoch || resumeAt.number > log.head)) throw this.#gap()
    this.#epoch = log.epoch
    this.#repeated = resumeAt?.sent ? resumeAt.number : undefined
    this.#number = resumeAt ? resumeAt.number - (resumeAt.sent ? 1 : 0) : log.head
  }

  async #begin(): Promise<Step> {
    await this.ready
    if (this.#isClosed) return this.#advance()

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
    // Resolving with the step itself, where there is one, saves two turns of the microtask queue for each subscriber.
    resolve?.(this.#take() ?? this.#advance())
  }

  #advance(): Promise<Step> {
    const { log } = this.#feed
    const step = this.#take()

    if (step) return Promise.resolve(step)
    if (this.#call.isAborted) return Promise.reject(this.#call.signal.reason)
    if (this.#isClosed) return this.return()
    if (log.epoch !== this.#epoch) return Promise.reject(this.#gap())
    if (this.#number < log.head) return this.#readOlder()

    return new Promise((resolve) => {
      this.#waiting = resolve
      this.#progress?.onIdle?.()
    })
  }

  /** The next event for this reader, if it is at hand. */
  #take(): Step | undefined {
    const { log } = this.#feed

    while (!this.#isClosed && log.epoch === this.#epoch) {
      const event = this.#older.pop() ?? log.get(this.#number + 1)
      if (!event) break

      this.#number = event.number
      if (event.to !== undefined && event.to !== this.#user) continue

      const shared = readValue(event)
      this.#progress?.reach(event.number)
      if (this.#call.progress) this.#call.progress.shared = shared
      return { done: false, value: shared.value }
    }
    return undefined
  }

  async #readOlder(): Promise<Step> {
    const wanted = this.#number + 1
    const events = await this.#feed.readFrom(wanted).catch((error) => Promise.reject(unreachable(error, this.#call)))

    if (events[0]?.number === wanted) this.#older = events.reverse()
    else if (wanted === this.#repeated) this.#number = wanted
    else throw this.#gap()
    return this.#advance()
  }

  #gap(): unknown {
    return fail('GAP', {
      message: `Events of ${this.#name} were missed, and are no longer kept. Load the current state, and subscribe again.`,
    })
  }
}
