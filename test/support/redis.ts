import { once } from 'node:events'
import { createServer } from 'node:net'
import { launch } from './command.ts'
import { atEnd, createProject } from './project.ts'

/** Starts a real Redis on a free loopback port. It keeps nothing on disk, so `start` after `stop` finds it empty. */
export async function startRedis({ password } = {}) {
  const { folder } = createProject({}, { packages: false })
  const port = await freePort()
  const words = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--appendonly', 'no']
  if (password) words.push('--requirepass', password)
  let server = null

  async function start() {
    if (server) return
    const starting = launch('redis-server', words, { cwd: folder })
    // A paused server would never act on the gentler signal that `launch` ends with.
    atEnd(() => starting.stop('SIGKILL'))

    const ended = starting.finished.then(
      ({ stdout, stderr }) => Promise.reject(new Error(`redis-server ended at its start:\n${stdout}${stderr}`)),
      (cause) => {
        // It never ran, so the clean-up has nothing to stop and must not fail too.
        starting.stop = () => {}
        throw new Error('Cannot run redis-server. Install it, or run: node scripts/set-up.js --integration', { cause })
      },
    )
    await Promise.race([starting.waitFor(/Ready to accept connections/), ended])
    server = starting
  }

  await start()
  return {
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`,
    start,
    pause: () => void server.child.kill('SIGSTOP'),
    resume: () => void server.child.kill('SIGCONT'),

    async stop() {
      await server?.stop('SIGKILL')
      server = null
    },
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
