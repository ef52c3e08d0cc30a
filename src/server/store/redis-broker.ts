import { randomBytes } from 'node:crypto'
import { escapeText } from './escape.ts'
import type { RedisConnection } from './redis-connection.ts'
import { createMirror, formatRecord, type TopicMirror, type TopicSource } from './redis-mirror.ts'
import type { RedisServer } from './redis-server.ts'
import type { Broker, TopicLimits } from './topic-log.ts'

export const defaultPrefix = 'kingpost'

/**
 * The version in each name below. `NAME` is escaped as in a JSON string, and `DB` is the number of the database.
 *
 * - `PREFIX:1:topic:head:NAME` is a hash of `epoch`, which is random hex that changes when the numbering restarts, and
 *   `number`, which is that of the latest event. A cluster has no such key: see redis-topic-scripts.ts.
 * - `PREFIX:1:topic:events:NAME` is a stream of the last `backlog` + 1 events, with the id `NUMBER-0` and the field
 *   `record`.
 * - `PREFIX:1:topic:DB:NAME` is a channel, whose messages are `EPOCH NUMBER RECORD`.
 *
 * A record is the JSON of `[to, text]`: a user's id or `null`, and the value as devalue writes it. One script numbers,
 * stores and announces an event, so all processes see the same order.
 */
const format = 1

/** An unused connection closes after this many milliseconds, so that a script that only publishes can exit. */
const idleTimeout = 1000

/**
 * Creates a broker on Redis. Each topic has a Redis stream, which stores its backlog, and a pub/sub channel, which
 * notifies the subscribed processes. The channel may lose messages, and a gap in the event numbers reveals that.
 */
export function createRedisBroker(server: RedisServer, prefix: string): Broker {
  const namespace = `${prefix}:${format}:topic:`
  const mirrors = new Map<string, { mirror: TopicMirror; readers: number }>()
  const commands = createLazyConnection(server, syncAll)
  const subscriber = createLazyConnection(server, syncAll, (channel, message) =>
    mirrors.get(channel)?.mirror.handleMessage(message),
  )

  /**
   * Runs when either connection is restored, because catching up needs both, and either may be the last to reconnect.
   */
  function syncAll(): void {
    for (const { mirror } of mirrors.values()) mirror.sync().catch(() => {})
  }

  // All databases of a Redis server share their channels, so the channel's name includes the database number.
  const toChannel = (name: string): string => `${namespace}${server.db}:${escapeText(name)}`
  const keyKinds = server.isCluster ? ['events'] : ['events', 'head']
  const toKeys = (name: string): string[] => keyKinds.map((kind) => `${namespace}${kind}:${escapeText(name)}`)
  const generateEpoch = (): string => randomBytes(6).toString('hex')

  function createSource(name: string, { ttl }: TopicLimits): TopicSource {
    return {
      async head(...seen) {
        // This subscribes every time, because a reconnection loses its subscriptions.
        await subscriber.send((redis) => redis.subscribe(toChannel(name)))
        return commands.send((redis) => redis.topicHead(...toKeys(name), generateEpoch(), ttl, ...seen))
      },
      read: (number) => commands.send((redis) => redis.topicRead(...toKeys(name), `${Math.max(number, 1)}-0`)),
    }
  }

  return {
    id: JSON.stringify([server.label, server.db, prefix]),

    async publish(name, { ttl, backlog }, event) {
      const channel = toChannel(name)
      const record = formatRecord(event)
      const forget = mirrors.get(channel)?.mirror.expect(record, event.origin)
      try {
        await commands.send((redis) => redis.topicAdd(...toKeys(name), generateEpoch(), ttl, backlog, channel, record))
      } catch (error) {
        forget?.()
        throw error
      }
    },

    // No topic has the empty name.
    probe: () => commands.send((redis) => redis.topicProbe(...toKeys(''), generateEpoch(), 1000, 1, toChannel(''), '')),

    follow(name, limits) {
      const channel = toChannel(name)
      const entry = mirrors.get(channel) ?? { mirror: createMirror(createSource(name, limits), limits), readers: 0 }
      const releases = [commands.hold(), subscriber.hold()]
      mirrors.set(channel, entry)
      entry.readers++

      function release(): void {
        if (--entry.readers === 0) {
          mirrors.delete(channel)
          entry.mirror.stop()
          subscriber.send((redis) => redis.unsubscribe(channel)).catch(() => {})
        }
        for (const each of releases) each()
      }
      return { log: entry.mirror.log, sync: entry.mirror.sync, readFrom: entry.mirror.readFrom, release }
    },
  }
}

interface LazyConnection extends Pick<RedisConnection, 'send'> {
  /** Keeps the connection open until the returned function is called. */
  hold(): () => void
}

function createLazyConnection(
  server: RedisServer,
  onUp: () => void,
  onMessage?: (channel: string, message: string) => void,
): LazyConnection {
  let opening: Promise<RedisConnection> | undefined
  let holders = 0
  let timer: NodeJS.Timeout | undefined

  function closeIfIdle(): void {
    if (holders > 0) return
    opening?.then((connection) => connection.close()).catch(() => {})
    opening = undefined
  }

  function hold(): () => void {
    holders++
    return () => {
      if (--holders === 0) timer = timer?.refresh() ?? setTimeout(closeIfIdle, idleTimeout).unref()
    }
  }

  return {
    hold,

    async send(command) {
      const release = hold()
      try {
        // The import is dynamic, so that an app whose topics are in memory does not load the code for connections.
        opening ??= import('./redis-connection.ts').then(({ connectToRedis }) =>
          connectToRedis(server, { up: onUp, down() {} }, onMessage),
        )
        return await (await opening).send(command)
      } finally {
        release()
      }
    },
  }
}
