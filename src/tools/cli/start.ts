import type { Command } from './command.ts'
import { loadEntry } from './load-entry.ts'
import { runServer, startFlags } from './run-server.ts'

export const start: Command = {
  summary: 'Serve an app.',
  usage: 'ENTRY [FLAGS]',
  details: `Use this command in production. It logs JSON lines, and does not load \`.env\`. On SIGTERM or SIGINT,
it lets the calls in flight finish before it exits. See docs/production.md.`,
  flags: startFlags,

  async run(line) {
    await runServer(line, () => loadEntry(line.entry))
    return undefined
  },
}
