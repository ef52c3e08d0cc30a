import { WebSocketServer } from 'ws'
import { serveControls } from './control.js'
import { processorTime, settledMemory } from './memory.js'

const server = serveControls({
  broadcast(text) {
    for (const socket of sockets.clients) socket.send(text)
  },
  memory: settledMemory,
  time: processorTime,
})

const sockets = new WebSocketServer({ server })
sockets.on('connection', (socket) => socket.once('message', () => socket.send('subscribed')))
