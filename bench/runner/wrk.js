import { spawnPinned } from './pinned-process.js'
import { writeScratch } from './scratch.js'

/**
 * Posts `body`, or without one sends a GET, for some seconds and gives calls a second. Throws on any error, or on a
 * reply other than `expected`.
 */
export async function runWrk({ url, body = '', headers = {}, expected = '', core, connections, seconds }) {
  const flags = ['--threads', '1', '--connections', String(connections), '--duration', `${seconds}s`]
  const files = [writeScratch('body.json', body), writeScratch('expected.json', expected)]
  const script = ['--script', 'runner/load.lua', url, '--', ...files, ...Object.entries(headers).flat()]
  const wrk = spawnPinned(core, ['wrk', ...flags, '--timeout', '5s', ...script])

  const overdue = setTimeout(wrk.stop, (seconds + 15) * 1000)
  await wrk.ended
  clearTimeout(overdue)

  const summary = wrk.output().match(/^\{.*\}$/m)
  if (!summary) throw new Error(`wrk did not finish: ${wrk.output()}`)

  const { calls, microseconds, errors } = JSON.parse(summary[0])
  const failures = Object.entries(errors).filter(([, count]) => count > 0)
  if (failures.length > 0) {
    throw new Error(`errors under load: ${failures.map(([kind, count]) => `${count} ${kind}`).join(', ')}.`)
  }
  if (calls === 0) throw new Error('no call was answered under load.')

  return calls / (microseconds / 1e6)
}
