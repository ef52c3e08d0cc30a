import { randomBytes } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Broker, type TopicLimits, TopicLog } from './topic-log.ts'

interface MemoryTopic {
  log: TopicLog
  readers: number
  /** Deletes the topic when it is unused, because an app can create any number of topic names. */
  expiry: NodeJS.Timeout
}

export function createMemoryBroker(): Broker {
  const entries = new Map<string, MemoryTopic>()

  function getOrCreateEntry(name: string, { ttl }: TopicLimits): MemoryTopic {
    let entry = entries.get(name)
    if (!entry) {
      const expire = (): unknown => entries.get(name)?.readers === 0 && entries.delete(name)
      entry = { log: new TopicLog(randomBytes(6).toString('hex')), readers: 0, expiry: setTimeout(expire, ttl).unref() }
      entries.set(name, entry)
    }
    return entry
  }

  return {
    id: 'memory',
    probe: async () => {},

    async publish(name, limits, { to, text, origin }) {
      const { log, expiry } = getOrCreateEntry(name, limits)
      expiry.refresh()
      log.add({ number: log.head + 1, to, text, origin }, limits.backlog)

      // Publishing yields to the event loop now and then. Otherwise no socket could drain during a loop of publishes,
      // and every reader would fall behind.
      if (log.head % Math.min(16, Math.ceil(limits.backlog / 2)) === 0) await nextTurn()
    },

    follow(name, limits) {
      const entry = getOrCreateEntry(name, limits)
      entry.readers++

      return {
        log: entry.log,
        sync: () => undefined,
        readFrom: async () => [],

        release() {
          if (--entry.readers === 0) entry.expiry.refresh()
        },
      }
    },
  }
}
