import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import type { DevStartMessage, DevStatusMessage } from './dev-server.ts'

/** Each version of the app runs in a process of its own, since that is the only way to be rid of its old state. */
export interface AppProcesses {
  start(message: DevStartMessage): void
  stop(): Promise<void>
  isRunning(): boolean
  /** Has the running version tell its pages why there is no newer one. */
  showError(error: string): void
}

export interface AppProcessListeners {
  onListening(port: number, sources: string[]): void
  onCannotListen(): void
  /** Not called for a process that was told to stop. */
  onStopped(reason: string): void
}

/** How long the calls in flight have to finish. */
const gracePeriod = 1000
/** Browsers reload as soon as a version listens, and the next process would compete with them. */
const standbyDelay = 400

export function createAppProcesses(hasPages: () => boolean, listeners: AppProcessListeners): AppProcesses {
  const forkServer = (): ChildProcess => fork(new URL('./dev-server.js', import.meta.url), hasPages() ? ['pages'] : [])
  let running: ChildProcess | undefined
  /** Started ahead of need, so that it has Kingpost loaded by the time that a file is saved. */
  let standby: ChildProcess | undefined = forkServer()

  function scheduleStandby(): void {
    setTimeout(() => {
      standby ??= forkServer()
    }, standbyDelay)
  }

  function supervise(child: ChildProcess): void {
    let reason = 'The app stopped. Its output is in the terminal.'

    child.on('message', (message: DevStatusMessage) => {
      if (running !== child) return
      if (message.kind === 'failed') reason = message.error
      else if (message.kind === 'cannot-listen') listeners.onCannotListen()
      else listeners.onListening(message.port, message.sources)
      scheduleStandby()
    })
    child.on('exit', () => {
      if (running !== child) return
      running = undefined
      listeners.onStopped(reason)
    })
  }

  return {
    isRunning: () => running !== undefined,
    // It may be ending at this moment, and then `onStopped` has the last word.
    showError: (error) => void running?.send({ error }, () => {}),

    start(message) {
      running = standby?.connected ? standby : forkServer()
      standby = undefined
      supervise(running)
      // Not on the command line, where any user could read a private key.
      running.send(message, () => {})
    },

    async stop() {
      const child = running
      running = undefined
      if (!child) return

      const timer = setTimeout(() => child.kill('SIGKILL'), gracePeriod)
      child.kill()
      await once(child, 'exit')
      clearTimeout(timer)
    },
  }
}
