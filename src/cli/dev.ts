import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { statSync } from 'node:fs'
import { StartError } from '../core/start-error.ts'
import { findEntry, prepare } from '../load/prepare.ts'
import type { Command } from './command.ts'
import type { DevNews, DevOrder } from './dev-server.ts'
import { describeError, exit } from './exit.ts'
import { outputFlags, outputsOf } from './outputs.ts'
import { listenOptionsOf, serverFlags } from './serve.ts'
import type { StandIn } from './stand-in.ts'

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
    let standIn: Promise<StandIn | undefined> | undefined
    let hasPages = order.entry.endsWith('x')
    /** The next process is started ahead of need, and has Kingpost loaded by the time that a file is saved. */
    let spare = forkServer(hasPages)

    /** The app runs in a process of its own, since that is the only way to be rid of its old state. */
    async function restart(): Promise<void> {
      let files: string[]

      try {
        const prepared = await prepare(order.entry)
        files = prepared.files
        hasPages = statSync(prepared.site).size > 0
        await watcher.follow(files, false)
      } catch (error) {
        console.error(describeError(error))
        await watcher.follow([order.entry, ...(error instanceof StartError ? error.files : [])], true)
        await showInBrowser(describeError(error))
        console.error(
          server ? 'The last working version is still being served. Waiting for a change.' : 'Waiting for a change.',
        )
        return
      }

      await stop()
      server = spare.connected ? spare : forkServer(hasPages)
      supervise(server, files)
      // Not on the command line, where any user could read a private key.
      server.send(order)
    }

    function supervise(child: ChildProcess, files: string[]): void {
      let reason = 'The app stopped. Its output is in the terminal.'

      child.on('exit', async () => {
        if (server !== child) return
        server = undefined
        await watcher.follow(files, true)
        await showInBrowser(reason)
        console.error('The app stopped. Waiting for a change.')
      })
      child.on('message', (news: DevNews) => {
        if (news.kind === 'failed') reason = news.error
        else if (news.kind === 'cannot-listen') stop().then(() => exit(1))
        else {
          keepPort(news.port)
          order.isFirst = false
          if (spare === child || !spare.connected) spare = forkServer(hasPages)
          if (news.sources.length > 0) watcher.follow([...files, ...news.sources], false)
        }
      })
    }

    async function showInBrowser(error: string): Promise<void> {
      if (server?.connected) server.send({ error })
      if (server || !hasPages || order.listen.socket) return

      standIn ??= import('./stand-in.ts').then(({ startStandIn }) => startStandIn(order.listen)).catch(() => undefined)
      const running = await standIn
      if (!running) return

      running.showError(error)
      keepPort(running.port)
      console.error(`The error is shown at ${running.url}`)
    }

    function keepPort(port: number): void {
      if (port > 0) order.listen = { ...order.listen, port }
    }

    async function stop(): Promise<void> {
      const [child, closing] = [server, standIn]
      server = standIn = undefined
      await (await closing)?.close()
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

function forkServer(hasPages: boolean): ChildProcess {
  return fork(new URL('./dev-server.js', import.meta.url), hasPages ? ['pages'] : [])
}
