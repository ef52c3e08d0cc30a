import { ok } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { rest, signIn } from '../protocols.js'
import { mapValues } from '../runner/rounds.js'
import { scratch } from '../runner/scratch.js'
import { withServer } from '../runner/server.js'
import { kingpost } from '../servers.js'
import { echo } from '../workloads.js'

const calls = 500

/** Counts what Redis is asked for each kind of call, with two instances on it. */
export async function* run({ cores }) {
  const redis = {
    name: 'Redis',
    runtime: 'redis-server',
    command: ['--bind', '127.0.0.1', '--save', '', '--dir', scratch],
  }

  const counts = await withServer(redis, cores.load, (address) => {
    const { port } = new URL(address)
    const app = { name: 'Kingpost', ...kingpost('servers/guarded.ts'), env: { REDIS_URL: `redis://127.0.0.1:${port}` } }
    return withServer(app, cores.server, (one) => withServer(app, cores.server, (other) => count(one, other, port)))
  })

  const units = {
    trips: 'Requests a call',
    commands: 'Commands a call, those in scripts too',
    time: 'Microseconds of Redis a call',
  }
  for (const [key, unit] of Object.entries(units))
    yield { title: 'Redis', unit, rounds: [mapValues(counts, (figures) => figures[key])] }
}

async function count(origin, other, port) {
  const ask = (...words) => execFileSync('redis-cli', ['-p', port, ...words], { encoding: 'utf8' })
  const { headers: cookie } = (await signIn(origin, rest)).request('echo')

  async function measure(name, headersOf = () => ({})) {
    async function call() {
      const body = name === 'publish' ? '' : JSON.stringify(echo.input)
      const response = await fetch(`${origin}/api/${name}`, { method: 'POST', body, headers: headersOf() })
      ok(response.ok, await response.text())
    }
    const read = () => {
      const info = ask('info', 'stats', 'cpu')
      const field = (key) => Number(new RegExp(`^${key}:([\\d.]+)`, 'm').exec(info)[1])
      return {
        trips: field('total_reads_processed'),
        commands: field('total_commands_processed'),
        time: (field('used_cpu_sys') + field('used_cpu_user')) * 1e6,
      }
    }

    await call()
    const before = read()
    for (let done = 0; done < calls; done++) await call()
    await sleep(100)
    // The counts are rounded, since asking for them is counted too.
    return mapValues(read(), (value, key) => Math.round((value - before[key]) / calls))
  }

  const counts = {
    'no guard': await measure('open'),
    'a session': await measure('signedIn', () => cookie),
    'a session, a role and a rate limit': await measure('echo', () => cookie),
    'a cached result': await measure('cached'),
    'an idempotency key': await measure('open', () => ({ 'idempotency-key': randomUUID() })),
  }

  for (const subscribers of [1, 100]) {
    const leaving = new AbortController()
    const streams = [origin, other].flatMap((each) =>
      Array.from({ length: subscribers }, () => fetch(`${each}/api/watch`, { signal: leaving.signal })),
    )
    const heard = (await Promise.all(streams)).map(hearAll)
    await sleep(500)

    counts[`a broadcast to ${subscribers} on each of two instances`] = await measure('publish')
    await Promise.all(heard)
    leaving.abort()
  }
  return counts
}

async function hearAll({ body }) {
  let text = ''
  for await (const piece of body.pipeThrough(new TextDecoderStream())) {
    text += piece
    if (text.split('"news"').length > calls + 1) return
  }
  throw new Error('A subscriber missed a broadcast.')
}
