import { execFileSync, spawn } from 'node:child_process'
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir, totalmem } from 'node:os'
import { dirname, join } from 'node:path'
import type { APIRequest, BatchRequestsResponse, BatchResponse } from 'typescript/proto'
import { API, type APIRequestGenerator } from 'typescript/sync'
import { type CompilerConnection, type CompilerPipes, createConnection } from './connection.ts'

/** TypeScript's API, with a way to let the compiler's process work while this process does. */
export interface Compiler extends API {
  /** Sends requests, and returns a function that waits for their responses. */
  sendBatch(requests: APIRequest[]): () => BatchResponse[]
  /** Waits for every open request. Call it before the event loop runs, because Node would consume the responses. */
  waitUntilIdle(): void
  /** Ends the process. Unlike `close`, it does not first release each program. */
  stop(): void
}

/**
 * The functions with which TypeScript starts its own process. They are not public, so they are safe to use only because
 * the version of TypeScript is pinned.
 */
interface CompilerLaunchApi {
  resolveExePath(options: object): string
  getAPIProcessArgs(options: { cwd: string }, isAsync: boolean): string[]
}

interface CompilerCommand {
  file: string
  args: string[]
  env: NodeJS.ProcessEnv
}

/** The part of a child process's stream that only Node has. TypeScript's own client relies on it too. */
interface NodePipe {
  _handle: { fd: number; setBlocking(isBlocking: boolean): void }
  unref(): void
  destroy(): void
}

/** Starts the compiler's process. A process that is kept between compilations trades less memory for speed. */
export function startCompiler(cwd: string, { isKept = false }: { isKept?: boolean } = {}): Compiler {
  const isNode = (process.versions.bun ?? process.versions.deno) === undefined
  // Windows has no blocking pipes to a child's stdio, and Node 21 and early releases of Node 22 cannot load the launch API.
  if (process.platform === 'win32' || (isNode && !process.features.require_module)) return startSerialCompiler(cwd)

  const command = createCommand(cwd, isKept)
  const connection = createConnection(isNode ? spawnWithStdio(command) : spawnWithNamedPipes(command))
  return Object.assign(new API({ transport: connection }), {
    sendBatch: (requests: APIRequest[]) => sendBatch(connection, requests),
    waitUntilIdle: connection.waitUntilIdle,
    stop: connection.close,
  })
}

function sendBatch(connection: CompilerConnection, requests: APIRequest[]): () => BatchResponse[] {
  const receive = connection.send('batchRequests', JSON.stringify({ requests }))

  return () => {
    let { responses, continuationToken }: BatchRequestsResponse = JSON.parse(receive())
    while (continuationToken) {
      const params = JSON.stringify({ requests: [], continuationToken })
      const page: BatchRequestsResponse = JSON.parse(connection.requestSync('batchRequests', params))
      responses = responses.concat(page.responses)
      continuationToken = page.continuationToken
    }
    return responses
  }
}

/** Uses TypeScript's own client, in which the two processes take turns. */
function startSerialCompiler(cwd: string): Compiler {
  const api = new API({ cwd })
  function* request(requests: APIRequest[]): APIRequestGenerator<BatchResponse[]> {
    return yield requests
  }

  return Object.assign(api, {
    sendBatch: (requests: APIRequest[]) => () => api.batch(request(requests))[0],
    waitUntilIdle() {},
    stop: () => api.close(),
  })
}

function createCommand(cwd: string, isKept: boolean): CompilerCommand {
  const require = createRequire(import.meta.url)
  const launch: CompilerLaunchApi = require(
    join(dirname(require.resolve('typescript/package.json')), 'dist/api/options.js'),
  )
  // Almost everything that the compiler allocates stays in use, so Go's default of a collection whenever the heap has
  // doubled wastes about a third of its time. The limit makes it collect more often again if memory gets scarce.
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY)
  const collector = { GOGC: isKept ? '200' : '600', GOMEMLIMIT: String(Math.floor(memory / 2)) }

  return {
    file: launch.resolveExePath({}),
    args: launch.getAPIProcessArgs({ cwd }, true),
    env: { ...collector, ...process.env },
  }
}

function spawnWithStdio({ file, args, env }: CompilerCommand): CompilerPipes {
  const child = spawn(file, args, { env, stdio: ['pipe', 'pipe', 'inherit'] })
  if (child.pid === undefined) throw new Error(`The compiler could not be started from ${file}.`)

  const [input, output] = [child.stdin, child.stdout] as unknown as [NodePipe, NodePipe]
  for (const pipe of [input, output]) {
    pipe._handle.setBlocking(true)
    pipe.unref()
  }
  child.unref()

  return {
    // Node closes the pipes if the process dies between two compilations, and another file may then get their numbers.
    get input() {
      if (!input._handle) throw new Error('The compiler has stopped.')
      return input._handle.fd
    },
    output: output._handle.fd,
    close() {
      child.kill('SIGKILL')
      input.destroy()
      output.destroy()
    },
  }
}

/** Bun and Deno do not expose the file descriptors of a child's stdio. */
function spawnWithNamedPipes({ file, args, env }: CompilerCommand): CompilerPipes {
  const folder = mkdtempSync(join(tmpdir(), 'kingpost-'))
  const paths = [join(folder, 'input'), join(folder, 'output')] as const

  try {
    execFileSync('mkfifo', paths)
    const script = 'exec <"$1" >"$2"; shift 2; exec "$@"'
    const child = spawn('/bin/sh', ['-c', script, 'sh', ...paths, file, ...args], {
      env,
      stdio: ['ignore', 'ignore', 'inherit'],
    })
    // Opening a named pipe blocks for ever if no process opens the other end.
    if (child.pid === undefined) throw new Error('The compiler could not be started with /bin/sh.')
    child.unref()

    const [input, output] = [openSync(paths[0], 'w'), openSync(paths[1], 'r')]
    return {
      input,
      output,
      close() {
        child.kill('SIGKILL')
        closeSync(input)
        closeSync(output)
      },
    }
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
