import Fastify from 'fastify'
import { host, port } from '../address.js'
import { addCompression } from '../fastify-compression.js'
import { page, row, user } from '../json-schemas.js'
import { rows } from '../rows.js'

const app = Fastify()
await addCompression(app)

app.post('/api/echo', { schema: { body: user, response: { 200: user } } }, async ({ body }) => body)

app.post('/api/list', { schema: { body: page, response: { 200: { type: 'array', items: row } } } }, async ({ body }) =>
  rows.slice(0, body.count),
)

await app.listen({ host, port })
