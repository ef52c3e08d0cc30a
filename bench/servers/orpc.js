import { createServer } from 'node:http'
import { RPCHandler } from '@orpc/server/node'
import { BatchHandlerPlugin } from '@orpc/server/plugins'
import { host, port } from './address.js'
import { router } from './orpc-router.js'

// The plugin would cost single calls a little.
const handler = new RPCHandler(router, {
  plugins: process.env.BATCHES ? [new BatchHandlerPlugin({ maxSize: 20 })] : [],
})

createServer(async (request, response) => {
  const { matched } = await handler.handle(request, response, { context: {} })
  if (!matched) response.writeHead(404).end()
}).listen(port, host)
