import type { RedisConnection } from './redis-connection.ts'
import { createRedisError } from './redis-errors.ts'
import type { RedisServer } from './redis-server.ts'
import { isSetupError, type StoreEvents } from './store.ts'

/** Looks for settings of a newly connected server that would fail calls or lose data, and reports them. */
export async function checkServer(
  server: RedisServer,
  redis: RedisConnection,
  probe: () => Promise<unknown>,
  events: StoreEvents,
): Promise<void> {
  const [reports, probeError] = await Promise.all([
    readInfo(redis),
    probe().then(
      () => undefined,
      (error: Error) => error,
    ),
  ])

  if (reports.some((report) => report.redis_mode === 'sentinel' || report.server_mode === 'sentinel'))
    return events.down(createRedisError(server, new Error('it is a Sentinel, which stores nothing.')))
  if (probeError && isSetupError(probeError)) return events.down(probeError)
  if (probeError) events.warn?.(`A test write failed, so calls that need the store will fail. ${probeError.message}`)

  // Every key that Kingpost writes has an expiry, so the `volatile` policies evict as much as the `allkeys` policies.
  for (const { maxmemory, maxmemory_policy: policy } of reports) {
    if (!policy || policy === 'noeviction' || maxmemory === '0') continue
    events.warn?.(
      `Redis at ${server.label} has the maxmemory-policy ${policy}. When it is full, it drops sessions, rate limits ` +
        'and idempotency keys, and a retried mutation can run twice. Set maxmemory-policy to noeviction.',
    )
  }
}

/** Returns the fields of `INFO` for each primary that permits it. Hosting providers usually disable `CONFIG GET`. */
async function readInfo(redis: RedisConnection): Promise<Record<string, string | undefined>[]> {
  const texts = await redis
    .send((client) => {
      const primaries = client.isCluster ? client.nodes('master') : [client]
      return Promise.all(primaries.map((primary) => primary.info('default').catch(() => '')))
    })
    .catch(() => [])

  return texts.map((text) => Object.fromEntries(text.split('\r\n').map((line) => line.split(':', 2))))
}
