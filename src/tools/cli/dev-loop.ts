import { statSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { createIncrementalDerive } from '../derive/derive.ts'
import { ContractError } from '../derive/run-plan.ts'
import { prepare } from '../load/prepare.ts'
import { createAppProcesses } from './app-processes.ts'
import type { DevStartMessage } from './dev-server.ts'
import type { EnvFiles } from './env-files.ts'
import type { ErrorServer } from './error-server.ts'
import { describeError, exit } from './exit.ts'
import { watchSources } from './watch.ts'

/**
 * Compiles and starts the app after each change. Resolves when the first version has been started or has failed to
 * compile.
 */
export async function runDevLoop(
  { entry, listen, outputs, inspect }: Omit<DevStartMessage, 'prepared' | 'isFirst'>,
  envFiles: EnvFiles,
): Promise<void> {
  const derive = createIncrementalDerive()
  const generated = outputs.map(({ file }) => file)
  const watcher = watchSources(restart, generated)
  const hasPortFlag = listen.port !== undefined
  let isFirst = true
  let hasPages = suggestsPages(entry)
  let sourceFiles = [entry]
  /** The app's stylesheets and fonts, which only the running app can report. */
  let styleFiles: string[] = []
  let errorServer: Promise<ErrorServer | undefined> | undefined

  const app = createAppProcesses(() => hasPages, {
    onListening(port, sources) {
      pinPort(port)
      isFirst = false
      styleFiles = sources
      watcher.watchFiles([...sourceFiles, ...styleFiles], false)
    },
    onCannotListen: () => quit(1),
    onStopped: (reason) => waitForFix(reason, sourceFiles, 'The app stopped. '),
  })

  async function restart(): Promise<void> {
    try {
      reloadEnvFiles()
      const prepared = await prepare(entry, derive)
      hasPages = statSync(prepared.site).size > 0
      sourceFiles = prepared.files
      await Promise.all([
        watcher.watchFiles([...sourceFiles, ...styleFiles], false),
        watcher.watchSearches(prepared.searches),
        stop(),
      ])
      app.start({ entry, prepared, listen, outputs, inspect, isFirst })
    } catch (error) {
      const files = error instanceof StartError ? error.files : []
      if (error instanceof ContractError) await watcher.watchSearches(error.plan.searches)
      hasPages ||= files.some(suggestsPages)
      console.error(describeError(error))
      await waitForFix(
        describeError(error),
        files,
        app.isRunning() ? 'The last working version is still being served. ' : '',
      )
    }
  }

  function reloadEnvFiles(): void {
    const { PORT } = process.env
    envFiles.load()
    if (process.env.PORT !== PORT && !hasPortFlag) delete listen.port
  }

  async function waitForFix(error: string, files: string[], state: string): Promise<void> {
    await watcher.watchFiles(files, true)
    if (app.isRunning()) app.showError(error)
    else if (hasPages && !listen.socket) await showInErrorServer(error)
    console.error(`${state}Waiting for a change.`)
  }

  async function showInErrorServer(error: string): Promise<void> {
    // If the port is taken, the app reports that when it starts.
    errorServer ??= import('./error-server.ts')
      .then(({ startErrorServer }) => startErrorServer(listen))
      .catch(() => undefined)
    const running = await errorServer
    if (!running) return

    running.showError(error)
    pinPort(running.port)
    console.error(`The error is shown at ${running.url}`)
  }

  /** Keeps later versions on the same port, even with `--port 0`, because open pages reconnect to that port. */
  function pinPort(port: number): void {
    if (port > 0) listen.port = port
  }

  async function stop(): Promise<void> {
    const closing = errorServer
    errorServer = undefined
    await Promise.all([app.stop(), (await closing)?.close()])
  }

  async function quit(exitCode: number): Promise<void> {
    // esbuild prints many stack traces if the process exits in the middle of a build.
    await watcher.stop()
    await stop()
    await exit(exitCode)
  }

  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => quit(0))
  await watcher.watchAlways(envFiles.paths)
  await watcher.start([entry])
}

/** Guesses from a file's path whether the app has pages. Nothing better is known about an app that has never compiled. */
function suggestsPages(file: string): boolean {
  return /\.[jt]sx$/.test(file) || file === join(packageRoot, 'dist', 'html.js')
}
