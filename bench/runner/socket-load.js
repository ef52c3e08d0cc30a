// Keeps one call in flight on each socket, as wrk does over HTTP, and prints the calls a second after a warm-up.
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocket } from 'ws'

const { url, message, expected, connections, warmUpSeconds, seconds } = JSON.parse(process.argv[2])
const [request, reply] = [Buffer.from(message), Buffer.from(expected)]
// A fixed mask spares this side the random numbers, and is as much work for the server as any.
const options = { perMessageDeflate: false, skipUTF8Validation: true, generateMask: (mask) => mask.fill(1) }
let calls = 0

for (let count = 0; count < connections; count++) {
  const socket = new WebSocket(url, options)
  await once(socket, 'open')

  socket.on('close', () => stop('The server closed a socket.'))
  socket.on('message', (data) => {
    if (!reply.equals(data)) stop(`A wrong reply under load: ${data}`)
    calls++
    socket.send(request, { binary: false })
  })
  socket.send(request, { binary: false })
}

await sleep(warmUpSeconds * 1000)
const [before, start] = [calls, performance.now()]
await sleep(seconds * 1000)
console.log(((calls - before) / (performance.now() - start)) * 1000)
process.exit(0)

function stop(reason) {
  console.error(reason)
  process.exit(1)
}
