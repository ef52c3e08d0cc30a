import { compareServers } from '../runner/throughput.js'
import { servers } from '../servers.js'
import { echo, list } from '../workloads.js'

const onBun = { of: 'Kingpost on Bun', to: 'Elysia on Bun', least: 1 }
const transports = ['Kingpost, REST', 'Kingpost, JSON-RPC']

export async function* run(options) {
  const reach = Object.entries({ 'bare node:http': 0.95, Fastify: 1.1, tRPC: 5 })

  yield {
    ...(await compareServers('Small call', servers, echo, options)),
    goals: [...transports.flatMap((of) => reach.map(([to, least]) => ({ of, to, least }))), onBun],
    isCharted: true,
  }
  yield {
    ...(await compareServers('100 rows with Dates', servers, list, options)),
    goals: [...transports.map((of) => ({ of, to: 'Fastify', least: 1.15 })), onBun],
    isCharted: true,
  }
}
