import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { post } from './callers.js'
import { eventually } from './waiting.js'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** A temporary folder with copies of the apps, and the processes that are started in it. */
export function createSite() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'kingpost-faults-')))
  const secret = randomBytes(32).toString('base64url')
  const children = new Set()

  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'))
  cpSync(join(root, 'scripts/faults/app.ts'), join(folder, 'app.ts'))
  const shop = readFileSync(join(root, 'scripts/faults/shop.ts'), 'utf8')
  writeFileSync(join(folder, 'shop.ts'), shop)
  writeFileSync(join(folder, 'shop-next.ts'), shop.replace(/\/\* next: (.*?) \*\//g, '$1'))
  cpSync(join(root, 'examples/todo'), join(folder, 'todo'), {
    recursive: true,
    filter: (path) => !/\.kingpost$|\.db(-\w+)?$|\.test\.ts$/.test(path),
  })

  async function launch(command, words, env, ready) {
    // Of the caller's environment, a `REDIS_URL` or `TODO_DATABASE` would lead to data that is not ours to break.
    const child = spawn(command, words, { cwd: folder, env: { PATH: process.env.PATH, ...env } })
    const ended = once(child, 'close').then(([code, signal]) => code ?? signal)
    let output = ''

    const running = {
      ended,
      output: () => output,
      stop(signal) {
        child.kill(signal)
        return ended
      },
    }
    children.add(running)

    const match = await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text) => {
          output = (output + text).slice(-4000)
          if (ready.test(output)) resolve(ready.exec(output))
        })
      }
      ended.then(() => reject(new Error(`${command} ended at its start.`)), reject)
    })
    return { ...running, match }
  }

  return {
    path: (name) => join(folder, name),

    /** Runs `kingpost start` on a free loopback port. */
    async start({ entry = 'app.ts', env = {}, flags = [], command = join(root, 'bin/kingpost.js') } = {}) {
      const temporary = mkdtempSync(join(folder, 'temporary-'))
      const words = ['--expose-gc', ...flags, command, 'start', entry, '--port', '0']
      const settings = { KINGPOST_SECRET: secret, TMPDIR: temporary, ...env }
      const running = await launch(process.execPath, words, settings, /Serving .* at http:\/\/127\.0\.0\.1:(\d+)/)

      const server = {
        ...running,
        port: Number(running.match[1]),
        files: () => uploadsIn(temporary),
        gauges: async (collect = false) => JSON.parse((await post(server, '/api/gauges', [collect])).text),

        /** Waits until the server holds no call, stream or upload, and no more descriptors than it did. */
        settle: (before) =>
          eventually('the server to let go of everything', async () => {
            const { calls, streams, descriptors } = await server.gauges()
            const left = { calls, streams, files: server.files().length, descriptors: descriptors - before.descriptors }
            return Object.values(left).every((count) => count <= 0) || left
          }),
      }
      return server
    },

    /** A Redis that comes back on the same port. A durable Redis writes each change to disk. */
    async createRedis({ isDurable = true } = {}) {
      const probe = createServer().listen(0, '127.0.0.1')
      await once(probe, 'listening')
      const { port } = probe.address()
      await once(probe.close(), 'close')

      const storage = isDurable ? ['--appendonly', 'yes', '--appendfsync', 'always'] : ['--save', '']
      const words = ['--bind', '127.0.0.1', '--port', String(port), ...storage]
      return { url: `redis://127.0.0.1:${port}`, start: () => launch('redis-server', words, {}, /Ready to accept/) }
    },

    /** Kills what still runs, and gives the last output of each process. */
    async clear() {
      const all = [...children]
      children.clear()
      await Promise.allSettled(all.map((each) => each.stop('SIGKILL')))
      return all.map((each) => each.output())
    },

    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
  }
}

/** The server may remove an upload's folder between the two listings. */
function uploadsIn(temporary) {
  const folders = readdirSync(temporary).filter((name) => name.startsWith('kingpost-upload-'))

  return folders.flatMap((name) => {
    try {
      return readdirSync(join(temporary, name))
    } catch (error) {
      if (error.code === 'ENOENT') return []
      throw error
    }
  })
}
