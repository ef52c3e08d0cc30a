import { isObject, isPlainObject } from '../../../contract/codec/checks.ts'
import { fail } from '../call/failure.ts'
import type { SharedValue } from './topic-values.ts'

/**
 * A position in a topic. If `sent` is 0, the position is after event `number`. Otherwise it is after the first `sent`
 * values that the function yielded for that event.
 */
export interface TopicPosition {
  epoch: string
  number: number
  sent: number
}

/** What a stream's progress needs to know about the subscription that the stream reads. */
export interface TopicCursor {
  readonly idlePosition: TopicPosition | undefined
}

/** A stream value with an id, created by `tracked`. A caller can resume the stream after that id. */
export interface Tracked<Value> {
  readonly '~kingpost.tracked': Value
}

export class TrackedValue implements Tracked<unknown> {
  readonly id: string
  readonly '~kingpost.tracked': unknown

  constructor(id: string, value: unknown) {
    this.id = id
    this['~kingpost.tracked'] = value
  }
}

/** Also recognizes the values of another copy of Kingpost. A plain object may come from a caller, so it never counts. */
export function isTrackedValue(value: unknown): value is TrackedValue {
  return isObject(value) && '~kingpost.tracked' in value && !isPlainObject(value)
}

const maxIdLength = 512

/**
 * Attaches an id to a stream's value. After a lost connection, the function is called again, and `ctx.lastEventId` is
 * the last id that the caller received. That call may reach any process. It has the same arguments, and passes every
 * guard again.
 *
 * - A stream of tracked values resumes even if it is a mutation.
 * - `ctx.lastEventId` comes from the caller, so validate it.
 * - Values without an id are sent again, unless the function skips them.
 * - If the stream also reads a topic, it receives only new events, and must fetch the missed values itself. It fails
 *   with `NOT_RESUMABLE` if it has not read `ctx.lastEventId` by the time that it reads the topic.
 *
 * @example
 * ```ts
 * import { type Context, query, tracked } from 'kingpost'
 *
 * const lines = ['one', 'two', 'three']
 *
 * export const readLines = query(async function* (ctx: Context) {
 *   const last = Number(ctx.lastEventId ?? -1)
 *   for (const [index, line] of lines.entries()) if (index > last) yield tracked(index, line)
 * })
 * ```
 */
export function tracked<Value>(id: string | number | bigint, value: Value): Tracked<Value> {
  const text = ['string', 'number', 'bigint'].includes(typeof id) ? String(id) : ''
  if (text === '' || text.length > maxIdLength)
    throw new TypeError(`tracked() needs an id of 1 to ${maxIdLength} characters, or a number.`)
  return new TrackedValue(text, value) as Tracked<Value>
}

/** Kingpost's own event ids, which all start with a tilde. The id of a position in a topic is `~epoch.number.sent`. */
export const eventIds = {
  /** A caller that reconnects sends this id back, and is rejected. Without an id, the stream would simply run again. */
  notResumable: '~',
  /** The id of a query of tracked values that has not sent a value yet. */
  start: '~start',
  done: '~done',
} as const

/** Tracks how far a stream has got, as an event id from which any process can resume the stream. */
export class StreamProgress {
  /** The id from `tracked()` after which the caller is resuming. */
  readonly lastEventId: string | undefined
  readonly resumeAt: TopicPosition | undefined
  /** The topic event that was read last. */
  shared: SharedValue | undefined = undefined
  /** Whether the stream has read an event that this app did not publish, so that another version may have. */
  hasReadForeignEvent = false
  /** Called when the stream has caught up with its topic, and is waiting for the next event. */
  onIdle: (() => void) | undefined = undefined
  hasReadLastEventId = false
  #mayFollowTopic: boolean
  #reader: TopicCursor | undefined
  #position: TopicPosition | undefined
  #id: string

  /** Throws if `sentId`, the caller's `Last-Event-ID`, asks to resume in a way that this stream does not support. */
  constructor(sentId: string | undefined, isTracked: boolean, isQuery: boolean) {
    const [, epoch, number, sent] = /^~(\w+)\.(\d{1,15})\.(\d{1,9})$/.exec(sentId ?? '') ?? []

    // Resuming runs the function again. A mutation must opt in to that by tracking its values.
    this.#mayFollowTopic = isQuery && !isTracked
    this.resumeAt = epoch && this.#mayFollowTopic ? { epoch, number: Number(number), sent: Number(sent) } : undefined
    this.lastEventId = sentId && isTracked && sentId[0] !== '~' ? decodeId(sentId) : undefined

    // Without a tracked id, a mutation could not tell a second run from the first, so it starts as not resumable.
    const firstId = isTracked && isQuery ? eventIds.start : eventIds.notResumable
    const isRestart = sentId === eventIds.start && sentId === firstId
    this.#id = sentId || firstId
    if (sentId && !isRestart && !this.resumeAt && this.lastEventId === undefined) throw createNotResumableFailure()
  }

