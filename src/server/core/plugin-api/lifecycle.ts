import { StartError } from '../../../contract/start-error.ts'
import type { PluginHost } from './host.ts'
import type { Plugin } from './plugin.ts'

export interface Lifecycle {
  /**
   * Starts the plugins, unless they are already running. If a plugin fails, the plugins that have started are stopped.
   */
  start(): Promise<void>
  /** Runs the `afterListen` hooks. The app is already serving requests, so an error is only logged. */
  notifyListening(url: string): Promise<void>
  /** Stops every plugin, even if some fail. It then rejects with an `AggregateError` if there were any errors. */
  stop(): Promise<void>
}

type LifecycleStage = 'beforeInit' | 'init' | 'afterInit' | 'beforeShutdown' | 'shutdown' | 'afterShutdown'

export function createLifecycle(host: PluginHost): Lifecycle {
  const plugins = host.plugins.list()
  const started: Plugin[] = []
  let starting: Promise<void> | undefined

  async function run(plugin: Plugin, stage: LifecycleStage, timeout = Infinity): Promise<void> {
    let timer: NodeJS.Timeout | undefined

    try {
      await new Promise((resolve, reject) => {
        if (timeout !== Infinity)
          timer = setTimeout(() => reject(new Error(`It did not finish within ${timeout} ms.`)), timeout)
        Promise.resolve(
          stage === 'init' || stage === 'shutdown' ? plugin[stage]?.(host) : plugin.hooks?.[stage]?.(host),
        ).then(resolve, reject)
      })
    } catch (cause) {
      throw new Error(
        `The plugin ${plugin.name} failed in ${stage}: ${cause instanceof Error ? cause.message : String(cause)}`,
        { cause },
      )
    } finally {
      clearTimeout(timer)
    }
  }

  async function startAll(): Promise<void> {
    try {
      for (const plugin of plugins) await run(plugin, 'beforeInit')
      for (const plugin of plugins) {
        await run(plugin, 'init')
        started.push(plugin)
      }
      for (const plugin of plugins) await run(plugin, 'afterInit')
    } catch (error) {
      const errors = [error as Error, ...(await stopAll())]
      starting = undefined
      throw Object.assign(new StartError(joinMessages(errors)), { cause: (error as Error).cause })
    }
  }

  /** Each stage has a timeout, so that a plugin that hangs cannot prevent the other plugins from stopping. */
  async function stopAll(): Promise<Error[]> {
    const stopping = started.splice(0).reverse()
    const errors: Error[] = []

    for (const stage of ['beforeShutdown', 'shutdown', 'afterShutdown'] as const) {
      for (const plugin of stopping) await run(plugin, stage, host.limits.shutdown).catch((error) => errors.push(error))
    }
    return errors
  }

  return {
    start() {
      starting ??= startAll()
      return starting
    },

    async notifyListening(url) {
      for (const { name, hooks } of started) {
        try {
          await hooks?.afterListen?.(host, url)
        } catch (err) {
          host.logger.error({ err }, `The plugin ${name} failed in afterListen.`)
        }
      }
    },

    async stop() {
      await starting?.catch(() => {})
      starting = undefined

      const errors = await stopAll()
      if (errors.length > 0) throw new AggregateError(errors, joinMessages(errors))
    },
  }
}

function joinMessages(errors: Error[]): string {
  return errors.map(({ message }) => message).join('\n')
}
