import { type TopicEvent, type TopicFeed, type TopicLimits, TopicLog } from './topic-log.ts'

/** Reads one topic from Redis. A record is the JSON of `[to, text]`. */
export interface TopicSource {
  /** Subscribes to the topic's channel, extends the topic's expiry, and returns its epoch and latest event number. */
  head(seenEpoch: string, seenNumber: number): Promise<[epoch: string, head: string]>
  /** Returns the topic's epoch, and one page of its events, starting at `number`. */
  read(number: number): Promise<[epoch: string | null, entries: [id: string, fields: [string, record: string]][]]>
}

/** A process's local copy of a topic's latest events. */
export interface TopicMirror extends Pick<TopicFeed, 'log' | 'readFrom'> {
  sync(): Promise<void>
  /** Handles a message from the topic's channel. The format is `epoch number record`. */
  handleMessage(message: string): void
  stop(): void
}

/**
 * Milliseconds between polls for the latest event number. Polling detects a lost message that no other message follows.
 */
const pollInterval = 5000

export function createMirror(source: TopicSource, { backlog, ttl }: TopicLimits): TopicMirror {
  const log = new TopicLog('')
  const poll = setInterval(syncQuietly, Math.min(pollInterval, ttl / 3)).unref()
  let running: Promise<unknown> = Promise.resolve()
  let waiting: Promise<void> | undefined
  let isStopped = false

  /**
   * Catches up with Redis. Callers share a catch-up only if it has not started, because a running catch-up may have
   * read the head before they called.
   */
  function sync(): Promise<void> {
    if (!waiting) {
      waiting = running.then(() => {
        waiting = undefined
        return isStopped ? undefined : catchUp()
      })
      running = waiting.catch(() => {})
    }
    return waiting
  }

  function syncQuietly(): void {
    sync().catch(() => {})
  }

  async function catchUp(): Promise<void> {
    const [epoch, latest] = await source.head(log.epoch, log.head)
    if (epoch !== log.epoch) return log.skipTo(epoch, Number(latest))

    while (log.head < Number(latest)) {
      const events = await readFrom(log.head + 1)
      const firstStored = events[0]?.number ?? Number(latest) + 1
      if (firstStored > log.head + 1) log.skipTo(epoch, firstStored - 1)
      for (const event of events) if (event.number === log.head + 1) log.add(event, backlog)
    }
  }

  async function readFrom(number: number): Promise<TopicEvent[]> {
    const [epoch, entries] = await source.read(number)
    return epoch === log.epoch ? entries.map(([id, [, record]]) => parseEvent(Number.parseInt(id, 10), record)) : []
  }

  return {
    log,
    sync,
    readFrom,

    handleMessage(message) {
      const [start = '', epoch, number] = /^(\w+) (\d+) /.exec(message) ?? []

      if (epoch !== log.epoch || Number(number) > log.head + 1) syncQuietly()
      else if (Number(number) === log.head + 1) log.add(parseEvent(log.head + 1, message.slice(start.length)), backlog)
    },

    stop() {
      isStopped = true
      clearInterval(poll)
    },
  }
}

function parseEvent(number: number, record: string): TopicEvent {
  const [to, text] = JSON.parse(record)
  return { number, to: to ?? undefined, text }
}
