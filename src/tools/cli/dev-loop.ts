import { statSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { keepDeriving } from '../derive/derive.ts'
import { ContractError } from '../derive/run-plan.ts'
import { prepare } from '../load/prepare.ts'
import { createAppProcesses } from './app-processes.ts'
import type { DevStartMessage } from './dev-server.ts'
import { describeError, exit } from './exit.ts'
import type { ErrorServer } from './stand-in.ts'
import { watchSources } from './watch.ts'

/** Compiles and starts the app after each change. It resolves once the first version has been tried. */
export async function runDevLoop({
  entry,
  listen,
  outputs,
}: Omit<DevStartMessage, 'prepared' | 'isFirst'>): Promise<void> {
  const derive = keepDeriving()
  const generated = outputs.map(({ file }) => file)
  const watcher = watchSources(restart, generated)
  let isFirst = true
  let hasPages = suggestsPages(entry)
  let sourceFiles = [entry]
  /** Only a running app can tell which stylesheets and fonts it has. */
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
      const prepared = await prepare(entry, derive)
      hasPages = statSync(prepared.site).size > 0
      sourceFiles = prepared.files
      await Promise.all([
        watcher.watchFiles([...sourceFiles, ...styleFiles], false),
        watcher.watchSearches(prepared.searches),
        stop(),
      ])
      app.start({ entry, prepared, listen, outputs, isFirst })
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

  async function waitForFix(error: string, files: string[], state: string): Promise<void> {
    await watcher.watchFiles(files, true)
    if (app.isRunning()) app.showError(error)
    else if (hasPages && !listen.socket) await showInErrorServer(error)
    console.error(`${state}Waiting for a change.`)
  }

  async function showInErrorServer(error: string): Promise<void> {
    // If the port is taken, the app will say so once it starts.
    errorServer ??= import('./stand-in.ts')
      .then(({ startErrorServer }) => startErrorServer(listen))
      .catch(() => undefined)
    const running = await errorServer
    if (!running) return

    running.showError(error)
    pinPort(running.port)
    console.error(`The error is shown at ${running.url}`)
  }

  /** Open pages look for the next version where the last one was, even with `--port 0`. */
  function pinPort(port: number): void {
    if (port > 0) listen.port = port
  }

  async function stop(): Promise<void> {
    const closing = errorServer
    errorServer = undefined
    await Promise.all([app.stop(), (await closing)?.close()])
  }

  async function quit(exitCode: number): Promise<void> {
    // esbuild prints a page of stack traces if it is left in the middle of a build.
    await watcher.stop()
    await stop()
    await exit(exitCode)
  }

  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => quit(0))
  await watcher.start([entry])
}

/** All that can be told of an app that has never compiled. */
function suggestsPages(file: string): boolean {
  return /\.[jt]sx$/.test(file) || file === join(packageRoot, 'dist', 'html.js')
}
