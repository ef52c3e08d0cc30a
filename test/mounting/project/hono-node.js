import { serve, upgradeWebSocket } from '@hono/node-server'
import { Hono } from 'hono'
import { loadApp } from 'kingpost/node'
import { WebSocketServer } from 'ws'
import { addRoutes } from './hono-routes.js'

const app = await loadApp('app.tsx', { prefix: '/shop' })
const host = addRoutes(new Hono(), app)
host.get(
  '/chat',
  upgradeWebSocket(() => ({ onMessage: ({ data }, socket) => socket.send(`"own ${data}"`) })),
)

const websocket = { server: new WebSocketServer({ noServer: true }) }
const server = serve({ fetch: host.fetch, port: 0, hostname: '127.0.0.1', websocket }, (address) =>
  console.log('Serving at', address),
)
app.attach(server)

process.on('SIGTERM', async () => {
  server.close()
  await app.close()
  if ('closeAllConnections' in server) server.closeAllConnections()
})
