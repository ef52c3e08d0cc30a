import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import type { DevStartMessage, DevStatusMessage } from './dev-server.ts'

/** Runs each version of the app in its own process, because only a new process is free of the old version's state. */
export interface AppProcesses {
  start(message: DevStartMessage): void
  stop(): Promise<void>
  isRunning(): boolean
  /** Makes the running version show the error of a newer version in its open pages. */
  showError(error: string): void
}

export interface AppProcessListeners {
  onListening(port: number, sources: string[]): void
  onCannotListen(): void
  /** Called when the process exits by itself, and not after `stop`. */
  onStopped(reason: string): void
}

/** The time in milliseconds that calls in flight have to finish. */
const gracePeriod = 1000
/**
 * The wait before the next standby process starts. Browsers reload as soon as a version listens, and the new process
 * would compete with them for the CPU.
 */
const standbyDelay = 400

export function createAppProcesses(hasPages: () => boolean, listeners: AppProcessListeners): AppProcesses {
  /** The environment of the latest process. Node reads some variables only as it starts. */
  let forkedEnv = ''
  let running: ChildProcess | undefined
  /** A process that is started in advance, so that it has Kingpost loaded by the time that a file is saved. */
  let standby: ChildProcess | undefined = forkServer()

  function forkServer(): ChildProcess {
    forkedEnv = JSON.stringify({ ...process.env })
    return fork(new URL('./dev-server.js', import.meta.url), hasPages() ? ['pages'] : [])
  }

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
    // The process may be exiting at this moment. The send then fails, and `onStopped` reports the exit.
    showError: (error) => void running?.send({ error }, () => {}),

    start(message) {
      const isCurrent = forkedEnv === JSON.stringify({ ...process.env })
      if (!isCurrent) standby?.kill()
      running = isCurrent && standby?.connected ? standby : forkServer()
      standby = undefined
      supervise(running)
      // The message may hold a private key, so it must not go on the command line, where any user could read it.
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
