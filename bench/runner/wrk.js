import { spawnPinned } from './pinned-process.js'
import { writeScratch } from './scratch.js'

/** Gives only the calls a second of `measureLoad`. */
export async function runWrk(load) {
  return (await measureLoad(load)).speed
}

/**
 * Posts `body`, or without one sends a GET, for some seconds. Gives the calls a second, and the median and 99th
 * percentile of the latency in microseconds. Throws on any error, or on a reply other than `expected`.
 */
export async function measureLoad({ url, body = '', headers = {}, expected = '', core, connections, seconds }) {
  const flags = ['--threads', '1', '--connections', String(connections), '--duration', `${seconds}s`]
  const files = [writeScratch('body.json', body), writeScratch('expected.json', expected)]
  const script = ['--script', 'runner/load.lua', url, '--', ...files, ...Object.entries(headers).flat()]
  const wrk = spawnPinned(core, ['wrk', ...flags, '--timeout', '5s', ...script])

  const overdue = setTimeout(wrk.stop, (seconds + 15) * 1000)
  await wrk.ended
  clearTimeout(overdue)

  const summary = wrk.output().match(/^\{.*\}$/m)
  if (!summary) throw new Error(`wrk did not finish: ${wrk.output()}`)

  const { calls, microseconds, median, p99, errors } = JSON.parse(summary[0])
  const failures = Object.entries(errors).filter(([, count]) => count > 0)
  if (failures.length > 0) {
    throw new Error(`errors under load: ${failures.map(([kind, count]) => `${count} ${kind}`).join(', ')}.`)
  }
  if (calls === 0) throw new Error('no call was answered under load.')

  return { speed: calls / (microseconds / 1e6), median, p99 }
}
