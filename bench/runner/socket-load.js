// Keeps one call in flight on each socket, as wrk does over HTTP, and prints the calls a second after a warm-up.
// Its frames are made once, since a WebSocket library would take longer over a call than the server does.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { Sender } from 'ws'

const { url, message, expected, connections, warmUpSeconds, seconds } = JSON.parse(process.argv[2])
const frame = (text, opcode, mask) => Buffer.concat(Sender.frame(Buffer.from(text), { fin: true, opcode, mask }))
const [request, reply] = [frame(message, 1, true), frame(expected, 1, false)]
const [ping, pong] = [frame('', 9, false), frame('', 10, true)]
let calls = 0

for (let count = 0; count < connections; count++) {
  const key = randomBytes(16).toString('base64')
  const headers = { connection: 'upgrade', upgrade: 'websocket', 'sec-websocket-key': key, 'sec-websocket-version': 13 }
  const [, socket] = await once(get(url.replace('ws', 'http'), { headers }), 'upgrade')

  socket.on('close', () => stop('The server closed a socket.'))
  socket.on('data', (data) => receive(data, socket))
  socket.setNoDelay().write(request)
}

await sleep(warmUpSeconds * 1000)
const [before, start] = [calls, performance.now()]
await sleep(seconds * 1000)
console.log(((calls - before) / (performance.now() - start)) * 1000)
process.exit(0)

/** On loopback, a small frame comes whole. */
function receive(data, socket) {
  const isPing = data[0] === ping[0]
  const { length } = isPing ? ping : reply
  if (!(isPing ? ping : reply).equals(data.length > length ? data.subarray(0, length) : data))
    stop(`A wrong reply under load: ${data}`)

  if (!isPing) calls++
  socket.write(isPing ? pong : request)
  if (data.length > length) receive(data.subarray(length), socket)
}

function stop(reason) {
  console.error(reason)
  process.exit(1)
}
