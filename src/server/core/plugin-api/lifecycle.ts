import { StartError } from '../../../contract/start-error.ts'
import { runWithTimeout } from '../call/clean-up.ts'
import type { ErrorReporter } from '../call/error-reporter.ts'
import type { PluginHost } from './host.ts'
import type { Plugin } from './plugin.ts'

export interface PluginLifecycle {
  /** Starts the plugins. If a plugin fails, the plugins that have started are stopped. */
  start(): Promise<void>
  /** Runs the `afterListen` hooks. The app is already serving requests, so an error is only reported. */
  notifyListening(url: string): Promise<void>
  /** Stops every plugin, even if some fail, and returns their errors. */
  stop(): Promise<Error[]>
}

type LifecycleStage = 'beforeInit' | 'init' | 'afterInit' | 'beforeShutdown' | 'shutdown' | 'afterShutdown'

export function createPluginLifecycle(host: PluginHost, errors: ErrorReporter): PluginLifecycle {
  const plugins = host.plugins.list()
  const started: Plugin[] = []

  /** A stage of a shutdown has a timeout, so that a plugin that hangs cannot prevent the other plugins from stopping. */
  async function run(plugin: Plugin, stage: LifecycleStage, source: 'start' | 'stop'): Promise<void> {
    try {
      await runWithTimeout(source === 'stop' ? host.limits.shutdown : Infinity, () =>
        stage === 'init' || stage === 'shutdown' ? plugin[stage]?.(host) : plugin.hooks?.[stage]?.(host),
      )
    } catch (cause) {
      const message = `The plugin ${plugin.name} failed in ${stage}`
      errors.notify(cause, { source, message: `${message}.` })
      throw new Error(`${message}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause })
    }
  }

  async function stop(): Promise<Error[]> {
    const stopping = started.splice(0).reverse()
    const failures: Error[] = []

    for (const stage of ['beforeShutdown', 'shutdown', 'afterShutdown'] as const) {
      for (const plugin of stopping) await run(plugin, stage, 'stop').catch((error) => failures.push(error))
    }
    return failures
  }

  return {
    stop,

    async start() {
      try {
        for (const plugin of plugins) await run(plugin, 'beforeInit', 'start')
        for (const plugin of plugins) {
          await run(plugin, 'init', 'start')
          started.push(plugin)
        }
        for (const plugin of plugins) await run(plugin, 'afterInit', 'start')
      } catch (error) {
        const messages = [error as Error, ...(await stop())].map(({ message }) => message)
        throw Object.assign(new StartError(messages.join('\n')), { cause: (error as Error).cause })
      }
    },

    async notifyListening(url) {
      for (const { name, hooks } of started) {
        try {
          await hooks?.afterListen?.(host, url)
        } catch (error) {
          errors.report(error, { source: 'hook', message: `The plugin ${name} failed in afterListen.` })
        }
      }
    },
  }
}
