// Body schemas compile to Ajv validators, and response schemas to fast-json-stringify encoders.
import Fastify from 'fastify'
import { host, port } from './address.js'
import { page, row, user } from './json-schemas.js'
import { rows } from './rows.js'

const app = Fastify()

app.post('/api/echo', { schema: { body: user, response: { 200: user } } }, (request, reply) => {
  reply.send(request.body)
})

app.post(
  '/api/list',
  { schema: { body: page, response: { 200: { type: 'array', items: row } } } },
  (request, reply) => {
    reply.send(rows.slice(0, request.body.count))
  },
)

await app.listen({ host, port })
