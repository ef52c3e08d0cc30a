// Prints what an idle subscribed socket costs a `kingpost start` process, and how long one broadcast takes
// beside a bare ws loop. Build and run bench/set-up.js first: node bench/sockets.js [--sockets 10000] [--rounds 41]
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { chooseCores, describeMachine, node } from './runner/machine.js'
import { median } from './runner/rounds.js'
import { withServer } from './runner/server.js'
import { control } from './servers/control.js'

const kingpost = fileURLToPath(new URL('../bin/kingpost.js', import.meta.url))
const entry = fileURLToPath(new URL('servers/sockets-kingpost.ts', import.meta.url))
const warmUpRounds = 5

// Leaving by `exit` is what stops the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1))
// The topic is to be in memory.
delete process.env.REDIS_URL

try {
  const { sockets, rounds } = readOptions()
  checkMachine(sockets)
  // A start that runs the compiler would leave memory behind for the sockets to reuse.
  execFileSync(node, [kingpost, 'generate', entry])

  await withSubscribers('kingpost', [kingpost, 'start', entry], sockets, (ours) =>
    withSubscribers('bare ws', ['servers/sockets-bare.js'], sockets, async (bare) =>
      report(ours, bare, await measure(ours, bare, rounds), sockets),
    ),
  )
} catch (error) {
  console.error(error.message)
  process.exitCode = 1
}

function readOptions() {
  const options = { sockets: { type: 'string', default: '10000' }, rounds: { type: 'string', default: '41' } }
  const { values } = parseArgs({ options })

  for (const [name, text] of Object.entries(values)) {
    if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${name} takes a whole number above zero, not "${text}".`)
  }
  return { sockets: Number(values.sockets), rounds: Number(values.rounds) }
}

function checkMachine(sockets) {
  if (!existsSync(node)) throw new Error('The Node that runs the servers is missing. Run: node bench/set-up.js')

  // Node raises its own limit to the hard one.
  const limit = Number(execFileSync('sh', ['-c', 'ulimit -Hn'], { encoding: 'utf8' }))
  const needed = sockets + 100
  if (limit < needed)
    throw new Error(`The hard limit on open files is ${limit}. Raise it to ${needed} (ulimit -Hn), or lower --sockets.`)
}

/** Starts a server on one core and its clients on the other, and measures its memory as they subscribe. */
function withSubscribers(name, command, sockets, use) {
  const cores = chooseCores()

  return withServer({ name, command }, cores.server, (server) =>
    withServer({ name: 'clients', command: ['servers/subscribers.js'] }, cores.load, async (clients) => {
      const before = await control(server, 'memory')
      await control(clients, 'open', server, sockets)
      const after = await control(server, 'memory')

      const growth = (kind) => (after[kind] - before[kind]) / sockets / 1000
      return use({ name, server, clients, rss: growth('rss'), heap: growth('heap') })
    }),
  )
}

/** In each round, the bare loop sends the very text that Kingpost has just sent. */
async function measure(ours, bare, rounds) {
  const results = []

  for (let round = 0; round < warmUpRounds + rounds; round++) {
    const value = `Event ${round}`.padEnd(100, '.')
    const first = await broadcast(ours, value)
    const second = await broadcast(bare, first.text)

    if (JSON.parse(first.text).params?.value !== value || second.text !== first.text)
      throw new Error(`The wrong message arrived: ${first.text} and ${second.text}`)
    results.push([first, second])
  }
  return results.slice(warmUpRounds)
}

async function broadcast({ server, clients }, value) {
  const before = await control(server, 'time')
  const { time, text } = await control(clients, 'broadcast', value)
  return { time, text, processor: (await control(server, 'time')) - before }
}

function report(ours, bare, results, sockets) {
  const ratioOf = (kind) => median(results.map(([first, second]) => first[kind] / second[kind]))
  const rows = [ours, bare].map(({ name, rss, heap }, index) => {
    const times = ['time', 'processor'].map((kind) => median(results.map((pair) => pair[index][kind])))
    return `| ${name} | ${[rss, heap, ...times].map((figure) => figure.toFixed(1)).join(' | ')} |`
  })

  console.log(`${describeMachine()}. ${sockets} sockets; the server and its clients have one core each.
Times are medians of ${results.length} interleaved broadcasts. Ratios are taken within each round.

| Server | RSS a socket (kB) | Heap a socket (kB) | Broadcast (ms) | Server's processor time (ms) |
|---|--:|--:|--:|--:|
${rows.join('\n')}

Memory: ${ours.rss.toFixed(1)} kB a socket.
Broadcast: ${ratioOf('time').toFixed(2)}x the bare loop (${ratioOf('processor').toFixed(2)}x in processor time).`)
}