  /** The id from which a caller that has received every value so far would resume. */
  get id(): string {
    const idle = this.#position && this.#reader?.idlePosition
    // The id is saved, so that it does not move backwards while the function handles the next event.
    if (idle) this.#id = formatEventId(idle)
    return this.#id
  }

  get isResumable(): boolean {
    return this.#id !== eventIds.notResumable
  }

  /**
   * Whether the caller is resuming a topic that the function has not subscribed to. If the function ends in this state,
   * the caller's id did not belong to this stream.
   */
  get wasNeverResumed(): boolean {
    return this.resumeAt !== undefined && this.#reader === undefined
  }

  /**
   * Links a subscription to this stream, and returns `this` if the subscription makes the stream resumable. One id
   * cannot hold positions in two topics, so a stream with a second subscription cannot resume.
   */
  claim(reader: TopicCursor): this | undefined {
    if (!this.#mayFollowTopic) return undefined
    if (!this.#reader) {
      this.#reader = reader
      return this
    }
    // The first run made this second subscription too, and there is no way to know which events it has missed since.
    if (this.resumeAt && (this.#position?.number ?? 0) <= this.resumeAt.number) throw createNotResumableFailure()

    this.#losePosition()
    return undefined
  }

  /**
   * Called when a stream starts to read a topic. A stream of tracked values receives only new events, so it must fetch
   * missed values itself. Throws if such a stream is resuming and has not read `ctx.lastEventId`.
   */
  checkTracked(): void {
    if (this.lastEventId !== undefined && !this.hasReadLastEventId) {
      const message = 'This stream tracks its values and reads a topic, but does not use ctx.lastEventId to catch up.'
      throw fail('NOT_RESUMABLE', { message })
    }
    if (this.#id === eventIds.start) this.#id = eventIds.notResumable
  }

  begin(position: TopicPosition): void {
    if (!this.#mayFollowTopic) return
    this.#position = position
    if (!this.resumeAt) this.#id = formatEventId(position)
  }

  advanceTo(number: number): void {
    if (!this.#position) return
    this.#position.number = number
    this.#position.sent = 0
  }

  /** Records a value that the function has yielded. Returns false if the caller already received it before resuming. */
  recordValue(ownId: string | undefined): boolean {
    // The function has already requested the next event, so its values cannot be matched to events.
    if (this.#position && this.#reader?.idlePosition) this.#losePosition()
    const [position, resumeAt] = [this.#position, this.resumeAt]

    if (ownId !== undefined) this.#id = encodeId(ownId)
    else if (this.#id === eventIds.start) this.#id = eventIds.notResumable

    // A resumed stream skips values that come before the first event, such as the current state. The first run has
    // already sent them.
    if (!position) return !resumeAt || !this.#mayFollowTopic

    position.sent++
    if (resumeAt && position.number === resumeAt.number && position.sent <= resumeAt.sent) return false
    this.#id = formatEventId(position)
    return true
  }

  #losePosition(): void {
    this.#mayFollowTopic = false
    this.#position = undefined
    this.#id = eventIds.notResumable
  }
}

export function createNotResumableFailure(): unknown {
  return fail('NOT_RESUMABLE', {
    message: 'This stream cannot resume. To start it from the beginning, call it without a last event id.',
  })
}

function formatEventId({ epoch, number, sent }: TopicPosition): string {
  return `~${epoch}.${number}.${sent}`
}

/**
 * Percent-encodes a user's id. The id comes back in a header, so it must be plain ASCII. A tilde is encoded too, so
 * that the id cannot look like one of Kingpost's own.
 */
function encodeId(id: string): string {
  return Buffer.from(id)
    .toString()
    .replace(/[^!-$&-}]+/g, (text) => encodeURIComponent(text).replaceAll('~', '%7E'))
}

function decodeId(text: string): string | undefined {
  try {
    return decodeURIComponent(text)
  } catch {
    return undefined
  }
}
