import type { Command } from './command.ts'
import { showError } from './exit.ts'
import { open } from './open.ts'
import { announce, listenOptionsOf, serverFlags, superviseProcess } from './serve.ts'

export const start: Command = {
  summary: 'Serve an app.',
  usage: 'ENTRY [FLAGS]',
  flags: { ...serverFlags, log: { help: 'Log a line for each request.' } },

  async run(line) {
    const options = listenOptionsOf(line)
    const { app, service } = await open(line.entry)
    if (line.has('log')) service.settings.requestLog = true
    const { url } = await app.listen(options).catch(async (error) => {
      // Its plugins have started by now.
      await app.close().catch(showError)
      throw error
    })

    superviseProcess(app, service.settings.logger)
    service.settings.logger.info({ url }, announce(service, url))
    return undefined
  },
}
