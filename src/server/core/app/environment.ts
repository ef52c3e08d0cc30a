import { createDeadline, runCleanUps } from '../call/clean-up.ts'
import { createErrorReporter, type ErrorReporter } from '../call/error-reporter.ts'
import { createImmediateQueue, type QueuedTask } from '../call/immediate-queue.ts'
import type { Settings } from '../options/settings.ts'
import { createOpenStreams, type OpenStreams } from '../streams/open-streams.ts'
import { type AppStore, createAppStore, readRedisUrl } from './app-store.ts'
import { type BackgroundWork, createBackgroundWork } from './background.ts'
import { type CacheTags, createCacheTags } from './cache-tags.ts'
import { createDependencies, type Dependencies, type Override } from './dependencies.ts'
import type { Lifecycle } from './lifecycle.ts'
import { createSigner, digest, readSecret, type Signer } from './secrets.ts'
import { createServerlessWarning, detectServerlessHost, type ServerlessWarning } from './serverless.ts'

/** The state of a running app, which all its calls share. */
export interface Environment {
  settings: Settings
  store: AppStore
  cache: CacheTags
  dependencies: Dependencies
  streams: OpenStreams
  background: BackgroundWork
  errors: ErrorReporter
  serverless: ServerlessWarning
  /** It is set later, because the plugins need to know the app's routes. */
  lifecycle: Lifecycle | undefined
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
  runOnNextTurn(run: () => void): QueuedTask
  /** The number of asynchronous calls that have started and have no outcome yet. */
  callsInFlight: number
  /** True from the start of a shutdown. The health check then fails, but requests are still served. */
  isDraining: boolean
  /** True once the drain delay is over. New streams and WebSockets are then refused. */
  isClosing: boolean
  /**
   * Starts the plugins, and runs `onStart`. It first checks for a missing secret or store driver, which would otherwise
   * fail the first call.
   */
  open(): Promise<void>
  close(): Promise<void>
}

export function createEnvironment(
  settings: Settings,
  overrides: Override[],
  devSecret: (() => string) | undefined,
): Environment {
  const errors = createErrorReporter(() => environment)
  const background = createBackgroundWork()
  const serverless = createServerlessWarning(settings.store, readRedisUrl() !== undefined, settings.logger)
  const store = createAppStore(settings, errors, serverless.noteKey)
  const dependencies = createDependencies(overrides)
  let signer: Signer | undefined
  let canSign: boolean | undefined

  const environment: Environment = {
    settings,
    store,
    cache: createCacheTags(store),
    dependencies,
    streams: createOpenStreams(settings),
    background,
    errors,
    serverless,
    lifecycle: undefined,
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
      // A sign-in page almost always needs the secret, but one that relies on another library's cookie may not.
      if (settings.signInPage && !devSecret && !readSecret())
        settings.logger.warn({}, 'KINGPOST_SECRET is not set. Set it, or calls that use a session will fail.')

      await store.start()
      if (settings.declaresSessions) serverless.noteKey('session:')
      serverless.noteHost(detectServerlessHost())

      await environment.lifecycle?.start().catch(async (error) => {
        await environment.close()
        throw error
      })
    },

    async close() {
      const deadline = createDeadline(settings.limits.shutdown)
      const report = { source: 'dispose', message: 'A clean-up failed on shutdown.' } as const
      const failures: unknown[] = []

      await background.waitUntilIdle(deadline)
      await runCleanUps(dependencies.cleanUps, (error) => {
        errors.log(error, report)
        failures.push(error)
      })
      // An `error` hook may create a dependency again. If the hook ran during the disposal, that could go on forever.
      for (const error of failures) errors.notify(error, report)
      await background.waitUntilIdle(deadline)
      await runCleanUps(dependencies.cleanUps, (error) => errors.log(error, report))

      await runCleanUps([store.close], (error) => errors.report(error, report))
      await background.waitUntilIdle(deadline)
    },
  }
  return environment
}
