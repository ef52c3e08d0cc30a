// The process that `kingpost dev` starts for each version of the app.
import { once } from 'node:events'
import type { ListenOptions } from '../runtimes/node-server.ts'
import { exit, showError } from './exit.ts'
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

export type DevNews = { kind: 'listening'; port: number } | { kind: 'cannot-listen' }

const maxRoutesShown = 20

process.setSourceMapsEnabled(true)
process.on('disconnect', () => process.exit(1))

try {
  await serve((await once(process, 'message'))[0])
} catch (error) {
  showError(error)
  await exit(1)
}

async function serve({ entry, listen, outputs, isFirst }: DevOrder): Promise<void> {
  const { app, service, contract } = await open(entry, { dev: true })
  for (const output of outputs) if (writeOutput(output, contract)) console.log(`Wrote ${output.file}`)

  try {
    const { url, port } = await app.listen(listen)
    superviseProcess(app, service.settings.logger)
    tell({ kind: 'listening', port })

    if (isFirst && contract.functions.length <= maxRoutesShown) console.log(`${routeTable(contract)}\n`)
    console.log(announce(app, url))
  } catch (error) {
    showError(error)
    if (isFirst) tell({ kind: 'cannot-listen' })
    else await exit(1)
  }
}

function tell(news: DevNews): void {
  process.send?.(news)
}
