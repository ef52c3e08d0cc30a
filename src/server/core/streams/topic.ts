import { share } from '../../../contract/shared-state.ts'
import { isWorkerd } from '../../../contract/workerd.ts'
import type { TopicLimits } from '../../store/topic-log.ts'
import { Call } from '../call/call.ts'
import type { Context, User } from '../call/context.ts'
import { fail } from '../call/failure.ts'
import { aPositiveInteger, checkOptions, withDefaults } from '../options/option-rules.ts'
import { findBroker, listReceivingApps } from './brokers.ts'
import { type Subscription, subscribe } from './subscription.ts'
import { topicApps } from './topic-apps.ts'
import { reportBrokerError, serializeValue } from './topic-values.ts'

/**
 * A named publish/subscribe channel, created by `topic`. A subscriber receives each event once and in order, even
 * across reconnections, or else fails with `GAP`.
 *
 * Publishers never wait for subscribers. A subscriber has no queue, only a position in the topic's backlog. It gets
 * `GAP` when that position is no longer stored, or when the topic has started again: it expired, or its process or
 * Redis restarted without data.
 *
 * | With Redis | What happens |
 * |---|---|
 * | Redis is stopped, or is silent for 1 second | `publish` rejects, with `UNAVAILABLE` in a call, although the event may have been stored. New subscriptions, and those that read older events, fail with `UNAVAILABLE`. Waiting subscriptions stay open. |
 * | Redis comes back with its data | Subscribers receive what they missed. |
 * | Redis comes back empty, or a failover loses an event that a subscribed process has seen | Subscribers fail with `GAP`. |
 * | A channel message is lost | The event is fetched on reconnecting, with the next message, or within 5 seconds. |
 *
 * A process uses up to two Redis connections for all its topics, and closes them when they are idle. In a cluster, it
 * uses one connection for each primary, and one to subscribe.
 */
export interface Topic<Value> {
  /**
   * Publishes an event, and resolves once the event is stored. The call's response waits for that, even if the function
   * does not.
   */
  publish(ctx: Context, value: Value, options?: PublishOptions): Promise<void>
  /**
   * Publishes an event from outside a call, such as from a timer, a job or another program. A script that only
   * publishes exits by itself, a second after its last event.
   *
   * The event reaches every app that is running in the process. If none is running, it goes to the store of the app
   * that was defined last. So a script without `REDIS_URL` must import the app's entry file.
   */
  publish(value: Value, options?: PublishOptions): Promise<void>
  /**
   * Subscribes to future events that are addressed to everyone or to `ctx.user`. All subscribers share the same values,
   * so the values are frozen. Do not change a `Date`, `Map` or `Set` in them either. If streams yield an event
   * unchanged, a process encodes it only once for each type.
   *
   * Event ids are not signed, so a caller can ask for events in the backlog from before it subscribed. Those events
   * pass through the function's current guards and filters.
   */
  subscribe(ctx: Context): Subscription<Value>
}

/** The options of `publish`. */
export interface PublishOptions {
  /**
   * The id of the only user who receives the event. Ids are compared as text. `{ to: undefined }` throws, so that a
   * private event cannot reach everyone by mistake. Default: everyone receives the event.
   */
  to?: User['id']
}

/** The options of `topic`. */
export interface TopicOptions {
  /**
   * The number of events that a subscriber can miss or fall behind by, and still receive. Events for other users count
   * too, unless the subscriber is connected and waiting. Default: 10,000.
   *
   * A process holds at most 2^24 characters of a topic's events in memory. With Redis, older events are read from
   * there.
   */
  backlog?: number
  /**
   * Milliseconds for which events are stored after the last publisher or subscriber has gone. The minimum is 1,000.
   * Default: 10 minutes.
   */
  ttl?: number
}

const rules = {
  backlog: aPositiveInteger,
  ttl: [
    'milliseconds from 1000 to 2147483647',
    (value) => Number.isInteger(value) && (value as number) >= 1000 && (value as number) < 2 ** 31,
  ],
} satisfies Parameters<typeof checkOptions>[1]

/** A copy of Kingpost that serves an app. Only that copy can read the app's calls, and it has the app's subscribers. */
interface TopicHost {
  topic: typeof topic
  isContext(value: unknown): boolean
}

const ownHost: TopicHost = { topic, isContext: (value) => value instanceof Call }
const hosts = share('topic hosts', () => new Set<TopicHost>())

/** Makes the topics of other copies of Kingpost, such as one inside a library, work through this copy. */
export function hostTopics(): void {
  hosts.add(ownHost)
}

