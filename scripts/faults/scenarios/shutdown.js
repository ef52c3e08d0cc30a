import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { Agent } from 'node:http'
import { message, openSocket, post, upload } from '../callers.js'
import { eventually, together, within } from '../waiting.js'

/**
 * Sends SIGTERM under load. Calls come by REST on new and reused connections, and by batch, upload and socket. The
 * function first writes its id to a file, which marks the call as accepted. One call of each kind waits until after
 * the signal.
 *
 * The scenario fails unless exactly the accepted calls were answered, and the exit code is 0.
 */
export async function shutdown(site, isShort) {
  const [shutdowns, each] = isShort ? [1, 2] : [10, 8]
  const figures = { shutdowns, accepted: 0, answeredAfterSignal: 0, turnedAway: 0 }

  for (let round = 0; round < shutdowns; round++) {
    writeFileSync(site.path('journal'), '')
    const server = await site.start()
    const journal = () => readFileSync(site.path('journal'), 'utf8').split('\n').slice(0, -1)
    const answered = []
    let lastId = 0

    async function keepCalling(call, outlast) {
      for (;;) {
        const id = `${outlast ? 'held' : 'call'}-${lastId++}`
        if ((await call(id, outlast).catch(() => {})) !== id) break
        answered.push(id)
      }
      figures.turnedAway++
    }

    const calling = Promise.all(
      kindsOf(server).map((connect) => together(each, async (index) => keepCalling(await connect(), index === 0))),
    )
    await eventually('the load to build up', () => {
      const held = journal().filter((id) => id.startsWith('held')).length
      return (held === 5 && answered.length > 20 * each) || { held, answered: answered.length }
    })

    const answeredBefore = answered.length
    assert.equal(await within('the server to exit', server.stop('SIGTERM')), 0)
    await calling

    assert.deepEqual(
      answered.toSorted(),
      journal().toSorted(),
      'The calls that began are not those that were answered.',
    )
    assert.deepEqual(server.files(), [])
    figures.accepted += answered.length
    figures.answeredAfterSignal += answered.length - answeredBefore
  }
  return figures
}

/** Each makes a caller, which gives the result of one call. */
function kindsOf(server) {
  const resultOf = ({ text }) => JSON.parse(text)
  const overHttp = (call) => () => {
    const agent = new Agent({ keepAlive: true })
    return (id, outlast) => call([id, outlast], { agent })
  }

  return [
    // This one opens a new connection for each call.
    overHttp((input) => post(server, '/api/work', input).then(resultOf)),
    overHttp((input, options) => post(server, '/api/work', input, options).then(resultOf)),
    overHttp(
      async (input, options) => resultOf(await post(server, '/rpc', [message(1, 'work', input)], options))[0].result,
    ),
    overHttp(([id, outlast], options) =>
      upload(server, `/api/storeAndWork?outlast=${outlast}`, id, options).then(resultOf),
    ),
    async () => {
      const socket = await openSocket(server)
      return async (...input) => (await socket.call('work', input))?.result
    },
  ]
}
