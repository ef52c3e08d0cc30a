import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import type { Listening } from '../../adapters/listen.ts'
import type { AppMessage, AppServer, StartOptions, WatcherMessage } from './dev-messages.ts'
import { describeError } from './exit.ts'

/** Runs each version of the app in its own process, because only a new process is free of the old version's state. */
export interface AppProcesses {
  /** Makes sure that a process with the current environment is ready for the next version. */
  prepareStandby(): void
  start(options: StartOptions, listeners: AppListeners): void
  /** Resolves when the running version has run `onStop` and exited. */
  stop(): Promise<void>
  /** Ends a version that is stopping, and does not wait for its `onStop`. */
  kill(): void
  isRunning(): boolean
  /** Makes the running version show the error of a newer version in its open pages. */
  showError(error: string): void
}

export interface AppListeners {
  /** Returns the public address at which the version is served. */
  onBound(server: AppServer): Promise<Listening>
  onListening(sources: string[]): void
  onCannotListen(): void
  /** Called when the process exits by itself, and not after `stop`. */
  onStopped(reason: string): void
}

/** What the next version will probably load. */
export interface ExpectedApp {
  hasPages: boolean
  imports: string[]
}

/** A process that does not answer in this many milliseconds is in an endless loop, or paused in a debugger. */
const answerTime = 2000
/**
 * The wait before the next standby process starts. Browsers reload as soon as a version listens, and the new process
 * would compete with them for the CPU.
 */
const standbyDelay = 400

export function createAppProcesses(expected: ExpectedApp): AppProcesses {
  let running: ChildProcess | undefined
  let stopping: ChildProcess | undefined
  /** A process that is started in advance, so that it has Kingpost and the packages loaded when a file is saved. */
  let standby: ChildProcess | undefined
  /** Node reads some variables only as it starts. */
  let standbyEnv = ''
  let standbyTimer: NodeJS.Timeout | undefined

  function forkServer(): ChildProcess {
    return fork(new URL('./dev-server.js', import.meta.url), expected.hasPages ? ['pages'] : [])
  }

  function prepareStandby(): ChildProcess {
    const env = JSON.stringify({ ...process.env })
    clearTimeout(standbyTimer)
    if (standby?.connected && standbyEnv === env) return standby

    standby?.kill('SIGKILL')
    standby = forkServer()
    standbyEnv = env
    send(standby, { kind: 'preload', urls: expected.imports })
    return standby
  }

  function scheduleStandby(): void {
    clearTimeout(standbyTimer)
    standbyTimer = setTimeout(prepareStandby, standbyDelay)
  }

  function run(child: ChildProcess, options: StartOptions, listeners: AppListeners): void {
    let reason = 'The app stopped. Its output is in the terminal.'

    async function handleMessage(message: AppMessage): Promise<void> {
      if (running !== child) return

      switch (message.kind) {
        case 'outdated':
          child.kill('SIGKILL')
          return run(forkServer(), options, listeners)
        case 'bound':
          return send(child, { kind: 'address', result: await listeners.onBound(message.server).catch(describeError) })
        case 'listening':
          scheduleStandby()
          return listeners.onListening(message.sources)
        case 'cannot-listen':
          return listeners.onCannotListen()
        case 'failed':
          reason = message.error
      }
    }

    running = child
    child.on('message', handleMessage).on('exit', () => {
      if (running !== child) return
      running = undefined
      scheduleStandby()
      listeners.onStopped(reason)
    })
    // The options hold the token, so they must not go on the command line, where any user could read them.
    send(child, { kind: 'start', options })
  }

  return {
    prepareStandby,
    isRunning: () => running !== undefined,
    showError: (error) => send(running, { kind: 'show-error', error }),
    kill: () => void stopping?.kill('SIGKILL'),

    start(options, listeners) {
      const child = prepareStandby()
      standby = undefined
      run(child, options, listeners)
    },

    async stop() {
      if (running) stopping = running
      running = undefined
      if (stopping) await stopProcess(stopping)
      stopping = undefined
    },
  }
}

async function stopProcess(child: ChildProcess): Promise<void> {
  const kill = (): boolean => child.kill('SIGKILL')
  let timer = setTimeout(kill, answerTime)

  child.on('message', (message: AppMessage) => {
    if (message.kind !== 'stopping') return
    clearTimeout(timer)
    timer = setTimeout(kill, message.timeLimit)
  })
  send(child, { kind: 'stop' })
  await once(child, 'exit')
  clearTimeout(timer)
}

/** The process may be exiting at this moment. The send then fails, and the `exit` event reports that. */
function send(child: ChildProcess | undefined, message: WatcherMessage): void {
  child?.send(message, () => {})
}
