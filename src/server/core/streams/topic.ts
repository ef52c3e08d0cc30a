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

/** A named publish/subscribe channel. Its events reach every process that uses the same Redis server. */
export interface Topic<Value> {
  publish(ctx: Context, value: Value, options?: PublishOptions): Promise<void>
  /** Publishes an event from outside a call, such as from a timer, a job or another program. */
  publish(value: Value, options?: PublishOptions): Promise<void>
  /**
   * Subscribes to future events that are addressed to everyone or to `ctx.user`. All subscribers share the same values,
   * so the values are frozen.
   */
  subscribe(ctx: Context): Subscription<Value>
}

export interface PublishOptions {
  /** The id of the only user who receives the event. Default: everyone receives it. */
  to?: User['id']
}

export interface TopicOptions {
  /** The number of events that a subscriber can miss or fall behind by, and still receive. Default: 10,000. */
  backlog?: number
  /** Milliseconds for which events are stored after the last publisher or subscriber has gone. Default: 10 minutes. */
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
 * Defines a topic. Events are stored in the Redis that `REDIS_URL` names, or else in the app's Redis store, or else in
 * memory. Two topics with the same name are the same topic.
 *
 * @example const changed = topic<Todo>('todos')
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
