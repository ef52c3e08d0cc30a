import { findEntry } from '../load/prepare.ts'
import type { Command } from './command.ts'
import { outputFlags, readOutputFlags } from './outputs.ts'
import { readListenOptions, serverFlags } from './serve.ts'

export const dev: Command = {
  summary: 'Serve an app, and start it again whenever its source changes.',
  usage: 'ENTRY [FLAGS]',
  details: 'Callers see the details of unexpected errors, so use `kingpost start` in production.',
  flags: { ...serverFlags, ...outputFlags },

  async run(line) {
    const options = { entry: findEntry(line.entry), listen: readListenOptions(line), outputs: readOutputFlags(line) }
    await (await import('./dev-loop.ts')).runDevLoop(options)
    return undefined
  },
}
