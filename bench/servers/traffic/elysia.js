import { Elysia, t } from 'elysia'
import { host, port } from '../address.js'

const user = t.Object({ id: t.Number(), name: t.String(), email: t.String(), score: t.Number(), active: t.Boolean() })

new Elysia({ precompile: true })
  .post('/api/echo', async ({ body }) => body, { body: user })
  .listen({ hostname: host, port })
