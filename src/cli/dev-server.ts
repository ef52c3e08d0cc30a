// The process that `kingpost dev` starts for each version of the app.
import { once } from 'node:events'
import type { ListenOptions } from '../runtimes/node-server.ts'
import { describeError, exit, showError } from './exit.ts'
import { open } from './open.ts'
import { type Output, writeOutput } from './outputs.ts'
import { routeTable } from './routes.ts'
import { announce, superviseProcess } from './serve.ts'

export interface DevOrder {
  entry: string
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
  const ordered = once(process, 'message')
  if (process.argv.includes('pages'))
    await Promise.all([import('../transports/pages/page-server.ts'), import('../html.ts'), import('./reloads.ts')])
  await serve((await ordered)[0])
} catch (error) {
  await giveUp(error)
}

async function serve({ entry, listen, outputs, isFirst }: DevOrder): Promise<void> {
  const { app, service, contract } = await open(entry, { dev: true })
  for (const output of outputs) if (writeOutput(output, contract)) console.log(`Wrote ${output.file}`)

  if (service.pages) {
    const reloads = (await import('./reloads.ts')).createReloads(service.settings.hosts)
    service.pages.reloads = reloads
    process.on('message', ({ error }: { error: string }) => reloads.showError(error))
  }

  try {
    const { url, port } = await app.listen(listen)
    superviseProcess(app, service.settings.logger)
    tell({ kind: 'listening', port, sources: service.pages?.sources ?? [] })

    if (isFirst && contract.functions.length <= maxRoutesShown)
      console.log(`${routeTable(contract, service.pages?.routes)}\n`)
    console.log(announce(service, url))
  } catch (error) {
    if (!isFirst) throw error
    showError(error)
    tell({ kind: 'cannot-listen' })
  }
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
