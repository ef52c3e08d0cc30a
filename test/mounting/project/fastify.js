import websocket from '@fastify/websocket'
import Fastify from 'fastify'
import { loadApp } from 'kingpost/node'

const app = await loadApp('app.tsx', { prefix: '/shop' })
// Node 20 would wait for a connection that was opened and never used.
const host = Fastify({ forceCloseConnections: true })

host.addHook('onRequest', async (_, reply) => void reply.header('set-cookie', 'host=yes'))
await host.register(app.fastify)
await host.register(websocket)

for (const path of ['/own', '/shop/own']) host.post(path, async (request) => ({ own: request.body }))
host.get('/chat', { websocket: true }, (socket) => void socket.on('message', (text) => socket.send(`"own ${text}"`)))

console.log('Serving at', await host.listen({ port: 0, host: '127.0.0.1' }))
process.on('SIGTERM', () => host.close())
