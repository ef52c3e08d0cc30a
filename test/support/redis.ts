import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { Redis } from 'ioredis'
import { launch } from './command.ts'
import { atEnd, createProject } from './project.ts'

/**
 * Starts a real Redis on a loopback port. It keeps nothing on disk, so `start` after `stop` finds it empty. `config` has
 * more lines for its configuration file, and `tls` comes from `createCertificate`.
 */
export async function startRedis({ password, program = 'redis-server', config = [], tls, isSentinel, port } = {}) {
  port ??= await freePort()
  const lines = ['bind 127.0.0.1', ...(tls ? [`tls-port ${port}`, 'port 0', ...tls.config] : [`port ${port}`])]
  if (!isSentinel) lines.push('save ""', 'appendonly no')
  if (password) lines.push(`requirepass "${password}"`)
  const { folder } = createProject({ 'redis.conf': [...lines, ...config].join('\n') }, { packages: false })
  const words = isSentinel ? ['redis.conf', '--sentinel'] : ['redis.conf']
  let server = null

  async function start() {
    if (server) return
    const starting = launch(program, words, { cwd: folder })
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
    await Promise.race([starting.waitFor(/Ready to accept connections|Sentinel ID is/), ended])
    server = starting
  }

  await start()
  return {
    url: `redis://${password ? `:${encodeURIComponent(password)}@` : ''}127.0.0.1:${port}`,
    port,
    start,

    /** Runs one command on a connection of its own. */
    async ask(...words) {
      const options = { password, tls: tls?.client, protocol: 2, retryStrategy: null, enableReadyCheck: false }
      const client = new Redis(port, '127.0.0.1', options).on('error', () => {})
      return client.call(...words).finally(() => client.disconnect())
    },
    pause: () => void server.child.kill('SIGSTOP'),
    resume: () => void server.child.kill('SIGCONT'),

    async stop() {
      await server?.stop('SIGKILL')
      server = null
    },
  }
}

/** Creates a self-signed certificate for `localhost`, which serves as the authority, the server's and the client's. */
export function createCertificate() {
  const { folder, path, read } = createProject({}, { packages: false })
  const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
  const subject = '-subj /CN=localhost -addext subjectAltName=DNS:localhost'
  execFileSync('openssl', `${words} ${subject}`.split(' '), { cwd: folder, stdio: 'ignore' })

  const options = { ca: read('cert.pem'), cert: read('cert.pem'), key: read('key.pem') }
  const files = { 'tls-cert-file': 'cert.pem', 'tls-ca-cert-file': 'cert.pem', 'tls-key-file': 'key.pem' }
  return {
    options,
    client: { ...options, servername: 'localhost' },
    config: Object.entries(files).map(([name, file]) => `${name} "${path(file)}"`),
  }
}

/** Gives a port that is free now. Rejects if `wanted` is given and is taken. */
export async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
