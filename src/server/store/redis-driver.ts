// The parts of ioredis that Kingpost uses. They are declared here so that Kingpost's types do not depend on ioredis.

import type { EventEmitter } from 'node:events'
import type { ConnectionOptions } from 'node:tls'
import type { TopicSource } from './redis-mirror.ts'
import type { ScriptName } from './redis-scripts.ts'
import type { HostAndPort } from './redis-url.ts'

/** A `Redis` or a `Cluster` of the ioredis package. */
export interface RedisClient {
  readonly isCluster: boolean
  duplicate(): unknown
}

export type ScriptValue = string | number

export type RedisCommands = Record<ScriptName, <Reply = number>(...values: ScriptValue[]) => Promise<Reply>> & {
  get(key: string): Promise<string | null>
  info(section: string): Promise<string>
  ping(): Promise<unknown>
  subscribe(channel: string): Promise<unknown>
  unsubscribe(channel: string): Promise<unknown>
  topicAdd(...values: ScriptValue[]): Promise<unknown>
  topicProbe(...values: ScriptValue[]): Promise<unknown>
  topicHead(...values: ScriptValue[]): ReturnType<TopicSource['head']>
  topicRead(...values: ScriptValue[]): ReturnType<TopicSource['read']>
}

export interface DriverOptions extends Partial<HostAndPort> {
  path?: string
  db?: number
  keyPrefix?: string
  password?: string
  tls?: ConnectionOptions
  name?: string
  sentinels?: Partial<HostAndPort>[]
  sentinelPassword?: string
  sentinelTLS?: ConnectionOptions
  /** A cluster's options for the connection to each node. */
  redisOptions?: DriverOptions
}

interface DriverBase extends EventEmitter, RedisCommands {
  readonly status: string
  readonly options: DriverOptions
  connect(): Promise<void>
  disconnect(): void
}

export interface NodeClient extends DriverBase {
  readonly isCluster: false
  /** The driver has no public way to list the Sentinels that it has discovered. */
  readonly connector?: { sentinelIterator?: { sentinels?: Partial<HostAndPort>[] } }
  duplicate(overrides: object): NodeClient
}

export interface ClusterClient extends DriverBase {
  readonly isCluster: true
  /** For each hash slot, the addresses of its nodes. The primary comes first. */
  readonly slots: (string[] | undefined)[]
  startupNodes: (string | number | Partial<HostAndPort>)[]
  nodes(role: 'all' | 'master'): NodeClient[]
  refreshSlotsCache(): void
  duplicate(startupNodes: ClusterClient['startupNodes'], overrides: object): ClusterClient
}

export type DriverClient = NodeClient | ClusterClient
