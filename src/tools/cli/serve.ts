import { AsyncLocalStorage } from 'node:async_hooks'
import { readFileSync } from 'node:fs'
import { type ListenOptions, parsePort } from '../../adapters/listen.ts'
import type { LoadedApp } from '../../adapters/loaded-app.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../../server/core/app/service.ts'
import { type Command, type ParsedFlags, UsageError } from './command.ts'
import { exit } from './exit.ts'

export const serverFlags: Command['flags'] = {
  port: { value: 'NUMBER', help: 'Default: PORT, else 3000. With 0, any free port.' },
  host: { value: 'ADDRESS', help: 'Default: 127.0.0.1. With 0.0.0.0, other machines can connect.' },
  socket: { value: 'PATH', help: 'Listen on a Unix socket, in place of a port.' },
  cert: { value: 'FILE', help: 'Serve HTTPS with this PEM certificate chain.' },
  key: { value: 'FILE', help: "The certificate's private key." },
}

export function readListenOptions(line: ParsedFlags): ListenOptions {
  const [port, host, socket, cert, key] = ['port', 'host', 'socket', 'cert', 'key'].map(line.value)
  if (!cert !== !key) throw new UsageError('HTTPS needs both --cert and --key.')

  return {
    ...(port !== undefined && { port: parsePort(port, '--port') }),
    ...(host && { host }),
    ...(socket && { socket }),
    ...(cert && key && { tls: { cert: readPem(cert), key: readPem(key) } }),
  }
}

function readPem(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch (error) {
    throw new StartError(`Cannot read ${file}: ${(error as Error).message}`)
  }
}

/** Passes each unhandled rejection to the log and the `error` hooks. The process keeps running. */
export function reportUnhandledRejections({ environment }: Service): void {
  const reporting = new AsyncLocalStorage<true>()

  process.on('unhandledRejection', (error) => {
    const report = { source: 'process', message: 'A promise was rejected, and nothing awaited it.' } as const
    // An `error` hook may leave a rejected promise itself, and would then be called again forever.
    if (reporting.getStore()) environment.errors.log(error, report)
    else reporting.run(true, () => environment.errors.report(error, report))
  })
}

/** Makes a signal start a graceful shutdown, and then end the process. Returns a check for whether that has begun. */
export function closeOnSignal(app: LoadedApp, { settings }: Service, isChild: boolean): () => boolean {
  let isClosing = false

  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, async () => {
      // A terminal signals every process in its group, so a child process gets two signals for one Ctrl-C.
      if (isClosing && isChild) return
      if (isClosing) await exit(1)
      isClosing = true
      const code = await app.close().then(
        () => 0,
        (error: Error) => {
          settings.logger.error({ err: error }, error.message)
          return 1
        },
      )
      await exit(code)
    })
  }
  return () => isClosing
}

export function formatServingMessage({ endpoints, pages, rawRoutes }: Service, url: string): string {
  const counts = {
    function: endpoints.size,
    page: pages?.routes.filter(({ kind }) => kind === 'page').length,
    'raw route': rawRoutes?.routes.length,
  }
  const parts = Object.entries(counts).flatMap(([name, count]) =>
    count ? `${count} ${name}${count === 1 ? '' : 's'}` : [],
  )
  return `Serving ${parts.join(' and ').replace(/ and (?=.* and )/, ', ') || 'actions'} at ${url}`
}
