import type { Command } from './command.ts'
import { open } from './open.ts'
import { announce, listenOptionsOf, serverFlags, superviseProcess } from './serve.ts'

export const start: Command = {
  summary: 'Serve an app.',
  usage: 'ENTRY [--port NUMBER] [--host ADDRESS]',
  flags: serverFlags,

  async run(line) {
    const options = listenOptionsOf(line)
    const { app, service } = await open(line.entry)
    const { url } = await app.listen(options)

    superviseProcess(app, service.settings.logger)
    service.settings.logger.info({ url }, announce(app, url))
    return undefined
  },
}
