// As Elysia's docs advise: its own schemas, compiled ahead of time. With no response schema it checks no output.
import { Elysia, t } from 'elysia'
import { host, port } from './address.js'
import { rows } from './rows.js'

const user = t.Object({ id: t.Number(), name: t.String(), email: t.String(), score: t.Number(), active: t.Boolean() })

new Elysia({ precompile: true })
  .post('/api/echo', ({ body }) => body, { body: user })
  .post('/api/list', ({ body }) => rows.slice(0, body.count), { body: t.Object({ count: t.Number() }) })
  .listen({ hostname: host, port })
