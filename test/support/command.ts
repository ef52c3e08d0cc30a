import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { vi } from 'vitest'
import { atEnd, root } from './project.ts'

export const kingpost = join(root, 'bin/kingpost.js')

/** Starts a program, and stops it when the test file is done. */
export function launch(command, words, { cwd, env = {}, input = '' } = {}) {
  const child = spawn(command, words, { cwd, env: { ...process.env, ...env } })
  const closed = once(child, 'close')
  const running = {
    child,
    stdout: '',
    stderr: '',
    finished: closed.then(([code]) => ({ code, stdout: running.stdout, stderr: running.stderr })),

    /** Waits until the output matches, and gives the match. */
    waitFor: (pattern) =>
      vi.waitFor(
        () => {
          const match = pattern.exec(running.stdout + running.stderr)
          if (!match) throw new Error(`No ${pattern} in:\n${running.stdout}\n${running.stderr}`)
          return match
        },
        { timeout: 30_000, interval: 20 },
      ),

    stop(signal = 'SIGTERM') {
      child.kill(signal)
      return running.finished
    },
  }

  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      running[stream] += text
    })
  }
  child.stdin.on('error', () => {}).end(input)
  atEnd(() => running.stop())
  return running
}

/** Runs `kingpost` in a project until it ends. */
export function run(project, words, options = {}) {
  return launch(process.execPath, [kingpost, ...words], { cwd: project.folder, ...options }).finished
}

/** Runs `kingpost dev` or `kingpost start` on a free port, until it listens. */
export async function startServer(project, words, options = {}) {
  const running = launch(process.execPath, [kingpost, ...words, '--port', '0'], { cwd: project.folder, ...options })
  const [, url] = await running.waitFor(/Serving .* at (https?:\/\/[\w.:[\]]+)/)
  return Object.assign(running, { url })
}

/** Type-checks files of a project with the real compiler, and gives what it printed. */
export async function typeCheck(project, files, compilerOptions = {}) {
  const defaults = {
    strict: true,
    noEmit: true,
    module: 'preserve',
    target: 'es2023',
    allowImportingTsExtensions: true,
    skipLibCheck: true,
  }
  const paths = { kingpost: [join(root, 'dist/index.d.ts')], 'kingpost/*': [join(root, 'dist/*.d.ts')] }
  project.write({
    'check.json': JSON.stringify({ files, compilerOptions: { ...defaults, paths, ...compilerOptions } }),
  })

  const tsc = join(root, 'node_modules/typescript/bin/tsc')
  return (await launch(process.execPath, [tsc, '-p', 'check.json'], { cwd: project.folder }).finished).stdout
}
