import { runCleanUps } from '../call/clean-up.ts'
import { createImmediateQueue } from '../call/immediate-queue.ts'
import type { Settings } from '../options/settings.ts'
import type { Lifecycle } from '../plugin-api/lifecycle.ts'
import { createOpenStreams, type OpenStreams } from '../streams/open-streams.ts'
import { type AppStore, createAppStore } from './app-store.ts'
import { type CacheTags, createCacheTags } from './cache-tags.ts'
import { createDependencies, type Dependencies, type Override } from './dependencies.ts'
import { createSigner, digest, readSecret, type Signer } from './secrets.ts'

/** The state of a running app, which all its calls share. */
export interface Environment {
  settings: Settings
  store: AppStore
  cache: CacheTags
  dependencies: Dependencies
  streams: OpenStreams
  /** The lifecycle of the plugins. It is set later, because the plugins need to know the app's routes. */
  plugins: Lifecycle | undefined
  /** Returns the signer. Throws if no secret is configured. */
  getSigner(): Signer
  /** Returns the signer, or undefined if no secret is configured. */
  findSigner(): Signer | undefined
  /**
   * Hashes values for use in a store key. The hash is keyed with the app's secret, if it has one, so that a reader of
   * the store cannot test guesses at the values.
   */
  hashForStore(...values: unknown[]): string
  /** Runs a task after the current turn of the event loop, like `setImmediate`. */
  runOnNextTurn(task: () => void): void
  /** The number of asynchronous calls that have started and have no outcome yet. */
  callsInFlight: number
  /** True from the start of a shutdown. The health check then fails, but requests are still served. */
  isDraining: boolean
  /** True once the drain delay is over. New streams and WebSockets are then refused. */
  isClosing: boolean
  /**
   * Starts the plugins. It first checks for a missing secret or store driver, which would otherwise fail the first
   * call.
   */
  open(): Promise<void>
  close(): Promise<void>
}

export function createEnvironment(
  settings: Settings,
  overrides: Override[],
  devSecret: (() => string) | undefined,
): Environment {
  const store = createAppStore(settings.store, settings.logger)
  const dependencies = createDependencies(overrides)
  let signer: Signer | undefined
  let canSign: boolean | undefined

  const environment: Environment = {
    settings,
    store,
    cache: createCacheTags(store),
    dependencies,
    streams: createOpenStreams(settings),
    plugins: undefined,
    runOnNextTurn: createImmediateQueue(),
    callsInFlight: 0,
    isDraining: false,
    isClosing: false,

    getSigner() {
      signer ??= createSigner(devSecret, settings.logger)
      return signer
    },

    findSigner() {
      canSign ??= devSecret !== undefined || readSecret() !== undefined
      return canSign ? environment.getSigner() : signer
    },

    hashForStore(...values) {
      return environment.findSigner()?.sign('store key', JSON.stringify(values)) ?? digest(...values)
    },

    async open() {
      if (settings.declaresSessions || settings.actions) environment.getSigner()
      await store.start()

      await environment.plugins?.start().catch(async (error) => {
        await environment.close()
        throw error
      })
    },

    async close() {
      await runCleanUps(dependencies.cleanUps, settings.logger, 'on shutdown')
      await runCleanUps([store.close], settings.logger, 'on shutdown')
    },
  }
  return environment
}
