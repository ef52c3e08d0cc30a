import { setTimeout as sleep } from 'node:timers/promises'
import { rest } from '../protocols.js'
import { checkResult } from '../runner/check.js'
import { mapValues, runRounds } from '../runner/rounds.js'
import { kingpost, runScript, scratch } from '../runner/scratch.js'
import { readMemory, withServer } from '../runner/server.js'
import { loadServer } from '../runner/throughput.js'
import { servers } from '../servers.js'
import { echo } from '../workloads.js'

const measured = {
  time: ['Time to the first reply', 'Milliseconds'],
  idle: ['Memory when idle', 'MB of RSS'],
  peak: ['Peak memory under load', 'MB of RSS'],
  rate: ['That load', 'Calls a second'],
}

export async function* run(options) {
  runScript(kingpost, 'build', 'servers/kingpost.ts', '--out', `${scratch}/built`)
  const contenders = {
    'Kingpost, built': { command: [`${scratch}/built/server.js`], protocol: rest },
    'Kingpost, built, small young space': {
      command: ['--max-semi-space-size=2', `${scratch}/built/server.js`],
      protocol: rest,
    },
    Fastify: servers.Fastify,
  }

  const measures = mapValues(contenders, (contender, name) => async () => {
    // The runner's own first request is slow, and must not count against a server.
    await fetch('data:,')

    return withServer({ name, ...contender }, options.cores.server, async (origin, { pid, started }) => {
      await checkResult(origin, rest, echo)
      const time = performance.now() - started
      await sleep(1000)
      const idle = readMemory(pid, 'VmRSS')

      const rate = await loadServer(origin, contender, echo, options)
      return { time, idle, rate, peak: readMemory(pid, 'VmHWM') }
    })
  })

  const rounds = await runRounds('Start and memory', measures, options)
  for (const [key, [title, unit]] of Object.entries(measured)) {
    const own = key === 'peak' ? ['Kingpost, built', 'Kingpost, built, small young space'] : ['Kingpost, built']
    const ratios = key === 'rate' ? [] : own.map((of) => ({ of, to: 'Fastify' }))
    yield { title, unit, ratios, rounds: rounds.map((round) => mapValues(round, (figures) => figures[key])) }
  }
}
