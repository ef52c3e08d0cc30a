import { randomBytes } from 'node:crypto'
import { escapeText } from './escape.ts'
import { connectToRedis, type RedisConnection } from './redis-connection.ts'
import { createMirror, type TopicMirror, type TopicSource } from './redis-mirror.ts'
import { parseRedisUrl, type RedisAddress } from './redis-url.ts'
import type { Broker, TopicLimits } from './topic-log.ts'

/** The prefix of every topic's keys and channel. The 1 is the version of the stored format. */
const namespace = 'kingpost:1:topic:'

/** An unused connection closes after this many milliseconds, so that a script that only publishes can exit. */
const idleTimeout = 1000

/**
 * Creates a broker on Redis. Each topic has a Redis stream, which stores its backlog, and a pub/sub channel, which
 * notifies the subscribed processes. The channel may lose messages, and a gap in the event numbers reveals that.
 */
export function createRedisBroker(url: string): Broker {
  const address = parseRedisUrl(url)
  const mirrors = new Map<string, { mirror: TopicMirror; readers: number }>()
  const commands = createLazyConnection(address, syncAll)
  const subscriber = createLazyConnection(address, syncAll, (channel, message) =>
    mirrors.get(channel)?.mirror.handleMessage(message),
  )

  /**
   * Runs when either connection is restored, because catching up needs both, and either may be the last to reconnect.
   */
  function syncAll(): void {
    for (const { mirror } of mirrors.values()) mirror.sync().catch(() => {})
  }

  // All databases of a Redis server share their channels, so the channel's name includes the database number.
  const toChannel = (name: string): string => `${namespace}${address.db}:${escapeText(name)}`
  const toKeys = (name: string): string[] => [
    `${namespace}events:${escapeText(name)}`,
    `${namespace}head:${escapeText(name)}`,
  ]
  const generateEpoch = (): string => randomBytes(6).toString('hex')

  function createSource(name: string, { ttl }: TopicLimits): TopicSource {
    return {
      async head(seenEpoch, seenNumber) {
        // This subscribes every time, because a reconnection loses its subscriptions.
        await subscriber.send((redis) => redis.subscribe(toChannel(name)))
        return commands.send((redis) => redis.topicHead(...toKeys(name), generateEpoch(), ttl, seenEpoch, seenNumber))
      },
      read: (number) => commands.send((redis) => redis.topicRead(...toKeys(name), number)),
    }
  }

  return {
    async publish(name, { ttl, backlog }, to, text) {
      const record = JSON.stringify([to ?? null, text])
      await commands.send((redis) =>
        redis.topicAdd(...toKeys(name), generateEpoch(), ttl, backlog, toChannel(name), record),
      )
    },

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
  address: RedisAddress,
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
        opening ??= connectToRedis(address, { up: onUp, down() {} }, onMessage)
        return await (await opening).send(command)
      } finally {
        release()
      }
    },
  }
}
