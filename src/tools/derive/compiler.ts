import { execFileSync, spawn } from 'node:child_process'
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { API } from 'typescript/sync'
import type { SyncTransport } from 'typescript/sync/transport'

/**
 * The functions with which TypeScript starts its own process. They are not public, so they are safe to use only because
 * the version of TypeScript is pinned.
 */
interface CompilerLaunchApi {
  resolveExePath(options: object): string
  getAPIProcessArgs(options: { cwd: string }, isAsync: boolean): string[]
}

// A message is a MessagePack array of three items: its kind, a method name and a payload.
const formatBytes = { arrayOfThree: 0x93, byte: 0xcc, bytes8: 0xc4, bytes32: 0xc6 }
const messageKinds = { request: 1, callResponse: 2, response: 4, call: 6 }

/**
 * Starts the compiler's process. TypeScript reads the pipes of that process by their file descriptors, which only Node
 * exposes. So Bun and Deno use named pipes.
 */
export function startCompiler(cwd: string): API {
  const needsPipes = (process.versions.bun ?? process.versions.deno) !== undefined && process.platform !== 'win32'
  return needsPipes ? new API({ transport: createPipeTransport(openPipes(cwd)) }) : new API({ cwd })
}

interface CompilerPipes {
  input: number
  output: number
}

function openPipes(cwd: string): CompilerPipes {
  const require = createRequire(import.meta.url)
  const launch: CompilerLaunchApi = require(
    join(dirname(require.resolve('typescript/package.json')), 'dist/api/options.js'),
  )
  const command = [launch.resolveExePath({}), ...launch.getAPIProcessArgs({ cwd }, false)]
  const folder = mkdtempSync(join(tmpdir(), 'kingpost-'))
  const [input, output] = [join(folder, 'input'), join(folder, 'output')]

  try {
    execFileSync('mkfifo', [input, output])
    const script = 'exec <"$1" >"$2"; shift 2; exec "$@"'
    const child = spawn('/bin/sh', ['-c', script, 'sh', input, output, ...command], {
      stdio: ['ignore', 'ignore', 'inherit'],
    })
    // Opening a named pipe blocks for ever if no process opens the other end.
    if (child.pid === undefined) throw new Error('The compiler could not be started with /bin/sh.')
    child.unref()
    return { input: openSync(input, 'w'), output: openSync(output, 'r') }
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

function createPipeTransport({ input, output }: CompilerPipes): SyncTransport {
  function read(length: number): Buffer {
    const bytes = Buffer.alloc(length)
    for (let filled = 0; filled < length; ) {
      const count = readSync(output, bytes, filled, length - filled, null)
      if (count === 0) throw new Error('The compiler stopped before it had answered.')
      filled += count
    }
    return bytes
  }

  function readByte(): number {
    return read(1)[0] as number
  }

  function readBytes(): Buffer {
    const width = 2 ** (readByte() - formatBytes.bytes8)
    return read(read(width).readUIntBE(0, width))
  }

  const callbacks = new Map<string, (name: string, payload: string) => string>()

  function send(kind: number, method: string, payload: Uint8Array): void {
    const head = Buffer.from([formatBytes.arrayOfThree, kind])
    const message = Buffer.concat([head, ...prefixWithLength(Buffer.from(method)), ...prefixWithLength(payload)])
    for (let sent = 0; sent < message.length; ) sent += writeSync(input, message, sent)
  }

  /** Reads the response to a request. Before it responds, the compiler may call back any number of times. */
  function receive(): Buffer {
    for (;;) {
      const first = read(2)[1]
      const kind = first === formatBytes.byte ? readByte() : first
      const [method, payload] = [readBytes().toString(), readBytes()]
      if (kind === messageKinds.response) return payload

      const callback = kind === messageKinds.call ? callbacks.get(method) : undefined
      if (!callback) throw new Error(payload.toString())
      send(messageKinds.callResponse, method, Buffer.from(callback(method, payload.toString())))
    }
  }

  function request(method: string, payload: Uint8Array): Buffer {
    send(messageKinds.request, method, payload)
    const answer = receive()

    transport.lastBytesSent = payload.length
    transport.lastBytesReceived = answer.length
    return answer
  }

  const transport = {
    lastBytesSent: 0,
    lastBytesReceived: 0,
    requestSync: (method: string, payload: string): string => request(method, Buffer.from(payload)).toString(),
    requestBinarySync: request,
    registerCallback: callbacks.set.bind(callbacks),
    unregisterCallback: callbacks.delete.bind(callbacks),

    /** Closes the pipes. The compiler exits when its input closes. */
    close(): void {
      closeSync(input)
      closeSync(output)
    },
  }
  return transport
}

function prefixWithLength(bytes: Uint8Array): Uint8Array[] {
  const head = Buffer.from([formatBytes.bytes32, 0, 0, 0, 0])
  head.writeUInt32BE(bytes.length, 1)
  return [head, bytes]
}
