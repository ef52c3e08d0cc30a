import { inspect } from 'node:util'
import { StartError } from '../../../contract/start-error.ts'
import { createDeadline, runWithTimeout, waitAtMost } from '../call/clean-up.ts'
import type { IncomingRequest } from '../call/exchange.ts'
import { throwIfFailure } from '../call/failure.ts'
import type { PluginHost } from '../plugin-api/host.ts'
import { createPluginLifecycle } from '../plugin-api/lifecycle.ts'
import type { Environment } from './environment.ts'
import type { RunningApp } from './running-app.ts'

/** Starts and stops the user's code. The app's own code may use its plugins, so it starts last and stops first. */
export interface Lifecycle {
  /** Starts the plugins and runs `onStart`, unless the app is already running. On an error, the plugins are stopped. */
  start(): Promise<void>
  /** Runs the plugins' `afterListen` hooks. */
  notifyListening(url: string): Promise<void>
  /**
   * Waits for the background work of requests until `deadline`, runs `onStop`, and stops the plugins. Every step runs,
   * even if some fail. It then rejects with an `AggregateError` if there were any errors.
   */
  stop(deadline: AbortSignal): Promise<void>
}

export function createLifecycle(host: PluginHost, { settings, background, errors }: Environment): Lifecycle {
  const plugins = createPluginLifecycle(host, errors)
  const app: RunningApp = { get: host.get, call: host.call, invalidate: host.invalidate }
  const { shutdown } = settings.limits
  let starting: Promise<void> | undefined

  async function start(): Promise<void> {
    await plugins.start()

    try {
      throwIfFailure(await settings.onStart?.(app))
    } catch (cause) {
      errors.notify(cause, { source: 'start', message: 'onStart failed.' })
      await waitForCurrentWork(createDeadline(shutdown))
      const others = (await plugins.stop()).map(({ message }) => message)
      // The whole error is shown, because the error of a failed connection may have a code and no message.
      throw Object.assign(new StartError([`onStart failed: ${inspect(cause)}`, ...others].join('\n')), { cause })
    }
  }

  async function runOnStop(): Promise<Error[]> {
    try {
      throwIfFailure(await runWithTimeout(shutdown, () => settings.onStop?.(app)))
      return []
    } catch (cause) {
      errors.notify(cause, { source: 'stop', message: 'onStop failed.' })
      return [new Error(`onStop failed: ${cause instanceof Error ? cause.message : String(cause)}`, { cause })]
    }
  }

  async function waitForWork(deadline: AbortSignal, filter?: (request: IncomingRequest) => boolean): Promise<void> {
    const tasks = await background.waitUntilIdle(deadline, filter)
    if (tasks > 0)
      settings.logger.warn({ tasks }, `Gave up waiting for ${tasks} background tasks after ${shutdown} ms.`)
  }

  /** Later work is left out, because a plugin's worker may keep making calls until that plugin is stopped. */
  function waitForCurrentWork(deadline: AbortSignal): Promise<void> {
    const current = new Set(background.listRequests())
    return waitForWork(deadline, (request) => current.has(request))
  }

  return {
    notifyListening: plugins.notifyListening,

    start() {
      starting ??= start().catch((error) => {
        starting = undefined
        throw error
      })
      return starting
    },

    async stop(deadline) {
      const isStuck = starting !== undefined && !(await waitAtMost(shutdown, Promise.allSettled([starting])))
      const hasStarted = starting !== undefined && !isStuck
      starting = undefined

      // A busy worker always has a call in flight until `onStop` stops it, so the calls of jobs are awaited afterwards.
      await waitForWork(deadline, ({ isJob }) => !isJob)
      const failures = hasStarted ? await runOnStop() : []
      if (isStuck) failures.push(new Error(`The app was closed, but its start did not finish within ${shutdown} ms.`))
      await waitForCurrentWork(createDeadline(shutdown))

      failures.push(...(await plugins.stop()))
      await waitForWork(createDeadline(shutdown))
      if (failures.length > 0) throw new AggregateError(failures, failures.map(({ message }) => message).join('\n'))
    },
  }
}
