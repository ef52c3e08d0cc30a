import { spawn } from 'node:child_process'
import { once } from 'node:events'

/** Starts a command in bench/ on one core. It and its children end at `stop`, or at the latest when the runner exits. */
export function spawnPinned(core, command, env = {}) {
  const child = spawn('taskset', ['--cpu-list', String(core), ...command], {
    cwd: new URL('..', import.meta.url),
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    // A process group of its own lets one signal reach whatever it started.
    detached: true,
  })

  let output = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output = (output + text).slice(-4000)
    })
  }

  function stop() {
    try {
      process.kill(-child.pid, 'SIGKILL')
    } catch (error) {
      if (error.code !== 'ESRCH') throw error
    }
  }

  process.on('exit', stop)
  const ended = once(child, 'close').finally(() => process.off('exit', stop))

  return {
    pid: child.pid,
    stop,
    ended,
    output: () => output.trim(),
    running: () => child.exitCode === null && !child.signalCode,
  }
}
