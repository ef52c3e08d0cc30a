import { deepStrictEqual, ok } from 'node:assert'
import { once } from 'node:events'
import { WebSocket } from 'ws'
import { node } from '../runner/machine.js'
import { spawnPinned } from '../runner/pinned-process.js'
import { mapValues, runRounds } from '../runner/rounds.js'
import { withServer } from '../runner/server.js'
import { servers } from '../servers.js'
import { echo } from '../workloads.js'

const contenders = {
  Kingpost: {
    command: servers['Kingpost, JSON-RPC'].command,
    message: (params) => ({ jsonrpc: '2.0', id: 1, method: 'echo', params }),
    result: (reply) => reply.result,
    refused: (reply) => reply.error?.code === -32602,
  },
  oRPC: {
    command: ['servers/orpc-sockets.js'],
    message: (json) => ({ i: '1', p: { u: '/echo', b: { json } } }),
    result: (reply) => reply.p.b.json,
    refused: (reply) => reply.p.s === 400,
  },
}

export async function* run(options) {
  const title = 'Calls over WebSocket'
  const measures = mapValues(
    contenders,
    (contender, name) => () =>
      withServer({ name, ...contender }, options.cores.server, (origin) => measure(origin, contender, options)),
  )
  const rounds = await runRounds(title, measures, options)
  yield { title, unit: 'Calls a second', rounds, ratios: [{ of: 'Kingpost', to: 'oRPC' }] }
}

async function measure(origin, contender, { cores, connections, warmUpSeconds, seconds }) {
  const url = `${origin.replace('http', 'ws')}/rpc`
  const [message, bad] = [echo.input, echo.badInput].map((input) => JSON.stringify(contender.message(input)))
  const expected = await ask(url, message)
  deepStrictEqual(contender.result(JSON.parse(expected)), echo.result)
  ok(contender.refused(JSON.parse(await ask(url, bad))), 'A bad input was not refused.')

  const order = JSON.stringify({ url, message, expected, connections, warmUpSeconds, seconds })
  const load = spawnPinned(cores.load, [node, 'runner/socket-load.js', order])
  await load.ended
  ok(Number(load.output()) > 0, load.output())
  return Number(load.output())
}

async function ask(url, message) {
  const socket = new WebSocket(url)
  await once(socket, 'open')
  socket.send(message)

  const [reply] = await once(socket, 'message', { signal: AbortSignal.timeout(10_000) })
  socket.terminate()
  return String(reply)
}
