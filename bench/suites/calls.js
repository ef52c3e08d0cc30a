import { compareServers } from '../runner/throughput.js'
import { servers } from '../servers.js'
import { echo, list } from '../workloads.js'

const onBun = { of: 'Kingpost on Bun', to: 'Elysia on Bun' }
const transports = ['Kingpost, REST', 'Kingpost, JSON-RPC']

export async function* run(options) {
  const peers = ['bare node:http', 'Fastify', 'tRPC']

  yield {
    ...(await compareServers('Small call', servers, echo, options)),
    ratios: [...transports.flatMap((of) => peers.map((to) => ({ of, to }))), onBun],
  }
  yield {
    ...(await compareServers('100 rows with Dates', servers, list, options)),
    ratios: [...transports.map((of) => ({ of, to: 'Fastify' })), onBun],
  }
}
