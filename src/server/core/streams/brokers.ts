// Chooses the broker that carries an app's topics.

import { createMemoryBroker } from '../../store/memory-broker.ts'
import { createRedisBroker, defaultPrefix } from '../../store/redis-broker.ts'
import { describeUrl } from '../../store/redis-server.ts'
import { getRedisFeatures } from '../../store/store.ts'
import type { Broker } from '../../store/topic-log.ts'
import { readRedisUrl } from '../app/app-store.ts'
import { type TopicApp, topicApps } from './topic-apps.ts'

/** The brokers that all apps of the process share, by `REDIS_URL`. The empty URL has the memory broker. */
const sharedBrokers = new Map<string, Broker>()

/** Returns the broker of `REDIS_URL`, or else of the app's Redis store, or else the memory broker. */
export function findBroker({ store }: TopicApp): Broker {
  const url = readRedisUrl() ?? ''
  const redis = getRedisFeatures(store)
  if (redis && !url) return redis.broker
  // The store may have TLS options, without which the server cannot be reached.
  if (redis?.url === url) return redis.brokerWithDefaultPrefix

  if (!sharedBrokers.has(url))
    sharedBrokers.set(url, url ? createRedisBroker(describeUrl(url), defaultPrefix) : createMemoryBroker())
  return sharedBrokers.get(url) as Broker
}

/** Lists the apps that receive an event from outside any call. Of the apps that share their topics, one is listed. */
export function listReceivingApps(): TopicApp[] {
  const { running, defined } = topicApps
  if (running.size === 0) return [defined]
  return [...new Map([...running].map((app) => [findBroker(app).id, app])).values()]
}
