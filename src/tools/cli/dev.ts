import { findEntry } from '../load/prepare.ts'
import type { Command } from './command.ts'
import { outputFlags, readOutputFlags } from './outputs.ts'
import { readListenOptions, serverFlags } from './serve.ts'

export const dev: Command = {
  summary: 'Serve an app, and start it again whenever its source changes.',
  usage: 'ENTRY [FLAGS]',
  details: `Callers see the details of unexpected errors, so use \`kingpost start\` in production.

The command loads \`.env\`, logs each request, and keeps the files from --client and similar flags up
to date. It watches your source files and tsconfig, but not \`node_modules\`.

After a save, requests wait for the new version, so a script can call the new code at once. They get
status 503 after 30 seconds. The old version gets five seconds for its calls in flight, closes its
streams and WebSockets, and finishes \`onStop\` before the new version starts.

If a change does not compile, the terminal and the browser show the error, and the waiting requests
get it with status 503. Later requests go to the last working version. If no version is running, every
request gets the error. If a page throws, the browser shows the message, the line and the stack. Only
type errors that affect the API stop a start, so run \`tsc\` to find the others.

An open page reloads when you save code, a browser file, or a stylesheet or font that the app names.
It also reloads when a page, script, stylesheet, font or image in a static folder changes, but not
when you add a file there.`,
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
