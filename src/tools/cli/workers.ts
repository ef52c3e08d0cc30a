import cluster, { type Worker } from 'node:cluster'
import { setTimeout as pause } from 'node:timers/promises'
import { bun, deno } from '../../adapters/platforms.ts'
import { StartError } from '../../contract/start-error.ts'
import { readRedisUrl } from '../../server/core/app/app-store.ts'
import { jsonLogger } from '../../server/core/app/logger.ts'
import { getRedisFeatures, type Store } from '../../server/store/store.ts'
import { UsageError } from './command.ts'
import { exit } from './exit.ts'

export const isPrimary: boolean = cluster.isPrimary

const maxWorkers = 256
const readyMessage = 'kingpost:ready'
/** The wait before a restart, so that an app that crashes as it starts does not use a whole core. */
const restartDelay = 1000

export function parseWorkers(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= maxWorkers) return Number(text)
  throw new UsageError(`--workers must be a number from 1 to ${maxWorkers}, not ${JSON.stringify(text)}.`)
}

/** Throws unless all workers would share the app's state. */
export function checkSharedState(store: Store | undefined): void {
  if (!readRedisUrl() && !getRedisFeatures(store)) {
    throw new StartError(
      '--workers needs the Redis store. Without it, each process would have its own sessions, rate limits, cache and topics.\n  Fix: Set REDIS_URL or use redisStore(), and run: npm install ioredis',
    )
  }
  if (store && 'isOfOneProcess' in store) {
    throw new StartError(
      'With --workers each process would have its own memoryStore. Remove the store option, so that the app uses Redis.',
    )
  }
}

export function notifyReady(): void {
  process.send?.(readyMessage)
}

/** Runs the same command line in each worker, and replaces a worker that exits. The primary process serves no requests. */
export async function runWorkers(count: number): Promise<void> {
  if (bun ?? deno) throw new StartError('--workers needs Node. Start several servers behind a proxy instead.')

  const workers = new Set<Worker>()
  let isClosing = false
  let hasFailed = false

  /** Starts a worker, and resolves to whether the worker became ready. A worker that fails prints its own error. */
  function start(): Promise<boolean> {
    const worker = cluster.fork()
    let isReady = false
    workers.add(worker)

    return new Promise((resolve) => {
      worker.on('message', (message) => {
        isReady ||= message === readyMessage
        if (isReady) resolve(true)
      })
      worker.on('exit', (code, signal) => {
        workers.delete(worker)
        hasFailed ||= isClosing && isReady && code !== 0
        resolve(false)

        if (isClosing && workers.size === 0) exit(hasFailed ? 1 : 0)
        else if (isReady && !isClosing) replace(worker, signal ?? code)
      })
    })
  }

  async function replace({ process: { pid } }: Worker, cause: unknown): Promise<void> {
    jsonLogger.error({ pid }, `A worker ended (${cause}). Another takes its place.`)
    do await pause(restartDelay)
    while (!isClosing && !(await start()))
  }

  /** Stops the workers. The first call lets the calls in flight finish, and a second call kills the workers. */
  function close(signal?: NodeJS.Signals): void {
    // On Windows, sending any signal kills a process at once. The console has already sent Ctrl-C to each worker.
    const areAlreadySignalled = process.platform === 'win32' && signal === 'SIGINT' && !isClosing
    if (!areAlreadySignalled) for (const worker of workers) worker.process.kill(isClosing ? 'SIGKILL' : 'SIGTERM')
    isClosing = true
    if (workers.size === 0) exit(hasFailed ? 1 : 0)
  }

  process.on('SIGINT', close).on('SIGTERM', close)
  // The first worker starts alone, so that the app is compiled once, and a start error is printed once.
  const started = (await start()) && !isClosing ? await Promise.all(Array.from({ length: count - 1 }, start)) : [false]
  if (isClosing || !started.includes(false)) return

  hasFailed = true
  close()
}
