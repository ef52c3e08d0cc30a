import { loadDriver } from './driver.ts'
import type { TopicSource } from './redis-mirror.ts'
import { type ScriptName, scripts, topicScripts } from './redis-scripts.ts'
import type { RedisAddress } from './redis-url.ts'
import type { StoreEvents } from './store.ts'

/** The Redis commands that Kingpost uses. They are declared here so that Kingpost's types do not depend on ioredis. */
export type RedisCommands = Record<ScriptName, (...values: (string | number)[]) => Promise<number>> & {
  get(key: string): Promise<string | null>
  subscribe(channel: string): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  topicAdd(...values: (string | number)[]): Promise<unknown>
  topicHead(...values: (string | number)[]): ReturnType<TopicSource['head']>
  topicRead(...values: (string | number)[]): ReturnType<TopicSource['read']>
}

/** A connection that reconnects automatically. While it is disconnected, commands fail immediately. */
export interface RedisConnection {
  send<Reply>(command: (commands: RedisCommands) => Promise<Reply>): Promise<Reply>
  close(): Promise<void>
}

const maxReplyTime = 1000
const maxConnectTime = 2000

/** Resolves after the first attempt to connect, whether or not that attempt succeeded. */
export async function connectToRedis(
  address: RedisAddress,
  events: StoreEvents,
  onMessage?: (channel: string, message: string) => void,
): Promise<RedisConnection> {
  const { Redis } = await loadDriver('ioredis', 'redisStore', import('ioredis'))
  const client = new Redis({
    ...address,
    scripts: Object.fromEntries(
      Object.entries({ ...scripts, ...topicScripts }).map(([name, lua]) => [name, { lua, numberOfKeys: 2 }]),
    ),
    lazyConnect: true,
    // A command that was reported as failed must not be sent later, because its caller has already handled the failure.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    autoResubscribe: false,
    maxRetriesPerRequest: 0,
    commandTimeout: maxReplyTime,
    // This closes the connection to an unresponsive server, so that later commands fail immediately.
    socketTimeout: maxReplyTime,
    connectTimeout: maxConnectTime,
    disconnectTimeout: 100,
    maxLoadingRetryTime: 250,
    retryStrategy: (attempts) => Math.min(attempts * 50, 500) + Math.random() * 50,
    // After a failover the old primary rejects writes, and only a new connection reaches the new primary.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
    // Maintenance notifications would extend the timeouts to ten seconds, and nothing else here needs protocol 3.
    protocol: 2,
    maintNotifications: 'disabled',
  })
  let reason: string | undefined
  let closed = false

  /**
   * Creates an error from the text alone, with the password hidden. The driver's errors include the arguments of
   * commands, and a server may echo those arguments.
   */
  function createError(text: string): Error {
    const safe = address.password ? text.replaceAll(address.password, '***') : text
    return new Error(`Redis at ${address.host}:${address.port} is unavailable: ${safe}`)
  }

  const createOutageError = (): Error => createError(reason ?? 'there is no connection')

  client.on('error', (error: Error & { code?: string; command?: { name: string } }) => {
    // The first error of a connection attempt is the cause of the later errors.
    reason ??= error.message || error.code
    // If SELECT fails, the driver would continue in database 0, which may hold the keys of another app.
    if (error.command?.name === 'select') client.disconnect(true)
  })
  client.on('connect', () => {
    reason = undefined
  })
  client.on('close', () => closed || events.down(createOutageError()))
  if (onMessage) client.on('message', onMessage)
  client.on('ready', () => closed || events.up())

  // The wait has a limit, because a server that is loading its data accepts connections but may take minutes to be
  // ready.
  await settleWithin(client.connect(), maxConnectTime + maxReplyTime)
  if (client.status !== 'ready') events.down(createOutageError())

  return {
    async send(command) {
      if (client.status !== 'ready') throw createOutageError()
      try {
        return await command(client as unknown as RedisCommands)
      } catch (error) {
        throw client.status === 'ready' ? createError((error as Error).message) : createOutageError()
      }
    },

    async close(): Promise<void> {
      closed = true
      // Redis replies in order, so the reply to this PING comes after the replies to all pending commands.
      await settleWithin(client.ping(), maxReplyTime)
      client.disconnect()
    },
  }
}

function settleWithin(work: Promise<unknown>, timeout: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, timeout)
    const finish = (): void => {
      clearTimeout(timer)
      resolve()
    }
    work.then(finish, finish)
  })
}
