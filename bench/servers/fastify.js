// Body schemas compile to Ajv validators, and response schemas to fast-json-stringify encoders.
import Fastify from 'fastify'
import { host, port } from './address.js'
import { rows } from './rows.js'

const object = (properties) => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
})

const user = object({
  id: { type: 'number' },
  name: { type: 'string' },
  email: { type: 'string' },
  score: { type: 'number' },
  active: { type: 'boolean' },
})
const row = object({ ...user.properties, createdAt: { type: 'string', format: 'date-time' } })
const page = object({ count: { type: 'number' } })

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
