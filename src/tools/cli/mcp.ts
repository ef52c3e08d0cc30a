import { fork } from 'node:child_process'
import { once } from 'node:events'
import { findEntry } from '../load/prepare.ts'
import { type Command, readHeaderFlags } from './command.ts'
import type { FromMcpServer, ToMcpServer } from './mcp-server.ts'

export const mcp: Command = {
  summary: 'Serve functions as MCP tools, over standard input and output.',
  usage: 'ENTRY [--header LINE]',
  details: `The tools are those of the mcp() plugin, or every function if the app does not have the plugin.

When the client closes standard input, running calls get one second to finish, and the app shuts down.`,
  flags: {
    header: { value: 'LINE', help: "A header for every call, such as 'Authorization: Bearer abc'. May be repeated." },
  },

  async run(line) {
    const start = { entry: findEntry(line.entry), headers: [...readHeaderFlags(line)] }
    // The app runs in a process whose standard output is this one's standard error. Replacing `console.log` would not
    // be enough, because loggers such as pino, native addons and child processes write straight to the descriptor.
    const server = fork(new URL('./mcp-server.js', import.meta.url), { stdio: ['ignore', 2, 2, 'ipc'] })
    // Sending fails only if the process has ended, and this one then ends too.
    const send = (message: ToMcpServer): void => void server.send(message, () => {})
    const end = (): void => send({ end: true })

    send({ start })
    server.on('message', (message: Partial<FromMcpServer> | null) => {
      // An app may send messages of its own, such as the one that tells a process manager that it is ready.
      if (typeof message?.mcpOutput === 'string') process.stdout.write(message.mcpOutput)
    })
    process.stdin.setEncoding('utf8').on('data', (input: string) => send({ input }))
    process.stdin.on('end', end).on('error', end)
    process.stdout.on('error', end)
    for (const signal of ['SIGINT', 'SIGTERM']) {
      process.once(signal, () => {
        end()
        process.once(signal, () => server.kill('SIGKILL'))
      })
    }

    const [code] = await once(server, 'close')
    return code ?? 1
  },
}
