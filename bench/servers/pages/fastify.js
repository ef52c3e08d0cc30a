import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import { host, port } from '../address.js'
import { addCompression } from '../fastify-compression.js'
import { showCustomers } from './peer-page.jsx'

const app = Fastify()
await app.register(helmet, { enableCSPNonces: true })
await addCompression(app)

for (const path of ['/table', '/buttons']) {
  app.get(path, async (_, reply) => {
    reply.type('text/html; charset=utf-8')
    return showCustomers(reply.cspNonce.script, path === '/buttons')
  })
}

await app.listen({ host, port })
