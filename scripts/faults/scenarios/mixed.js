import assert from 'node:assert/strict'
import { Agent } from 'node:http'
import { mebibytes, message, openSocket, post, send, upload } from '../callers.js'
import { together } from '../waiting.js'

const callers = 10
const stages = 10
const callsInRound = 100
const allowedGrowth = 2 * 2 ** 20
const at = '2026-01-01T00:00:00.000Z'

/**
 * Makes calls of every kind, and checks each response. Of each 100 calls, 50 are in a batch, 40 are on a socket, and 4
 * are REST calls or uploads. The other six are a stream by SSE, a stream on a socket, a page, an action, a session
 * write and a failing REST call. A tenth of the batch and socket calls fail too. Each caller keeps one session, and
 * reconnects ten times.
 *
 * The scenario fails if a response is wrong. It also fails if, from the first fifth to the end, the heap grows by 2
 * MiB or resident memory by 64 MiB.
 */
export async function mixed(site, isShort) {
  const rounds = (isShort ? 30_000 : 1_000_000) / callsInRound / callers / stages
  const server = await site.start()
  const before = await server.gauges()
  const visitors = Array.from({ length: callers }, () => ({ visits: 0, cookie: [] }))
  const samples = []
  let calls = 0

  for (let stage = 0; stage < stages; stage++) {
    await together(callers, async (index) => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 })
      const socket = await openSocket(server)

      for (let round = 0; round < rounds; round++) {
        const made = (await overHttp(server, agent, visitors[index])) + (await overSocket(socket))
        calls += made
      }
      agent.destroy()
      socket.ws.close()
    })
    await server.settle(before)
    samples.push(await server.gauges(true))
  }

  const heap = samples.map((sample) => mebibytes(sample.heap))
  const rss = samples.map((sample) => mebibytes(sample.rss))
  assert(samples.at(-1).heap - samples[1].heap < allowedGrowth, `The heap grew, in MiB: ${heap.join(', ')}`)
  assert(samples.at(-1).rss - samples[1].rss < 64 * 2 ** 20, `Resident memory grew, in MiB: ${rss.join(', ')}`)
  return { calls, heap, rss }
}

async function overHttp(server, agent, visitor) {
  const number = visitor.visits++
  let calls = 0

  async function check(pending, status, part, count = 1) {
    const reply = await pending
    assert(reply.status === status && reply.text.includes(part), `Not ${status} ${part}: ${reply.status} ${reply.text}`)
    calls += count
    return reply
  }

  await check(send(server, `/api/add?a=${number}&b=1`, { agent }), 200, String(number + 1))
  await check(post(server, '/api/later', [at], { agent }), 200, at)
  await check(post(server, '/api/publish', [number], { agent }), 200, 'null')
  await check(send(server, '/api/count/3', { agent }), 200, 'data: 2\n\nid: ~done')

  const failures = [
    ['add', 422, 'INVALID_INPUT'],
    ['refuse', 409, 'REFUSED'],
    ['crash', 500, 'INTERNAL'],
    [`none${number}`, 404, 'METHOD_NOT_FOUND'],
  ]
  const [name, status, code] = failures[number % failures.length]
  await check(post(server, `/api/${name}`, [], { agent }), status, code)

  if (number % 10 === 0) await check(upload(server, '/api/store', 'x'.repeat(5000), { agent }), 200, '5000')
  else await check(send(server, `/api/add/${number}/2`, { agent }), 200, String(number + 2))

  const remembered = post(server, '/api/remember', [number], { agent, headers: { cookie: visitor.cookie.join('; ') } })
  const { cookie } = await check(remembered, 200, number === 0 ? 'null' : String(number - 1))
  visitor.cookie = cookie ?? visitor.cookie

  const page = await check(send(server, '/', { agent }), 200, 'Row 3')
  const headers = { 'hx-request': 'true', 'content-type': 'application/x-www-form-urlencoded' }
  const body = `_bound=${/_bound&quot;:&quot;([\w.-]+)/.exec(page.text)[1]}`
  await check(send(server, '/_kingpost/call/actions.show', { agent, headers, body }), 200, 'Shown 1.')

  const batch = Array.from({ length: 50 }, (_, id) => message(id, ...callFor(id)))
  const { text } = await check(post(server, '/rpc', batch, { agent }), 200, 'result', batch.length)
  JSON.parse(text).forEach(checkAnswer)
  return calls
}

async function overSocket(socket) {
  const answers = await together(40, (index) => socket.call(...callFor(index)))
  answers.forEach(checkAnswer)
  assert.deepEqual((await socket.call('count', [3])).values, [0, 1, 2])
  return answers.length + 1
}

function callFor(index) {
  if (index % 10 === 0) return ['refuse', []]
  return index % 2 === 0 ? ['later', [at]] : ['add', [index, 1]]
}

function checkAnswer({ result, error }, index) {
  if (index % 10 === 0) assert.equal(error.data.code, 'REFUSED')
  else if (index % 2 === 0) assert.equal(result.at, at)
  else assert.equal(result, index + 1)
}
