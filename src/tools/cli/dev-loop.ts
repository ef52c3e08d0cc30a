// `kingpost dev` is three things around one loop. The watcher (watch.ts) reports a save, a thread compiles the app
// (compiler-thread.ts), and a new process runs it (app-processes.ts). Meanwhile the proxy (dev-proxy.ts) holds requests.
import { join } from 'node:path'
import { createContainerHint, defaultHost } from '../../adapters/address.ts'
import { type Listening, type ListenOptions, parsePort } from '../../adapters/listen.ts'
import { packageRoot } from '../../contract/package.ts'
import { type AppListeners, createAppProcesses, type ExpectedApp } from './app-processes.ts'
import { startCompilerThread } from './compiler-thread.ts'
import type { Compilation } from './compiler-worker.ts'
import type { StartOptions } from './dev-messages.ts'
import { createDevProxy } from './dev-proxy.ts'
import type { EnvFiles } from './env-files.ts'
import { describeError, exit } from './exit.ts'
import { watchSources } from './watch.ts'

export interface DevOptions extends Pick<StartOptions, 'entry' | 'outputs' | 'inspect'> {
  listen: ListenOptions
}

/** npm passes Ctrl-C on to a process that already got it, so a signal within this many milliseconds is the same one. */
const repeatTime = 500

/**
 * Compiles and starts the app after each change. Resolves when the first version has been started or has failed to
 * compile.
 */
export async function runDevLoop({ listen, ...options }: DevOptions, envFiles: EnvFiles): Promise<void> {
  const { entry, outputs } = options
  const generated = outputs.map(({ file }) => file)
  const watcher = watchSources(restart, generated)
  const proxy = createDevProxy(watcher.readRevision)
  // If the address cannot be used, the first version reports that when it starts. That version may also set `PORT`.
  let address = await listenOn(process.env.PORT).catch(() => undefined)

  const compile = startCompilerThread()
  const expected: ExpectedApp = { hasPages: suggestsPages(entry), imports: [] }
  const app = createAppProcesses(expected)
  const hint = listen.socket ? undefined : createContainerHint(listen.host ?? defaultHost, '--host 0.0.0.0')
  let isFirst = true
  let isBroken = false
  let quitTime: number | undefined
  let sourceFiles = [entry]
  /** The app's stylesheets and fonts, which only the running app can report. */
  let styleFiles: string[] = []

  async function listenOn(portVariable: string | undefined): Promise<Listening> {
    if (listen.socket || listen.port !== undefined) return proxy.listen(listen)
    return proxy.listen({ ...listen, port: parsePort(portVariable || '3000', 'PORT') })
  }

  async function reloadAndCompile(): Promise<Compilation> {
    try {
      envFiles.load()
    } catch (error) {
      return { error: describeError(error), files: [] }
    }
    app.prepareStandby()
    return compile(entry)
  }

  async function restart(revision: number): Promise<void> {
    const compilation = await reloadAndCompile()
    if (quitTime) return

    if ('error' in compilation) {
      const { error, files, searches } = compilation
      if (searches) await watcher.watchSearches(searches)
      expected.hasPages ||= files.some(suggestsPages)
      console.error(error)
      return waitForFix(
        error,
        files,
        revision,
        app.isRunning() ? 'The last working version is still being served. ' : '',
      )
    }

    const { prepared, hasPages, imports } = compilation
    Object.assign(expected, { hasPages, imports })
    sourceFiles = prepared.files
    isBroken = false
    await Promise.all([
      watcher.watchFiles([...sourceFiles, ...styleFiles], false),
      watcher.watchSearches(prepared.searches),
    ])

    proxy.detach()
    await app.stop()
    if (!quitTime) app.start({ ...options, prepared, token: proxy.token, hint, isFirst }, createListeners(revision))
  }

  function createListeners(revision: number): AppListeners {
    return {
      async onBound(server) {
        address = await listenOn(server.portVariable)
        // The next version may have been compiled meanwhile.
        if (app.isRunning()) proxy.serve(server, revision)
        return address
      },

      onListening(sources) {
        isFirst = false
        styleFiles = sources
        watcher.watchFiles([...sourceFiles, ...styleFiles], isBroken)
      },

      onCannotListen: () => quit(1),

      onStopped(reason) {
        proxy.detach()
        waitForFix(reason, sourceFiles, revision, 'The app stopped. ')
      },
    }
  }

  async function waitForFix(error: string, files: string[], revision: number, state: string): Promise<void> {
    isBroken = true
    await watcher.watchFiles(files, true)
    proxy.fail(error, revision)

    if (app.isRunning()) app.showError(error)
    else if (expected.hasPages && address && !listen.socket) console.error(`The error is shown at ${address.url}`)
    console.error(`${state}Waiting for a change.`)
  }

  async function quit(exitCode: number): Promise<void> {
    if (quitTime && Date.now() - quitTime > repeatTime) app.kill()
    if (quitTime) return

    quitTime = Date.now()
    // esbuild prints many stack traces if the process exits in the middle of a build.
    await Promise.all([watcher.stop(), proxy.close(app.stop())])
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
