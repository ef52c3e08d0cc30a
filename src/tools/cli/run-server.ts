import { chooseHost } from '../../adapters/address.ts'
import { ClosedWhileStartingError } from '../../adapters/listen.ts'
import type { LoadedApp } from '../../adapters/loaded-app.ts'

import type { Service } from '../../server/core/app/service.ts'
import type { Command, ParsedFlags } from './command.ts'
import { showError } from './exit.ts'
import {
  closeOnSignal,
  formatServingMessage,
  readListenOptions,
  reportUnhandledRejections,
  serverFlags,
} from './serve.ts'

export const startFlags: Command['flags'] = {
  ...serverFlags,
  host: { value: 'ADDRESS', help: `${serverFlags.host?.help} An IP address in HOST replaces the default.` },
  log: { help: 'Log a line for each request.' },
  workers: {
    value: 'NUMBER',
    help: 'Serve from this many processes. More than 1 needs REDIS_URL or a Redis store. Default: 1.',
  },
}

/** Serves an app in production, from this process or from workers. */
export async function runServer(
  flags: ParsedFlags,
  open: () => Promise<{ app: LoadedApp; service: Service }>,
): Promise<void> {
  const options = readListenOptions(flags)
  const workers = flags.has('workers') ? await import('./workers.ts') : undefined
  const count = workers?.parseWorkers(flags.value('workers') as string) ?? 1
  if (workers?.isPrimary && count > 1) return workers.runWorkers(count)

  const { app, service } = await open()
  const { logger, store } = service.settings
  if (count > 1) workers?.checkSharedState(store)

  if (flags.has('log')) service.settings.requestLog = true
  const { host, hint } = options.socket ? {} : chooseHost(options.host)
  // A signal may arrive during `onStart`, and what that has opened must then be closed.
  const isClosing = closeOnSignal(app, service, count > 1)
  const listening = await app.listen(host ? { ...options, host } : options).catch(async (error) => {
    if (error instanceof ClosedWhileStartingError) return undefined
    // The plugins and `onStart` may have run already, so the app must be stopped.
    await app.close().catch(showError)
    throw error
  })

  if (!listening || isClosing()) return

  const { url } = listening
  reportUnhandledRejections(service)
  logger.info(
    { url, ...(count > 1 && { pid: process.pid }), ...(hint && { hint }) },
    formatServingMessage(service, url),
  )
  if (count > 1) workers?.notifyReady()
}
