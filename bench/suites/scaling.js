import { mapValues } from '../runner/rounds.js'
import { kingpost as bin, repeat, runScript, writeScratch } from '../runner/scratch.js'
import { compareServers } from '../runner/throughput.js'
import { kingpost, servers } from '../servers.js'
import { echo, list } from '../workloads.js'

export async function* run(options) {
  const [own, bare] = [kingpost('servers/counting.ts'), servers['bare node:http']]
  const bodies = {
    '5,000 rows': withBodyOf(5000, own),
    '500 rows': withBodyOf(500, own),
    'bare node:http, 5,000 rows': withBodyOf(5000, bare),
    'bare node:http, 500 rows': withBodyOf(500, bare),
  }
  // With more connections, the large bodies would measure how much the server must hold, and not how fast it reads.
  const { rounds } = await compareServers('Ten times the body', bodies, undefined, { ...options, connections: 4 })
  yield {
    title: 'Ten times the body',
    unit: 'Milliseconds a call',
    rounds: rounds.map((round) => mapValues(round, (rate) => 1000 / rate)),
    ratios: [{ of: '5,000 rows', to: '500 rows' }],
  }

  const tables = { '1,000 routes': withRoutes(1000), '10 routes': withRoutes(10) }
  yield {
    ...(await compareServers('A hundred times the routes', tables, undefined, options)),
    ratios: [{ of: '1,000 routes', to: '10 routes' }],
  }
}

function withBodyOf(count, server) {
  const rows = Array.from({ length: count }, (_, index) => list.result[index % 100])
  const badInput = { rows: [...rows.slice(1), { ...rows[0], id: 'seven' }] }
  return { ...server, workload: { name: 'count', input: { rows }, badInput, result: count } }
}

/** The call goes to the last route, and each route has a parameter, so that no table of fixed paths can answer. */
function withRoutes(count) {
  const entry = writeScratch(
    `routes-${count}.ts`,
    `import { createApp, mutation } from 'kingpost'
    import { echo } from '../../servers/kingpost.ts'
    export default createApp({ api: { ${repeat(count, (index) => `f${index}: mutation(echo, { path: '/f${index}/:id' }),`)} } })`,
  )
  runScript(bin, 'generate', entry)
  return {
    ...kingpost(entry),
    workload: { ...echo, name: `f${count - 1}/7`, badInput: { ...echo.input, score: 'high' } },
  }
}
