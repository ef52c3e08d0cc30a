import { type BuiltApp, createBuiltService } from '../../adapters/built.ts'
import { createLoadedApp } from '../../adapters/loaded-app.ts'
import { flagTable, readFlags, UsageError } from './command.ts'
import { exit, showError } from './exit.ts'
import { runServer, startFlags } from './run-server.ts'

/** What a built `server.js` does. */
export async function runBuiltServer(built: BuiltApp, words: string[]): Promise<void> {
  try {
    if (words.includes('--help') || words.includes('-h'))
      return console.log(`Serves the app.\n\n${flagTable(startFlags)}`)

    const wrong = (message: string): UsageError => new UsageError(`${message} See --help.`)
    const { flags, others } = readFlags(startFlags, words, wrong)
    if (others.length > 0) throw wrong(`The server takes only flags, not ${others[0]}.`)

    await runServer(flags, async () => {
      const service = await createBuiltService(built)
      return { service, app: createLoadedApp(service) }
    })
  } catch (error) {
    showError(error)
    await exit(error instanceof UsageError ? 2 : 1)
  }
}