/** Returns the copy that made the context. For any other value, it returns a copy that serves an app, if there is one. */
function findHost(context: unknown): TopicHost {
  for (const host of hosts) if (host.isContext(context)) return host
  return hosts.has(ownHost) ? ownHost : ([...hosts].at(-1) ?? ownHost)
}

/**
 * Defines a topic, which carries events to every stream that subscribes to it. The name has 1 to 1,000 characters. Two
 * topics with the same name are the same topic, so give them the same options.
 *
 * | The app has | Its topics are stored in | Key prefix |
 * |---|---|---|
 * | `REDIS_URL` | That Redis, whatever the app's `store` is | `kingpost` |
 * | `store: redisStore(…)`, and no `REDIS_URL` | The store's Redis | The store's `prefix` |
 * | Neither | The memory of the process | |
 *
 * Events are plain data. They may hold a `Date`, `bigint`, `Map` or `Set`, but no function or instance of your own
 * class. `Value` is checked when a stream sends an event, and not when you publish it.
 *
 * During a deployment, a stream can receive an event from another version of the app. If that event does not match the
 * stream's type, or makes the function throw a `TypeError` or `RangeError`, the stream fails with `GAP`. The error is
 * still logged, because it may be a bug. If the stream has read only its own app's events, the failure is `INTERNAL`.
 *
 * @example
 * ```ts
 * import { type Context, query, topic } from 'kingpost'
 *
 * const messages = topic<string>('messages')
 *
 * export const send = (ctx: Context, text: string) => messages.publish(ctx, text)
 * export const watch = query((ctx: Context) => messages.subscribe(ctx))
 * ```
 */
export function topic<Value>(name: string, options: TopicOptions = {}): Topic<Value> {
  if (typeof name !== 'string' || name === '' || name.length > 1000)
    throw new TypeError('topic() needs a name of 1 to 1000 characters.')
  checkOptions(options, rules, `The topic ${name}`)
  const { backlog, ttl } = withDefaults<TopicLimits>({ backlog: 10_000, ttl: 600_000 }, options)
  // Resuming reads the caller's last event again, so the backlog stores one more event than the caller may miss.
  const limits = { backlog: backlog + 1, ttl }
  if (isWorkerd) return createRefusingTopic(name)
  topicApps.probe ??= async (app) => findBroker(app).probe()

  async function publish(call: Call | undefined, value: unknown, publishOptions: PublishOptions = {}): Promise<void> {
    // If the user's id is undefined by mistake, a private event must not be sent to everyone.
    if ('to' in publishOptions && typeof publishOptions.to !== 'string' && typeof publishOptions.to !== 'number') {
      throw new TypeError(
        `An event of the topic ${name} is addressed to ${publishOptions.to}. Give a user's id, or leave "to" out.`,
      )
    }

    const text = serializeValue(value, name)
    const to = publishOptions.to?.toString()
    const apps = call ? [call.exchange.environment.store.topicApp] : listReceivingApps()
    const publishing = apps.map((app) => findBroker(app).publish(name, limits, { to, text, origin: app }))
    await Promise.all(publishing).catch((error) => Promise.reject(call ? reportBrokerError(error, call) : error))
  }

  return {
    publish(first: unknown, second?: unknown, third?: PublishOptions) {
      const host = findHost(first)
      if (host !== ownHost) return host.topic(name, options).publish(first as Context, second, third)
      if (!(first instanceof Call)) return publish(undefined, first, second as PublishOptions)
      return first.waitBeforeReply(publish(first, second, third)).then()
    },

    subscribe(ctx) {
      const host = findHost(ctx)
      if (host !== ownHost) return host.topic<Value>(name, options).subscribe(ctx)
      if (!(ctx instanceof Call))
        throw new TypeError(`subscribe() needs the Context of a call, so that it knows when to stop.`)
      return subscribe(() => findBroker(ctx.exchange.environment.store.topicApp).follow(name, limits), name, ctx)
    },
  }
}

/** A request on Workers cannot wake another, nor share a connection to Redis, so subscribers would silently lose events. */
function createRefusingTopic<Value>(name: string): Topic<Value> {
  function refuse(context: unknown): never {
    const message = `Topics are not supported on Cloudflare Workers, where requests cannot share events. Replace the topic ${name} with a Durable Object.`
    if (context instanceof Call) context.endpoint.settings.logger.error({}, message)
    throw fail('INTERNAL', { message })
  }
  // The failure is thrown at once, so that it also reaches a function that does not await `publish`.
  return { publish: refuse, subscribe: refuse }
}
