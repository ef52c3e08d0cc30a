// No output schemas: oRPC would validate each result against them, which only costs time.
import { createServer } from 'node:http'
import { os } from '@orpc/server'
import { RPCHandler } from '@orpc/server/node'
import { host, port } from './address.js'
import { rows } from './rows.js'
import { pageSchema, userSchema } from './zod-schemas.js'

const handler = new RPCHandler({
  echo: os.input(userSchema).handler(({ input }) => input),
  list: os.input(pageSchema).handler(({ input }) => rows.slice(0, input.count)),
})

createServer(async (request, response) => {
  const { matched } = await handler.handle(request, response, { context: {} })
  if (!matched) response.writeHead(404).end()
}).listen(port, host)
