import { type BuiltApp, createBuiltService } from '../../adapters/built.ts'
import { createLoadedApp } from '../../adapters/loaded-app.ts'
import { formatFlagTable, readFlags, UsageError } from './command.ts'
import { envFileFlags } from './env-files.ts'
import { exit, showError } from './exit.ts'
import { runServer, startFlags } from './run-server.ts'

const builtFlags = { ...startFlags, ...envFileFlags }

/** The main function of a built `server.js`. */
export async function runBuiltServer(built: BuiltApp, args: string[]): Promise<void> {
  try {
    if (args.includes('--help') || args.includes('-h'))
      return console.log(`Serves the app.\n\n${formatFlagTable(builtFlags)}`)

    const createUsageError = (message: string): UsageError => new UsageError(`${message} See --help.`)
    const { flags, positionals } = readFlags(builtFlags, args, createUsageError)
    if (positionals.length > 0) throw createUsageError(`The server takes only flags, not ${positionals[0]}.`)

    await runServer(flags, async () => {
      const service = await createBuiltService(built)
      return { service, app: createLoadedApp(service) }
    })
  } catch (error) {
    showError(error)
    await exit(error instanceof UsageError ? 2 : 1)
  }
}
