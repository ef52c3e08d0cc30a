import { randomBytes } from 'node:crypto'
import { escapeText } from './escape.ts'
import { connectToRedis, type RedisConnection } from './redis-connection.ts'
import { createMirror, type TopicMirror, type TopicSource } from './redis-mirror.ts'
import { parseRedisUrl, type RedisAddress } from './redis-url.ts'
import type { Broker, TopicLimits } from './topic-log.ts'

/** The 1 is the version of the format of all that is below it. */
const namespace = 'kingpost:1:topic:'

/** Connections that nothing uses are closed after this long, so that a script that only publishes can end. */
const idleTimeout = 1000

/**
 * Topics on Redis. Each is a stream, which is its backlog, and a channel, which tells the processes that follow it.
 * The channel may lose messages, and the numbers of the events show when it has.
 */
export function createRedisBroker(url: string): Broker {
  const address = parseRedisUrl(url)
  const mirrors = new Map<string, { mirror: TopicMirror; readers: number }>()
  const commands = createLazyConnection(address, syncAll)
  const subscriber = createLazyConnection(address, syncAll, (channel, message) =>
    mirrors.get(channel)?.mirror.handleMessage(message),
  )

  /** Catching up takes both connections, and either may be the last to come back. */
  function syncAll(): void {
    for (const { mirror } of mirrors.values()) mirror.sync().catch(() => {})
  }

  // Channels are shared by all databases of a server.
  const toChannel = (name: string): string => `${namespace}${address.db}:${escapeText(name)}`
  const toKeys = (name: string): string[] => [
    `${namespace}events:${escapeText(name)}`,
    `${namespace}head:${escapeText(name)}`,
  ]
  const generateEpoch = (): string => randomBytes(6).toString('hex')

  function createSource(name: string, { ttl }: TopicLimits): TopicSource {
    return {
      async head(seenEpoch, seenNumber) {
        // Asked for each time, since a new connection has forgotten it.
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
  /** Keeps it open until the function that this gives is called. */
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
