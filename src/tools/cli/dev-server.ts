// The process that `kingpost dev` starts for each version of the app. It starts in advance, and waits for `start`.
import { sep } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { Listening } from '../../adapters/listen.ts'
import type { DevHost } from '../../adapters/loaded-app.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { AppMessage, StartOptions, WatcherMessage } from './dev-messages.ts'
import { describeError, exit, showError } from './exit.ts'
import type { LiveReload } from './live-reload.ts'
import { type LoadedEntry, loadPreparedEntry } from './load-entry.ts'
import { writeOutput } from './outputs.ts'
import { type PreloadCheck, preloadPackages } from './preload-packages.ts'
import { startPrivateServer } from './private-server.ts'
import { formatRouteTable } from './routes.ts'
import { closeOnSignal, formatServingMessage, reportUnhandledRejections } from './serve.ts'

const maxRoutesShown = 20
/** The time in milliseconds that calls in flight, background work and an unfinished `onStart` have to finish. */
const gracePeriod = 5000
const maxTimeout = 2 ** 31 - 1

let preloading: Promise<PreloadCheck> | undefined
let reloads: LiveReload | undefined
let newerError: string | undefined
let receiveAddress: ((result: Listening | string) => void) | undefined
/** Ends this version. What that takes depends on how far the version has started. */
let shutDown: () => unknown = () => exit(0)
let stopTimeLimit = gracePeriod
let isStopping = false

process.setSourceMapsEnabled(true)
process.on('disconnect', () => process.exit(1))
process.on('uncaughtExceptionMonitor', reportCrash)
process.on('message', (message: WatcherMessage) => handleMessage(message).catch(exitWithError))
startWatchdog()
const warmingUp = warmUp()

async function handleMessage(message: WatcherMessage): Promise<void> {
  switch (message.kind) {
    case 'preload':
      preloading = warmingUp.then(() => preloadPackages(message.urls))
      return
    case 'start':
      await warmingUp
      if (!(await isPreloadCurrent(message.options))) return send({ kind: 'outdated' })
      return serve(message.options)
    case 'address':
      return receiveAddress?.(message.result)
    case 'show-error':
      newerError = message.error
      return reloads?.showError(message.error)
    case 'stop':
      await send({ kind: 'stopping', timeLimit: stopTimeLimit })
      if (isStopping) return
      isStopping = true
      await shutDown()
  }
}

/** An app in an endless loop, or one that waits for a debugger, would not notice that the watcher was killed. */
function startWatchdog(): void {
  const code = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, 'SIGKILL'), 500)`
  new Worker(code, { eval: true, execArgv: [], env: {} }).on('error', () => {}).unref()
}

/**
 * Loads the code for pages while the process waits. Tailwind's first stylesheet takes several times as long as later
 * ones, so this function also compiles one and discards it.
 */
async function warmUp(): Promise<void> {
  if (!process.argv.includes('pages')) return

  const [{ createStyles }, { formStyles }] = await Promise.all([
    import('../../web/css/styles.ts'),
    import('../../web/forms/styles.ts'),
    import('../../web/serve/page-server.ts'),
    import('../../web/forms/form.ts'),
    import('./live-reload.ts'),
  ])
  await createStyles({ folder: '.' }, Object.values(formStyles).join(' ').split(' '))
}

/** An install may also change where a package's own imports resolve, without touching a file that was preloaded. */
async function isPreloadCurrent({ prepared }: StartOptions): Promise<boolean> {
  const installed = prepared.files.filter(
    (file) => file.includes(`${sep}node_modules${sep}`) || /(package\.json|[.-]lock(\.\w+)?)$/.test(file),
  )
  return (await preloading)?.(installed) ?? true
}

async function serve(options: StartOptions): Promise<void> {
  const { entry, prepared, outputs, inspect, isFirst } = options
  if (inspect) (await import('./inspector.ts')).openInspector(inspect)
  // biome-ignore lint/suspicious/noDebugger: this is the pause that --inspect-brk asks for, just before the app's code
  if (inspect?.mode === 'inspect-brk') debugger
  const loaded = await loadPreparedEntry(entry, prepared, { dev: true }, createDevHost(options.token))
  const { app, service, contract, source } = loaded
  for (const output of outputs) if (await writeOutput(output, contract, source)) console.log(`Wrote ${output.file}`)

  reloads = service.pages && (await import('./live-reload.ts')).createLiveReload(service.settings.hosts)
  if (service.pages && reloads) service.pages.reloads = reloads
  if (newerError) reloads?.showError(newerError)
  if (isStopping) return

  try {
    shutDown = () => app.close().then(() => exit(0))
    const { url } = await app.listen()
    await finishStart(loaded)
    printAddress(loaded, url, options)
  } catch (error) {
    // The plugins and `onStart` may have run already, so the app must be stopped.
    await app.close().catch(showError)
    if (!isFirst) throw error
    showError(error)
    await send({ kind: 'cannot-listen' })
  }
}

function createDevHost(token: string): DevHost {
  return {
    gracePeriod,

    async startServer(listener, upgrades, settings) {
      extendStopTimeLimit(settings)
      const { port, close } = await startPrivateServer(listener, upgrades, settings, token)
      const result = await new Promise<Listening | string>((resolve) => {
        receiveAddress = resolve
        send({ kind: 'bound', server: { port, portVariable: process.env.PORT, hosts: settings.hosts } })
      })
      if (typeof result === 'string') throw new StartError(result)

      return {
        ...result,
        close(deadline) {
          reloads?.close()
          return close(deadline)
        },
      }
    },
  }
}

/** Once `onStart` has finished, `onStop` and the plugins must get their time, even if the stop has already begun. */
function extendStopTimeLimit({ limits }: Settings): void {
  stopTimeLimit = Math.min(2 * (gracePeriod + limits.shutdown), maxTimeout)
  if (isStopping) send({ kind: 'stopping', timeLimit: stopTimeLimit })
}

async function finishStart({ app, service }: LoadedEntry): Promise<void> {
  reportUnhandledRejections(service)
  closeOnSignal(app, service, true)
  // The app's own code may listen for this signal. A real one would end the process at once on Windows.
  shutDown = () => process.emit('SIGTERM', 'SIGTERM')

  if (reloads && service.settings.static)
    (await import('./dev-static.ts')).watchStaticFolders(service.settings, reloads.reloadPages)
  await send({ kind: 'listening', sources: service.pages?.sources ?? [] })
}

function printAddress({ service, contract }: LoadedEntry, url: string, { isFirst, hint }: StartOptions): void {
  if (isFirst && contract.functions.length <= maxRoutesShown) console.log(`${formatRouteTable(contract, service)}\n`)
  console.log(formatServingMessage(service, url))

  const { docs, paths } = service.settings
  if (isFirst && docs && contract.functions.length > 0) console.log(`Try the API at ${url}${paths.kingpost}/`)
  if (isFirst && hint) console.log(hint)
}

/** Lets the watcher show why the process ends. An app that handles such errors itself goes on running. */
function reportCrash(error: unknown): void {
  if (process.listenerCount('uncaughtException') === 0) send({ kind: 'failed', error: describeError(error) })
}

async function exitWithError(error: unknown): Promise<void> {
  showError(error)
  await send({ kind: 'failed', error: describeError(error) })
  await exit(1)
}

function send(message: AppMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, () => resolve()))
}
