import { randomInt } from 'node:crypto'
import { expect } from 'vitest'
import { redis6, valkey } from '../../../scripts/conda-programs.js'
import { eventually, times } from '../../state/support.ts'
import { freePort, startRedis } from '../../support/redis.ts'

export const programs = { 'Redis 6.2': redis6, 'the Redis on the PATH': 'redis-server', Valkey: valkey }

export const listHosts = (servers, host = '127.0.0.1') => servers.map(({ port }) => `${host}:${port}`).join(',')

/** A node also listens 10,000 above its port. Both ports are below the range that the system gives out for port 0. */
async function findNodePort() {
  const port = randomInt(12_000, 22_000)
  return Promise.all([freePort(port), freePort(port + 10_000)]).then(() => port, findNodePort)
}

/** Starts a cluster of three primaries. With `hasReplica`, a fourth node is a replica of the first. */
export async function startCluster({ hasReplica = false, ...options } = {}) {
  const config = [
    'cluster-enabled yes',
    'cluster-node-timeout 2000',
    'repl-diskless-sync-delay 0',
    ...(options.tls ? ['tls-cluster yes'] : []),
  ]
  const nodes = await times(hasReplica ? 4 : 3, async () => {
    const node = await startRedis({ ...options, config, port: await findNodePort() })
    return Object.assign(node, { id: await node.ask('cluster', 'myid') })
  })

  for (const [index, node] of nodes.entries()) {
    const slots = Array.from({ length: 16384 }, (_, slot) => slot).filter((slot) => Math.floor(slot / 5462) === index)
    await node.ask('cluster', 'set-config-epoch', index + 1)
    if (slots.length > 0) await node.ask('cluster', 'addslots', ...slots)
  }
  for (const [index, node] of nodes.entries())
    for (const other of nodes.slice(0, index)) await node.ask('cluster', 'meet', '127.0.0.1', other.port)

  if (hasReplica) {
    await eventually(() => nodes[3].ask('cluster', 'replicate', nodes[0].id))
    await waitForReplica(nodes[3])
    for (const node of nodes)
      await eventually(async () => expect(await node.ask('cluster', 'nodes')).toContain('slave'))
  }
  for (const node of nodes)
    await eventually(async () => expect(await node.ask('cluster', 'info')).toContain('cluster_state:ok'))
  return nodes
}

/** Starts a primary, a replica, and Sentinels that know the primary as `main`. */
export async function startSentinels({ count = 3, sentinelPassword, ...options } = {}) {
  const { password, tls } = options
  const shared = tls ? ['tls-replication yes'] : []
  const config = [...shared, 'repl-diskless-sync-delay 0', ...(password ? [`masterauth ${password}`] : [])]
  const primary = await startRedis({ ...options, config })
  const replica = await startRedis({ ...options, config: [...config, `replicaof 127.0.0.1 ${primary.port}`] })
  await waitForReplica(replica)

  const watching = [
    ...shared,
    `sentinel monitor main 127.0.0.1 ${primary.port} ${Math.ceil(count / 2)}`,
    'sentinel down-after-milliseconds main 1500',
    'sentinel failover-timeout main 3000',
    ...(password ? [`sentinel auth-pass main ${password}`] : []),
  ]
  const sentinels = await times(count, () =>
    startRedis({ ...options, password: sentinelPassword, config: watching, isSentinel: true }),
  )
  for (const sentinel of sentinels) {
    await eventually(async () => {
      expect(await sentinel.ask('info', 'sentinel')).toContain(`slaves=1,sentinels=${count}`)
      expect(String(await sentinel.ask('sentinel', 'replicas', 'main'))).toContain('master-link-status,ok')
    })
  }
  return { primary, replica, sentinels }
}

function waitForReplica(replica) {
  return eventually(async () => expect(await replica.ask('info', 'replication')).toContain('master_link_status:up'))
}

/** Waits until the replica has every write that the primary has accepted so far. */
export async function waitForCopy(primary, replica) {
  const readOffset = async (server) => Number(/master_repl_offset:(\d+)/.exec(await server.ask('info'))[1])
  const offset = await readOffset(primary)
  await eventually(async () => expect(await readOffset(replica)).toBeGreaterThanOrEqual(offset))
}
