// Creates Kingpost's own ioredis clients. Each is a copy of a template, which has the address and the credentials. The
// template is the user's own client, or is made from a URL, and Kingpost never connects it.

import { isIP } from 'node:net'
import { type ConnectionOptions, checkServerIdentity } from 'node:tls'
import { loadIoredis } from './driver.ts'
import type { ClusterClient, DriverClient, NodeClient } from './redis-driver.ts'
import { clusterScripts, singleScripts } from './redis-scripts.ts'
import type { RedisServer } from './redis-server.ts'
import { clusterTopicScripts, singleTopicScripts } from './redis-topic-scripts.ts'
import type { HostAndPort, RedisAddress } from './redis-url.ts'

/** The settings of every connection. `redis-connection.ts` does the timing and the reconnecting itself. */
const nodeSettings = {
  lazyConnect: true,
  // A command that was reported as failed must not be sent later, because its caller has already handled the failure.
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  retryStrategy: null,
  reconnectOnError: null,
  // The driver's timers fire by mistake after a function has blocked the event loop.
  connectTimeout: 0,
  commandTimeout: undefined,
  socketTimeout: undefined,
  disconnectTimeout: 100,
  maxLoadingRetryTime: 250,
  // Maintenance notifications would hold commands back, and nothing else here needs protocol 3.
  protocol: 2,
  maintNotifications: 'disabled',
  // A user's own client may have other values for these.
  replyMapping: 'legacy',
  stringNumbers: false,
  keyPrefix: '',
  enableAutoPipelining: false,
  himportFieldsets: undefined,
  monitor: false,
}

const sentinelSettings = {
  role: 'master',
  // After a planned failover, the old primary accepts writes for several seconds, and then discards them.
  failoverDetector: true,
  sentinelRetryStrategy: null,
  sentinelReconnectStrategy: () => 5000,
  sentinelCommandTimeout: 1000,
}

const clusterSettings = {
  lazyConnect: true,
  // Without the queue, the driver refuses commands while it opens the connection to a node.
  enableOfflineQueue: true,
  enableReadyCheck: false,
  clusterRetryStrategy: null,
  clusterNodeRetryStrategy: null,
  // The driver would otherwise send a command again when its connection closes, although the command may have run.
  retryDelayOnFailover: 0,
  retryDelayOnClusterDown: 0,
  retryDelayOnMoved: 0,
  maxRedirections: 16,
  // A replica may be behind, and would show a session that has ended.
  scaleReads: 'master',
  subscriberNodeRole: 'master',
  shardedSubscribers: false,
  keyPrefix: '',
  enableAutoPipelining: false,
  himportFieldsets: undefined,
}

/**
 * The nodes or Sentinels that a server's clients have last seen. Later connections also try these, because the hosts that
 * the user listed may be gone.
 */
const seenHosts = new WeakMap<RedisServer, Partial<HostAndPort>[]>()

/** Creates a client that is not connected yet, and that has Kingpost's settings and scripts. */
export async function createClient(server: RedisServer): Promise<DriverClient> {
  const { source } = server
  const template = 'client' in source ? source.client : await createTemplate(source.address, source.tls)
  return template.isCluster ? copyCluster(template, server) : copyNodeClient(template, server)
}

function copyNodeClient(template: NodeClient, server: RedisServer): NodeClient {
  const scripts = defineScripts({ ...singleScripts, ...singleTopicScripts }, 2)
  const sentinels = seenHosts.get(server) ?? template.options.sentinels
  const client = template.duplicate({ ...nodeSettings, ...sentinelSettings, sentinels, scripts })

  return client.on('ready', () => {
    // The driver only adds to this list, so it still has the user's own Sentinels.
    const seen = client.connector?.sentinelIterator?.sentinels
    if (seen) seenHosts.set(server, [...seen])
  })
}

function copyCluster(template: ClusterClient, server: RedisServer): ClusterClient {
  const listStartupNodes = (): ClusterClient['startupNodes'] => [
    ...template.startupNodes,
    ...(seenHosts.get(server) ?? []),
  ]
  const client = template.duplicate(listStartupNodes(), {
    ...clusterSettings,
    redisOptions: { ...template.options.redisOptions, ...nodeSettings },
    scripts: defineScripts({ ...clusterScripts, ...clusterTopicScripts }, 1),
  })

  return client.on('refresh', () => {
    const seen = client.nodes('all').map(({ options: { host, port } }) => ({ host, port }))
    if (seen.length > 0) seenHosts.set(server, seen)
    client.startupNodes = listStartupNodes()
  })
}

function defineScripts(sources: Record<string, string>, numberOfKeys: number): object {
  return Object.fromEntries(Object.entries(sources).map(([name, lua]) => [name, { lua, numberOfKeys }]))
}

async function createTemplate(address: RedisAddress, ownTls: ConnectionOptions | undefined): Promise<DriverClient> {
  const { Cluster, Redis } = await loadIoredis()
  const { mode, hosts, name, db, family, username, password, sentinelUsername, sentinelPassword } = address
  const tls = address.usesTls || ownTls ? { ...createTlsDefaults(address), ...ownTls } : undefined
  const options = { lazyConnect: true, db, family, username, password, tls }

  if (mode === 'single') return new Redis({ ...options, ...hosts[0] }) as unknown as DriverClient
  if (mode === 'sentinel') {
    const sentinels = { sentinels: hosts, name, sentinelUsername, sentinelPassword, sentinelTLS: tls }
    return new Redis({ ...options, ...sentinels, enableTLSForSentinelMode: Boolean(tls) }) as unknown as DriverClient
  }

  return new Cluster(hosts, {
    lazyConnect: true,
    redisOptions: options,
    // The driver would replace each host name with an IP address, which the node's certificate does not list.
    dnsLookup: (host, callback) => callback(null, host),
  }) as unknown as DriverClient
}

function createTlsDefaults({ mode, hosts }: RedisAddress): ConnectionOptions {
  const [{ host }] = hosts
  // Hosting providers route by the TLS server name (SNI), which must not be an IP address (RFC 6066, section 3).
  if (mode !== 'sentinel' && hosts.length === 1) return isIP(host) ? {} : { servername: host }

  return {
    // Nodes and Sentinels usually announce each other by IP address, while their certificates list the names in the URL.
    checkServerIdentity(announced, certificate) {
      const isListed = hosts.some((each) => !checkServerIdentity(each.host, certificate))
      return isListed ? undefined : checkServerIdentity(announced, certificate)
    },
  }
}
