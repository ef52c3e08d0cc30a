import { Hono } from 'hono-5'
import { loadApp } from 'kingpost/node'
import { addRoutes } from './hono-routes.js'

const hasHono = Deno.args.includes('hono')
const app = await loadApp('app.tsx', hasHono ? { prefix: '/shop' } : {})

const host = addRoutes(new Hono(), app).get('/chat', ({ req }) => {
  const { socket, response } = Deno.upgradeWebSocket(req.raw)
  socket.onmessage = ({ data }) => socket.send(`"own ${data}"`)
  return response
})

const server = Deno.serve({ port: 0, hostname: '127.0.0.1' }, hasHono ? host.fetch : app.fetch)
console.log('Serving at', server.addr)

Deno.addSignalListener('SIGTERM', async () => {
  await Promise.all([app.close(), server.shutdown()])
  Deno.exit()
})
