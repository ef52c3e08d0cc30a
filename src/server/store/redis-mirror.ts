import { createHash } from 'node:crypto'
import { type TopicEvent, type TopicFeed, type TopicLimits, TopicLog } from './topic-log.ts'

/** An event that this process has seen, with the SHA-1 of its record, which is the only hash that Redis's Lua has. */
type Sample = [number: number, hash: string] | []

/** Reads one topic from Redis. A record is the JSON of `[to, text]`. */
export interface TopicSource {
  /**
   * Subscribes to the topic's channel, extends the topic's expiry, and returns its epoch and latest event number. If
   * Redis contradicts what this process has seen, a new epoch starts.
   */
  head(seenEpoch: string, seenHead: number, ...sample: Sample): Promise<[epoch: string, head: string]>
  /** Returns the topic's epoch, and one page of its events, starting at `number`. */
  read(number: number): Promise<[epoch: string | null, entries: [id: string, fields: [string, record: string]][]]>
}

/** A process's local copy of a topic's latest events. */
export interface TopicMirror extends Pick<TopicFeed, 'log' | 'readFrom'> {
  sync(): Promise<void>
  /** Handles a message from the topic's channel. The format is `epoch number record`. */
  handleMessage(message: string): void
  /** Notes the origin of a record that is about to be published. Returns a function that drops the note. */
  expect(record: string, origin: object | undefined): () => void
  stop(): void
}

/**
 * Milliseconds between polls for the latest event number. Polling detects a lost message that no other message follows.
 */
const pollInterval = 5000

/** The notes of origins have a limit, because they pile up while no message arrives. */
const maxOrigins = 256

export function createMirror(source: TopicSource, { backlog, ttl }: TopicLimits): TopicMirror {
  const log = new TopicLog('')
  const poll = setInterval(syncQuietly, Math.min(pollInterval, ttl / 3)).unref()
  let running: Promise<unknown> = Promise.resolve()
  let waiting: Promise<void> | undefined
  let isStopped = false
  /** The event to compare with Redis's copy. It stays the same until a comparison succeeds. */
  let unverified: TopicEvent | undefined
  const origins = new Map<string, object | undefined>()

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
    unverified ??= log.get(log.head)
    const compared = unverified
    const [epoch, latest] = await source.head(log.epoch, log.head, ...toSample(compared))
    if (unverified === compared) unverified = undefined
    if (epoch !== log.epoch) return skipTo(epoch, Number(latest))

    while (log.head < Number(latest)) {
      const events = await readFrom(log.head + 1)
      const firstStored = events[0]?.number ?? Number(latest) + 1
      if (firstStored > log.head + 1) skipTo(epoch, firstStored - 1)
      for (const event of events) if (event.number === log.head + 1) log.add(event, backlog)
    }
  }

  function skipTo(epoch: string, head: number): void {
    unverified = undefined
    origins.clear()
    log.skipTo(epoch, head)
  }

  function parseEvent(number: number, record: string): TopicEvent {
    const [to, text] = JSON.parse(record)
    const origin = origins.get(record)
    origins.delete(record)
    return { number, to: to ?? undefined, text, origin }
  }

  /** An event may arrive twice. If the two differ, a failover has lost the first, and its number was used again. */
  function checkRepeat(number: number, record: string): void {
    const known = log.get(number)
    if (!known || formatRecord(known) === record) return
    unverified = known
    syncQuietly()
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
      const record = message.slice(start.length)

      if (epoch !== log.epoch || Number(number) > log.head + 1) syncQuietly()
      else if (Number(number) === log.head + 1) log.add(parseEvent(log.head + 1, record), backlog)
      else checkRepeat(Number(number), record)
    },

    expect(record, origin) {
      if (origins.size >= maxOrigins) origins.clear()
      origins.set(record, origin)
      return () => origins.delete(record)
    },

    stop() {
      isStopped = true
      clearInterval(poll)
    },
  }
}

export function formatRecord({ to, text }: Pick<TopicEvent, 'to' | 'text'>): string {
  return JSON.stringify([to ?? null, text])
}

function toSample(event: TopicEvent | undefined): Sample {
  return event ? [event.number, createHash('sha1').update(formatRecord(event)).digest('hex')] : []
}
