import { Hono } from 'hono-5'
import { loadApp } from 'kingpost/node'
import { addRoutes } from './hono-routes.js'

const hasHono = process.argv.includes('hono')
const app = await loadApp('app.tsx', hasHono ? { prefix: '/shop' } : {})

const server = hasHono
  ? serveHono()
  : Bun.serve({ port: 0, hostname: '127.0.0.1', fetch: app.fetch, websocket: app.websocket() })
console.log('Serving at', server.url.origin)

process.on('SIGTERM', async () => {
  await Promise.all([app.close(), server.stop()])
})

function serveHono() {
  /** @type {any} Hono 5 has types of its own, and the routes are written against those of Hono 4. */
  const hono = new Hono()
  const host = addRoutes(hono, app)

  /** @type {Bun.WebSocketHandler<undefined>} */
  const own = { message: (socket, text) => void socket.send(`"own ${text}"`) }

  return Bun.serve({
    port: 0,
    hostname: '127.0.0.1',
    fetch: (request, server) =>
      request.url.endsWith('/chat') && server.upgrade(request) ? undefined : host.fetch(request, server),
    websocket: app.websocket(own),
  })
}
