import type { Command } from './command.ts'
import { loadEntry } from './load-entry.ts'
import { runServer, startFlags } from './run-server.ts'

export const start: Command = {
  summary: 'Serve an app.',
  usage: 'ENTRY [FLAGS]',
  flags: startFlags,

  async run(line) {
    await runServer(line, () => loadEntry(line.entry))
    return undefined
  },
}
