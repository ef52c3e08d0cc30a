import { findEntry } from '../load/prepare.ts'
import type { Command } from './command.ts'
import { outputFlags, readOutputFlags } from './outputs.ts'
import { readListenOptions, serverFlags } from './serve.ts'

export const dev: Command = {
  summary: 'Serve an app, and start it again whenever its source changes.',
  usage: 'ENTRY [FLAGS]',
  details: 'Callers see the details of unexpected errors, so use `kingpost start` in production.',
  flags: {
    ...serverFlags,
    ...outputFlags,
    inspect: {
      value: 'HOST:PORT',
      isValueOptional: true,
      help: 'Let a debugger attach to the app. Default: 127.0.0.1:9229.',
    },
    'inspect-brk': {
      value: 'HOST:PORT',
      isValueOptional: true,
      help: 'The same, but each start waits for the debugger.',
    },
  },
  loadsDotEnv: true,

  async run(line, envFiles) {
    const options = { entry: findEntry(line.entry), listen: readListenOptions(line), outputs: readOutputFlags(line) }
    const inspect = await (await import('./inspector.ts')).resolveInspectOptions(line)
    await (await import('./dev-loop.ts')).runDevLoop({ ...options, inspect }, envFiles)
    return undefined
  },
}
