import type { AsyncResource } from 'node:async_hooks'
import { fail } from '../call/failure.ts'
import type { SharedValue } from './topic-values.ts'

/** A place in a topic: after event `number` or, unless `sent` is 0, after that many of the values made from it. */
export interface TopicPosition {
  epoch: string
  number: number
  sent: number
}

export interface TopicCursor {
  readonly idlePosition: TopicPosition | undefined
}

/** A value with the id that a caller can resume after. */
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

const maxIdLength = 512

/**
 * Gives a value of a stream an id. After a lost connection the function is called again,
 * with the last id that arrived as `ctx.lastEventId`.
 *
 * @example yield tracked(row.id, row)
 */
export function tracked<Value>(id: string | number | bigint, value: Value): Tracked<Value> {
  const text = ['string', 'number', 'bigint'].includes(typeof id) ? String(id) : ''
  if (text === '' || text.length > maxIdLength)
    throw new TypeError(`tracked() needs an id of 1 to ${maxIdLength} characters, or a number.`)
  return new TrackedValue(text, value) as Tracked<Value>
}

/** Event ids of Kingpost's own start with a tilde. A topic's is `~epoch.number.sent`. */
export const eventIds = {
  /** Sent so that a caller who reconnects shows it, and is refused. With no id, the stream would just run again. */
  notResumable: '~',
  /** A query of tracked values has sent nothing yet. */
  start: '~start',
  done: '~done',
} as const

/** How far a stream has come, in terms that let any process go on from there. */
export class StreamProgress {
  /** The user's own id that the caller is resuming after. */
  readonly lastEventId: string | undefined
  readonly resumeAt: TopicPosition | undefined
  /** The topic event that was read last. */
  shared: SharedValue | undefined = undefined
  /** Called when the stream has caught up with its topic, and waits. */
  onIdle: (() => void) | undefined = undefined
  /** The async context in which the function was called. */
  asyncScope: AsyncResource | undefined = undefined
  hasReadLastEventId = false
  #mayFollowTopic: boolean
  #reader: TopicCursor | undefined
  #position: TopicPosition | undefined
  #id: string

  /** It throws if `given` asks for a resumption that this stream cannot make. */
  constructor(sentId: string | undefined, isTracked: boolean, isQuery: boolean) {
    const [, epoch, number, sent] = /^~(\w+)\.(\d{1,15})\.(\d{1,9})$/.exec(sentId ?? '') ?? []

    // Resuming runs the function again, which a mutation must ask for by tracking its values.
    this.#mayFollowTopic = isQuery && !isTracked
    this.resumeAt = epoch && this.#mayFollowTopic ? { epoch, number: Number(number), sent: Number(sent) } : undefined
    this.lastEventId = sentId && isTracked && sentId[0] !== '~' ? decodeId(sentId) : undefined

    // With no id to go by, a mutation could not tell its second run from its first.
    const firstId = isTracked && isQuery ? eventIds.start : eventIds.notResumable
    const isRestart = sentId === eventIds.start && sentId === firstId
    this.#id = sentId || firstId
    if (sentId && !isRestart && !this.resumeAt && this.lastEventId === undefined) throw createNotResumableFailure()
  }

  /** What a caller that has all the values so far would resume with. */
  get id(): string {
    const idle = this.#position && this.#reader?.idlePosition
    // It is kept, so that the id does not fall back while the function is busy with the next event.
    if (idle) this.#id = formatEventId(idle)
    return this.#id
  }

  get isResumable(): boolean {
    return this.#id !== eventIds.notResumable
  }

  /** The function ended without reading the topic that its caller was resuming, so it was not that stream at all. */
  get wasNeverResumed(): boolean {
    return this.resumeAt !== undefined && this.#reader === undefined
  }

  /** One id cannot stand for places in two topics, so only a stream with one subscription can resume. */
  claim(reader: TopicCursor): this | undefined {
    if (!this.#mayFollowTopic) return undefined
    if (!this.#reader) {
      this.#reader = reader
      return this
    }
    // The first run had made this subscription too, and what it has missed since cannot be known.
    if (this.resumeAt && (this.#position?.number ?? 0) <= this.resumeAt.number) throw createNotResumableFailure()

    this.#losePosition()
    return undefined
  }

  /** A stream with ids of its own reads a topic from now on, so it must fetch what was missed by itself. */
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

  /** Notes a value that the function has yielded, and tells whether it is news to the caller. */
  recordValue(ownId: string | undefined): boolean {
    // The function has asked for the next event already, so its values cannot be matched to events.
    if (this.#position && this.#reader?.idlePosition) this.#losePosition()
    const [position, resumeAt] = [this.#position, this.resumeAt]

    if (ownId !== undefined) this.#id = encodeId(ownId)
    else if (this.#id === eventIds.start) this.#id = eventIds.notResumable

    // What comes before the first event, such as the current state, was sent the first time.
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
    message: 'This stream cannot go on from where it was, and is not run again unasked. Call it anew.',
  })
}

function formatEventId({ epoch, number, sent }: TopicPosition): string {
  return `~${epoch}.${number}.${sent}`
}

/** An id comes back in a header, so it must be plain ASCII, and it must not look like one of ours. */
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
