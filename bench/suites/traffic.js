import { deepStrictEqual } from 'node:assert'
import { compareTraffic, fetchHeaders } from '../runner/browser-traffic.js'
import { bun } from '../runner/machine.js'
import { kingpost as bin, runScript, scratch } from '../runner/scratch.js'
import { echo, list } from '../workloads.js'

const ours = { command: [`${scratch}/traffic/server.js`] }
const onNode = { Kingpost: ours, Fastify: { command: ['servers/traffic/fastify.js'] } }
const onBun = { Kingpost: { ...ours, runtime: bun }, Elysia: { command: ['servers/traffic/elysia.js'], runtime: bun } }

const small = createWorkload(echo)
const rows = createWorkload({ name: list.name, input: { count: 40 }, result: list.result.slice(0, 40) })

/** Async functions of a built server, called as a page's script calls them. */
export async function* run(options) {
  runScript(bin, 'build', 'servers/traffic/kingpost.ts', '--out', `${scratch}/traffic`)

  async function* compare(title, contenders, workload, figures, ownOptions) {
    const tables = await compareTraffic(title, contenders, workload, { ...options, ...ownOptions })
    const [of, to] = Object.keys(contenders)
    for (const figure of figures)
      yield { ...tables[figure], ratios: [{ of, to }], isCharted: figure === 'speed' && workload === rows }
  }

  yield* compare('A small async call', onNode, small, ['speed', 'memory'])
  yield* compare('40 rows with dates, not compressed', onNode, { ...rows, compression: false }, ['speed'])
  yield* compare('40 rows with dates, compressed', onNode, rows, ['speed', 'size', 'memory'])
  yield* compare('A small async call on one connection', onNode, small, ['speed', 'median', 'p99'], { connections: 1 })
  yield* compare('A small async call on Bun', onBun, small, ['speed'])
}

function createWorkload({ name, input, result }) {
  return {
    request: { path: `/api/${name}`, headers: fetchHeaders, body: input },
    check: (text) => deepStrictEqual(JSON.parse(text), result),
    compression: true,
  }
}
