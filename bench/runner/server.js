import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { node } from './machine.js'
import { spawnPinned } from './pinned-process.js'

const host = '127.0.0.1'
const startSeconds = 60
const production = { NODE_ENV: 'production', KINGPOST_SECRET: randomUUID() }

/** Starts a server, gives its origin to `use`, and stops it whatever happens. */
export async function withServer(contender, core, use) {
  const port = await freePort()
  const { runtime = node, command, env } = contender
  const started = performance.now()
  const server = spawnPinned(core, [runtime, ...command, '--port', String(port)], { ...production, ...env })

  try {
    await waitUntilListening(server, port)
    return await use(`http://${host}:${port}`, { pid: server.pid, started })
  } catch (error) {
    const printed = server.output() && `\n\nThe server printed:\n${server.output()}`
    throw new Error(`${contender.name}: ${error.message}${printed}`, { cause: error })
  } finally {
    server.stop()
    await server.ended
  }
}

/** Gives a process's resident memory in MB. The field is `VmRSS` for the present figure, or `VmHWM` for the peak. */
export function readMemory(pid, field) {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1.024e-3
}

async function freePort() {
  const listener = createServer().listen(0, host)
  await once(listener, 'listening')
  const { port } = listener.address()
  await once(listener.close(), 'close')
  return port
}

async function waitUntilListening(server, port) {
  const deadline = Date.now() + startSeconds * 1000

  while (!(await accepts(port))) {
    if (!server.running()) throw new Error('the server exited before it listened.')
    if (Date.now() > deadline) throw new Error(`the server did not listen on port ${port} within ${startSeconds} s.`)
    await sleep(2)
  }
}

async function accepts(port) {
  const socket = connect(port, host)
  try {
    await once(socket, 'connect')
    return true
  } catch {
    return false
  } finally {
    socket.destroy()
  }
}
