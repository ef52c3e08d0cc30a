/** One published value. Events are numbered consecutively. */
export interface TopicEvent {
  number: number
  /** The id of the only user who receives the event, or undefined for everyone. */
  to: string | undefined
  text: string
  /** Stands for the app that published the event, if that app runs in this process. */
  origin?: object | undefined
}

export interface TopicLimits {
  /** The number of events to store. */
  backlog: number
  /** Milliseconds for which events are stored after the last publisher or subscriber has gone. */
  ttl: number
}

/** Stores and delivers the events of topics, either in this process or through Redis. */
export interface Broker {
  /** Two brokers with the same id carry the same topics. */
  id: string
  publish(name: string, limits: TopicLimits, event: Omit<TopicEvent, 'number'>): Promise<void>
  /** Rejects if publishing would fail. It leaves nothing behind. */
  probe(): Promise<unknown>
  /** Returns a feed, which keeps the topic's log up to date until the feed is released. */
  follow(name: string, limits: TopicLimits): TopicFeed
}

export interface TopicFeed {
  log: TopicLog
  /** Resolves once the log is up to date. Returns undefined if the log is always up to date. */
  sync(): Promise<void> | undefined
  /**
   * Reads a page of events from `number` on, for a reader that is behind the log. If older events are no longer stored,
   * the first event has a later number.
   */
  readFrom(number: number): Promise<TopicEvent[]>
  release(): void
}

/** Called with each event that the listener's user may receive, or with undefined when the log has skipped events. */
export type TopicListener = (event: TopicEvent | undefined, previousHead: number) => void

const maxLength = 16 * 2 ** 20

/**
 * The latest events of a topic, shared by all its readers in a process. A reader has only a position in the log, and no
 * queue of its own, so a slow reader uses no extra memory.
 */
export class TopicLog {
  /** Changes whenever the numbering restarts, so that an old position is never mistaken for a new position. */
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

  /** Continues from another position. The events in between are unknown. */
  skipTo(epoch: string, head: number): void {
    const previousHead = this.head
    Object.assign(this, { epoch, head })
    this.#events.clear()
    this.#length = 0
    for (const listener of this.#listeners) listener(undefined, previousHead)
  }

  /** Adds a listener, and returns a function that removes it. */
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
