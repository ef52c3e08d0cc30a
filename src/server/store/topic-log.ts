/** One published value. Its number is one more than that of the event before it. */
export interface TopicEvent {
  number: number
  /** The id of the one user that it is for. */
  to: string | undefined
  text: string
}

export interface TopicLimits {
  /** Events that are kept. */
  backlog: number
  /** Milliseconds for which they are kept once nobody publishes or subscribes. */
  ttl: number
}

/** Where topics live: in this process, or in Redis. */
export interface Broker {
  publish(name: string, limits: TopicLimits, to: string | undefined, text: string): Promise<void>
  /** Keeps a topic's log current until the feed is released. */
  follow(name: string, limits: TopicLimits): TopicFeed
}

export interface TopicFeed {
  log: TopicLog
  /** Resolves once the log is known to be current. Nothing is given where it always is. */
  sync(): Promise<void> | undefined
  /** Some events from this number on, for a reader that is behind the log. The first may be a later one. */
  readFrom(number: number): Promise<TopicEvent[]>
  release(): void
}

/** Is told of an event that is for it, or with nothing that the log has jumped. */
export type TopicListener = (event: TopicEvent | undefined, previousHead: number) => void

const maxLength = 16 * 2 ** 20

/**
 * The latest events of a topic, shared by all its readers in a process. A reader has no queue, only a place in the
 * log, so one that stalls costs no memory.
 */
export class TopicLog {
  /** Changes whenever the numbering starts again, so that an old place is never taken for a new one. */
  epoch: string
  /** The number of the latest event. */
  head = 0
  readonly #events = new Map<number, TopicEvent>()
  readonly #listeners = new Set<TopicListener>()
  readonly #byUser = new Map<string, Set<TopicListener>>()
  #length = 0

  constructor(epoch: string) {
    this.epoch = epoch
  }

  get(number: number): TopicEvent | undefined {
    return this.#events.get(number)
  }

  add(event: TopicEvent, backlog: number): void {
    this.#events.set(event.number, event)
    this.#length += event.text.length
    this.head = event.number

    while (this.#events.size > backlog || this.#length > maxLength) {
      const oldest = this.head - this.#events.size + 1
      this.#length -= (this.#events.get(oldest) as TopicEvent).text.length
      this.#events.delete(oldest)
    }
    for (const listener of (event.to === undefined ? this.#listeners : this.#byUser.get(event.to)) ?? [])
      listener(event, event.number - 1)
  }

  /** Goes on from another place, with the events in between unknown. */
  skipTo(epoch: string, head: number): void {
    const previousHead = this.head
    Object.assign(this, { epoch, head })
    this.#events.clear()
    this.#length = 0
    for (const listener of this.#listeners) listener(undefined, previousHead)
  }

  /** Gives the function that stops it. */
  listen(user: string | undefined, listener: TopicListener): () => void {
    this.#listeners.add(listener)
    if (user !== undefined) this.#byUser.set(user, (this.#byUser.get(user) ?? new Set<TopicListener>()).add(listener))

    return () => {
      this.#listeners.delete(listener)
      const userListeners = user === undefined ? undefined : this.#byUser.get(user)
      if (userListeners?.delete(listener) && userListeners.size === 0) this.#byUser.delete(user as string)
    }
  }
}
