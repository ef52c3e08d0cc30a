import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { StartError } from '../core/start-error.ts'
import { findEntry, prepare } from '../load/prepare.ts'
import type { Command } from './command.ts'
import type { DevNews, DevOrder } from './dev-server.ts'
import { exit, showError } from './exit.ts'
import { outputFlags, outputsOf } from './outputs.ts'
import { listenOptionsOf, serverFlags } from './serve.ts'

export const dev: Command = {
  summary: 'Serve an app, and start it again whenever its source changes.',
  usage: 'ENTRY [FLAGS]',
  details: 'Callers see the details of unexpected errors, so use `kingpost start` in production.',
  flags: { ...serverFlags, ...outputFlags },

  async run(line) {
    const order: DevOrder = {
      entry: findEntry(line.entry),
      listen: listenOptionsOf(line),
      outputs: outputsOf(line),
      isFirst: true,
    }
    const { watchSources } = await import('./watch.ts')
    const watcher = watchSources(
      restart,
      order.outputs.map(({ file }) => file),
    )
    let server: ChildProcess | undefined

    /** The app runs in a process of its own, since that is the only way to be rid of its old state. */
    async function restart(): Promise<void> {
      try {
        await watcher.follow((await prepare(order.entry)).files, false)
      } catch (error) {
        showError(error)
        await watcher.follow([order.entry, ...(error instanceof StartError ? error.files : [])], true)
        console.error(
          server ? 'The last working version is still being served. Waiting for a change.' : 'Waiting for a change.',
        )
        return
      }

      await stop()
      const child = fork(new URL('./dev-server.js', import.meta.url), [])
      server = child
      // Not on the command line, where any user could read a private key.
      child.send(order)

      child.on('exit', () => {
        if (server !== child) return
        server = undefined
        console.error('The app stopped. Waiting for a change.')
      })
      child.on('message', (news: DevNews) => {
        if (news.kind === 'listening')
          Object.assign(order, {
            listen: { ...order.listen, ...(news.port > 0 && { port: news.port }) },
            isFirst: false,
          })
        else if (news.kind === 'cannot-listen' && order.isFirst) stop().then(() => exit(1))
      })
    }

    async function stop(): Promise<void> {
      const child = server
      server = undefined
      if (!child || child.exitCode !== null) return

      const timer = setTimeout(() => child.kill('SIGKILL'), 1000)
      child.kill()
      await once(child, 'exit')
      clearTimeout(timer)
    }

    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().then(() => exit(0)))
    await watcher.begin([order.entry])
    return undefined
  },
}
