// What the watcher of `kingpost dev` and the process of one version of the app tell each other.
import type { Listening } from '../../adapters/listen.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { PreparedApp } from '../load/cache.ts'
import type { InspectOptions } from './inspector.ts'
import type { OutputFile } from './outputs.ts'

export interface StartOptions {
  entry: string
  prepared: PreparedApp
  outputs: OutputFile[]
  inspect: InspectOptions | undefined
  /** Proves to the app that a request comes from the watcher. */
  token: string
  /** Advice to print below the address. */
  hint: string | undefined
  /** True if no earlier version has listened. */
  isFirst: boolean
}

/** The private server of a version that has started. */
export interface AppServer {
  port: number
  /** The value of `PORT` in the app's process, which the app's own code may have set. */
  portVariable: string | undefined
  hosts: Settings['hosts']
}

export type WatcherMessage =
  | { kind: 'preload'; urls: string[] }
  | { kind: 'start'; options: StartOptions }
  /** The answer to `bound`: the public address, or why it cannot be used. */
  | { kind: 'address'; result: Listening | string }
  /** A newer version does not compile. */
  | { kind: 'show-error'; error: string }
  | { kind: 'stop' }

export type AppMessage =
  /** The answer to `start`, if the preloaded packages have changed. None of the app's code has run. */
  | { kind: 'outdated' }
  | { kind: 'bound'; server: AppServer }
  | { kind: 'listening'; sources: string[] }
  | { kind: 'cannot-listen' }
  | { kind: 'failed'; error: string }
  /** The answer to `stop`. The process is killed if it still runs after `timeLimit` milliseconds. */
  | { kind: 'stopping'; timeLimit: number }

/** The request header in which the watcher sends the token, the client's address, and whether the client used TLS. */
export const clientHeader = 'kingpost-dev-client'

export const privateHost = '127.0.0.1'
