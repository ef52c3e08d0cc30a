// `npm test` runs the same tests on the Redis that is on the PATH.
import { randomUUID } from 'node:crypto'
import { redisStore } from 'kingpost/store'
import { describe } from 'vitest'
import { testRedisConditions } from '../../state/redis-conditions.ts'
import { testStoreContract } from '../../state/store-contract.ts'
import { startRedis } from '../../support/redis.ts'
import { programs } from './support.ts'

describe.each(['Redis 6.2', 'Valkey'])('%s', async (name) => {
  const { url } = await startRedis({ program: programs[name] })

  testStoreContract(
    (prefix = randomUUID()) =>
      () =>
        redisStore(url, { prefix }),
  )
  testRedisConditions(programs[name])
})
