// No output schemas and no transformer, as both cost time. Dates therefore reach a tRPC client as text.
import { initTRPC } from '@trpc/server'
import { createHTTPServer } from '@trpc/server/adapters/standalone'
import { host, port } from './address.js'
import { rows } from './rows.js'
import { pageSchema, userSchema } from './zod-schemas.js'

const t = initTRPC.create()

const router = t.router({
  echo: t.procedure.input(userSchema).mutation(({ input }) => input),
  list: t.procedure.input(pageSchema).mutation(({ input }) => rows.slice(0, input.count)),
})

createHTTPServer({ router }).listen(port, host)
