// The process that `kingpost dev` starts for each version of the app.
import { on } from 'node:events'
import { createContainerHint, defaultHost } from '../../adapters/address.ts'
import type { ListenOptions } from '../../adapters/listen.ts'
import type { PreparedApp } from '../load/cache.ts'
import { describeError, exit, showError } from './exit.ts'
import type { InspectOptions } from './inspector.ts'
import type { LiveReload } from './live-reload.ts'
import { loadPreparedEntry } from './load-entry.ts'
import { type OutputFile, writeOutput } from './outputs.ts'
import { formatRouteTable } from './routes.ts'
import { formatServingMessage, superviseProcess } from './serve.ts'

export interface DevStartMessage {
  entry: string
  prepared: PreparedApp
  listen: ListenOptions
  outputs: OutputFile[]
  inspect: InspectOptions | undefined
  /** True if no earlier version has listened. */
  isFirst: boolean
}

export type DevStatusMessage =
  { kind: 'listening'; port: number; sources: string[] } | { kind: 'cannot-listen' } | { kind: 'failed'; error: string }

const maxRoutesShown = 20

process.setSourceMapsEnabled(true)
process.on('disconnect', () => process.exit(1))

try {
  // The first message starts the app. Each later message is the error of a newer version that does not compile.
  const messages = on(process, 'message')
  if (process.argv.includes('pages')) await warmUp()

  const reloads = await serve((await messages.next()).value[0])
  for await (const [{ error }] of messages) reloads?.showError(error)
} catch (error) {
  await exitWithError(error)
}

/**
 * Loads the code for pages while the process waits. Tailwind's first stylesheet takes several times as long as later
 * ones, so this function also compiles one and discards it.
 */
async function warmUp(): Promise<void> {
  const [{ createStyles }, { formStyles }] = await Promise.all([
    import('../../web/css/styles.ts'),
    import('../../web/forms/styles.ts'),
    import('../../web/serve/page-server.ts'),
    import('../../web/forms/form.ts'),
    import('./live-reload.ts'),
  ])
  await createStyles({ folder: '.' }, Object.values(formStyles).join(' ').split(' '))
}

async function serve({
  entry,
  prepared,
  listen,
  outputs,
  inspect,
  isFirst,
}: DevStartMessage): Promise<LiveReload | undefined> {
  if (inspect) (await import('./inspector.ts')).openInspector(inspect)
  // biome-ignore lint/suspicious/noDebugger: this is the pause that --inspect-brk asks for, just before the app's code
  if (inspect?.mode === 'inspect-brk') debugger
  const { app, service, contract, source } = await loadPreparedEntry(entry, prepared, { dev: true })
  for (const output of outputs) if (await writeOutput(output, contract, source)) console.log(`Wrote ${output.file}`)

  const reloads = service.pages && (await import('./live-reload.ts')).createLiveReload(service.settings.hosts)
  if (service.pages && reloads) service.pages.reloads = reloads

  try {
    const { url, port } = await app.listen(listen)
    superviseProcess(app, service)
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reloads?.close())
    if (reloads && service.settings.static)
      (await import('./dev-static.ts')).watchStaticFolders(service.settings, reloads.reloadPages)
    sendStatus({ kind: 'listening', port, sources: service.pages?.sources ?? [] })

    if (isFirst && contract.functions.length <= maxRoutesShown) console.log(`${formatRouteTable(contract, service)}\n`)
    console.log(formatServingMessage(service, url))
    const { docs, paths } = service.settings
    if (isFirst && docs && contract.functions.length > 0) console.log(`Try the API at ${url}${paths.kingpost}/`)

    const hint = isFirst && !listen.socket && createContainerHint(listen.host ?? defaultHost, '--host 0.0.0.0')
    if (hint) console.log(hint)
  } catch (error) {
    // The plugins and `onStart` may have run already, so the app must be stopped.
    await app.close().catch(showError)
    if (!isFirst) throw error
    showError(error)
    sendStatus({ kind: 'cannot-listen' })
  }
  return reloads
}

async function exitWithError(error: unknown): Promise<void> {
  showError(error)
  await new Promise((resolve) =>
    process.send?.({ kind: 'failed', error: describeError(error) } satisfies DevStatusMessage, resolve),
  )
  await exit(1)
}

function sendStatus(message: DevStatusMessage): void {
  process.send?.(message)
}
