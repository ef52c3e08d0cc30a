import express from 'express'
import { loadApp } from 'kingpost/node'
import { WebSocketServer } from 'ws'

const app = await loadApp('app.tsx', { prefix: '/shop' })
const host = express()

if (process.argv.includes('parser')) host.use(express.json(), express.urlencoded())
host.use((_, response, next) => {
  response.cookie('host', 'yes')
  next()
})
host.use('/shop', app.listener)
host.post(['/own', '/shop/own'], express.json(), (request, response) => response.json({ own: request.body }))

const server = host.listen(0, '127.0.0.1', () => console.log('Serving at', server.address()))
app.attach(server)
new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) =>
  socket.on('message', (text) => socket.send(`"own ${text}"`)),
)

process.on('SIGTERM', async () => {
  server.close()
  await app.close()
  server.closeAllConnections()
})
