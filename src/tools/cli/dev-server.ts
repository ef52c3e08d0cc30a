// The process that `kingpost dev` starts for each version of the app.
import { on } from 'node:events'
import { createContainerHint, defaultHost } from '../../adapters/address.ts'
import type { ListenOptions } from '../../adapters/listen.ts'
import type { Prepared } from '../load/cache.ts'
import { describeError, exit, showError } from './exit.ts'
import { openPrepared } from './open.ts'
import { type Output, writeOutput } from './outputs.ts'
import type { Reloads } from './reloads.ts'
import { routeTable } from './routes.ts'
import { announce, superviseProcess } from './serve.ts'

export interface DevOrder {
  entry: string
  prepared: Prepared
  listen: ListenOptions
  outputs: Output[]
  /** No version has listened yet. */
  isFirst: boolean
}

export type DevNews =
  { kind: 'listening'; port: number; sources: string[] } | { kind: 'cannot-listen' } | { kind: 'failed'; error: string }

const maxRoutesShown = 20

process.setSourceMapsEnabled(true)
process.on('disconnect', () => process.exit(1))

try {
  // The order comes first, and then the error of each newer version that does not compile.
  const messages = on(process, 'message')
  if (process.argv.includes('pages')) await warmUp()

  const reloads = await serve((await messages.next()).value[0])
  for await (const [{ error }] of messages) reloads?.showError(error)
} catch (error) {
  await giveUp(error)
}

/** Tailwind's first sheet takes several times as long as its next, so a throwaway one is made while there is time. */
async function warmUp(): Promise<void> {
  const [{ createStyles }, { formStyles }] = await Promise.all([
    import('../../web/css/styles.ts'),
    import('../../web/forms/styles.ts'),
    import('../../web/serve/page-server.ts'),
    import('../../web/forms/form.ts'),
    import('./reloads.ts'),
  ])
  await createStyles({ folder: '.' }, Object.values(formStyles).join(' ').split(' '))
}

async function serve({ entry, prepared, listen, outputs, isFirst }: DevOrder): Promise<Reloads | undefined> {
  const { app, service, contract } = await openPrepared(entry, prepared, { dev: true })
  for (const output of outputs) if (await writeOutput(output, contract)) console.log(`Wrote ${output.file}`)

  const reloads = service.pages && (await import('./reloads.ts')).createReloads(service.settings.hosts)
  if (service.pages && reloads) service.pages.reloads = reloads

  try {
    const { url, port } = await app.listen(listen)
    superviseProcess(app, service.settings.logger)
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reloads?.close())
    if (reloads && service.settings.static)
      (await import('./dev-static.ts')).watchStatic(service.settings, reloads.renew)
    tell({ kind: 'listening', port, sources: service.pages?.sources ?? [] })

    if (isFirst && contract.functions.length <= maxRoutesShown)
      console.log(`${routeTable(contract, service.pages?.routes)}\n`)
    console.log(announce(service, url))
    const { docs, paths } = service.settings
    if (isFirst && docs && contract.functions.length > 0) console.log(`Try the API at ${url}${paths.kingpost}/`)

    const hint = isFirst && !listen.socket && createContainerHint(listen.host ?? defaultHost, '--host 0.0.0.0')
    if (hint) console.log(hint)
  } catch (error) {
    if (!isFirst) throw error
    showError(error)
    tell({ kind: 'cannot-listen' })
  }
  return reloads
}

async function giveUp(error: unknown): Promise<void> {
  showError(error)
  await new Promise((resolve) =>
    process.send?.({ kind: 'failed', error: describeError(error) } satisfies DevNews, resolve),
  )
  await exit(1)
}

function tell(news: DevNews): void {
  process.send?.(news)
}
