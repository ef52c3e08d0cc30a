import { loadDriver } from './driver.ts'
import type { TopicSource } from './redis-mirror.ts'
import { type ScriptName, scripts, topicScripts } from './redis-scripts.ts'
import type { RedisAddress } from './redis-url.ts'
import type { StoreEvents } from './store.ts'

/** The commands that are used, declared here so that our types do not need those of ioredis. */
export type RedisCommands = Record<ScriptName, (...values: (string | number)[]) => Promise<number>> & {
  get(key: string): Promise<string | null>
  subscribe(channel: string): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  topicAdd(...values: (string | number)[]): Promise<unknown>
  topicHead(...values: (string | number)[]): ReturnType<TopicSource['head']>
  topicRead(...values: (string | number)[]): ReturnType<TopicSource['read']>
}

/** A connection that mends itself, and fails quickly in the meantime. */
export interface RedisConnection {
  send<Reply>(command: (commands: RedisCommands) => Promise<Reply>): Promise<Reply>
  close(): Promise<void>
}

const maxReplyTime = 1000
const maxConnectTime = 2000

/** Resolves once the first attempt to connect is over, whether or not it worked. */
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
    // A caller who was told of a failure has moved on, so its command must not be sent later.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    autoResubscribe: false,
    maxRetriesPerRequest: 0,
    commandTimeout: maxReplyTime,
    // This drops the connection to a frozen server, so that the calls that follow fail at once.
    socketTimeout: maxReplyTime,
    connectTimeout: maxConnectTime,
    disconnectTimeout: 100,
    maxLoadingRetryTime: 250,
    retryStrategy: (attempts) => Math.min(attempts * 50, 500) + Math.random() * 50,
    // After a failover the old primary refuses writes, and only a new connection finds the new one.
    reconnectOnError: (error) => error.message.startsWith('READONLY'),
    // Maintenance notices would stretch the timeouts to ten seconds, and nothing else here needs protocol 3.
    protocol: 2,
    maintNotifications: 'disabled',
  })
  let reason: string | undefined
  let closed = false

  /** Keeps only the text: the driver's errors carry the arguments of commands, and a server may echo them. */
  function createError(text: string): Error {
    const safe = address.password ? text.replaceAll(address.password, '***') : text
    return new Error(`Redis at ${address.host}:${address.port} is unavailable: ${safe}`)
  }

  const createOutageError = (): Error => createError(reason ?? 'there is no connection')

  client.on('error', (error: Error & { code?: string; command?: { name: string } }) => {
    // The first error of an attempt is the cause of the rest.
    reason ??= error.message || error.code
    // The driver would carry on in database 0, among the keys of some other app.
    if (error.command?.name === 'select') client.disconnect(true)
  })
  client.on('connect', () => {
    reason = undefined
  })
  client.on('close', () => closed || events.down(createOutageError()))
  if (onMessage) client.on('message', onMessage)
  client.on('ready', () => closed || events.up())

  // A server that is loading its data answers, but may not be ready for minutes.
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
      // Replies come in order, so this one follows those of all the commands under way.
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
