import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from './redis-client.ts'
import { createNodeChecker } from './redis-cluster.ts'
import type { DriverClient } from './redis-driver.ts'
import { createRedisError, findFix, isReplicaError } from './redis-errors.ts'
import type { RedisServer } from './redis-server.ts'
import { createTlsInspector } from './redis-tls.ts'
import { countStalls, ReplyTimeoutError, waitForReply } from './reply-timeout.ts'
import type { StoreEvents } from './store.ts'

type Command<Reply> = (client: DriverClient) => Promise<Reply>

/** A connection that reconnects automatically. While it is disconnected, commands fail immediately. */
export interface RedisConnection {
  send<Reply>(command: Command<Reply>): Promise<Reply>
  close(): Promise<void>
}

type MessageListener = (channel: string, message: string) => void

const maxReplyTime = 1000
const maxConnectTime = 3000
/** A server that stays read-only causes at most one reconnection in this many milliseconds. */
const minRenewalInterval = 1000

/** Resolves after the first attempt to connect, whether or not that attempt succeeded. */
export async function connectToRedis(
  server: RedisServer,
  events: StoreEvents,
  onMessage?: MessageListener,
): Promise<RedisConnection> {
  const connection = new Connection(server, await createClient(server), events, onMessage)
  await connection.start()
  return connection
}

class Connection implements RedisConnection {
  readonly #server: RedisServer
  readonly #client: DriverClient
  readonly #events: StoreEvents
  readonly #findTlsError: () => Promise<Error | undefined>
  /** Set for a cluster, whose connections to the healthy nodes must outlive the failure of one node. */
  readonly #checkNodes: (() => void) | undefined
  readonly #closing = new AbortController()
  readonly #inFlight = new Set<Promise<unknown>>()
  #replyCount = 0
  /** Why the connection was lost, or could not be made. */
  #cause: Error | undefined
  /** The error that was last reported. Commands fail with it while the next attempt is under way. */
  #outage: Error | undefined
  /** Set during a connection attempt that Kingpost chose to make. Commands wait for it, because it is not an outage. */
  #planned: { done: Promise<void>; finish(): void } | undefined
  #nextRenewalTime = 0

  constructor(server: RedisServer, client: DriverClient, events: StoreEvents, onMessage: MessageListener | undefined) {
    this.#server = server
    this.#client = client
    this.#events = events
    this.#findTlsError = createTlsInspector(client)
    // A subscriber talks to only one node, so it reconnects as a whole.
    this.#checkNodes = client.isCluster && !onMessage ? createNodeChecker(client, maxReplyTime) : undefined

    if (onMessage) client.on('message', onMessage)

    client.on('error', (error: Error & { command?: { name: string } }) => {
      this.#noteCause(error)
      // If SELECT fails, the driver would continue in database 0, which may hold the keys of another app.
      if (error.command?.name === 'select') client.disconnect()
    })
    client.on('node error', (error: Error) => {
      if (client.status === 'ready') this.#cause = error
      else this.#noteCause(error)
    })
    // One unreachable Sentinel is not the cause of an outage, because the driver then asks the next Sentinel.
    client.on('sentinelError', (error: Error) => findFix(error) && this.#noteCause(error))
  }

  start(): Promise<void> {
    const done = this.#plan()
    void this.#stayConnected()
    return done
  }

  async send<Reply>(command: Command<Reply>, mayRepeat = true): Promise<Reply> {
    if (this.#planned) await this.#planned.done
    if (this.#client.status !== 'ready') throw this.#outage ?? this.#createOutageError()

    const replyCount = this.#replyCount
    const reply = waitForReply(command(this.#client), maxReplyTime)
    this.#inFlight.add(reply)
    try {
      const value = await reply
      this.#replyCount++
      return value
    } catch (caught) {
      const error = caught as Error
      // A replica changes nothing when it refuses a write, so the command is safe to repeat on the new primary.
      if (mayRepeat && isReplicaError(error) && this.#renew()) return this.send(command, false)
      if (error instanceof ReplyTimeoutError) this.#handleTimeout(error, replyCount)

      const isLost = error.message === 'Connection is closed.'
      throw createRedisError(this.#server, (isLost && this.#cause) || error)
    } finally {
      this.#inFlight.delete(reply)
    }
  }

  async close(): Promise<void> {
    this.#closing.abort()
    await Promise.allSettled(this.#inFlight)
    this.#disconnect()
  }

  async #stayConnected(): Promise<void> {
    const { signal } = this.#closing

    for (let failures = 0; !signal.aborted; ) {
      const ended = new Promise((resolve) => this.#client.once('end', resolve))
      const stalls = countStalls()
      const isConnected = await this.#connect()
      failures = isConnected ? 0 : failures + 1

      // The driver has its own timers for Sentinels and for a cluster's slots, so a blocked event loop can fail the
      // attempt.
      const deservesRetry = failures === 1 && countStalls() !== stalls
      if (!deservesRetry && !signal.aborted) this.#report(isConnected)
      await ended
      if (this.#planned || signal.aborted) continue

      if (isConnected) this.#report(false)
      await sleep(Math.min(50 + failures * 50, 500) + Math.random() * 50, undefined, { signal }).catch(() => {})
    }
    this.#planned?.finish()
  }

  async #connect(): Promise<boolean> {
    this.#cause = undefined
    try {
      await waitForReply(this.#client.connect(), maxConnectTime)
      this.#cause = undefined
      return true
    } catch (error) {
      this.#noteCause(error as Error)
      this.#disconnect()
      if (this.#planned) this.#noteCause(await this.#findTlsError())
      return false
    }
  }

  #report(isConnected: boolean): void {
    this.#planned?.finish()
    this.#planned = undefined
    this.#outage = isConnected ? undefined : this.#createOutageError()
    if (this.#outage) this.#events.down(this.#outage)
    else this.#events.up()
  }

  #plan(): Promise<void> {
    let finish = (): void => {}
    const done = new Promise<void>((resolve) => {
      finish = resolve
    })
    this.#planned = { done, finish }
    return done
  }

  /**
   * Reconnects, and returns whether it does. After a failover the old primary is a replica, and only a new connection
   * reaches the new primary.
   */
  #renew(): boolean {
    if (this.#closing.signal.aborted) return false
    if (this.#planned) return true
    if (this.#client.status !== 'ready' || performance.now() < this.#nextRenewalTime) return false

    void this.#plan().then(() => {
      this.#nextRenewalTime = performance.now() + minRenewalInterval
    })
    this.#disconnect()
    return true
  }

  /** Closes the connection to a server that has answered nothing for a whole timeout, so that later commands fail fast. */
  #handleTimeout(error: Error, replyCountAtStart: number): void {
    if (this.#checkNodes) this.#checkNodes()
    else if (this.#replyCount === replyCountAtStart && this.#client.status === 'ready') {
      this.#cause = error
      this.#disconnect()
    }
  }

  #disconnect(): void {
    if (this.#client.status !== 'end') this.#client.disconnect()
  }

  /** Keeps the first error of an attempt, which causes the later errors, unless a later error names a set-up mistake. */
  #noteCause(error: Error | undefined): void {
    if (!this.#cause || (error && findFix(error) && !findFix(this.#cause))) this.#cause = error
  }

  #createOutageError(): Error {
    return createRedisError(this.#server, this.#cause ?? new Error('there is no connection'))
  }
}
