import { jsonRpc, orpc, rest, trpc } from './protocols.js'
import { bun } from './runner/machine.js'
import { kingpost as bin } from './runner/scratch.js'

/** Each server is started from this folder as `runtime ...command --port N`, on Node unless it says. */
export const kingpost = (entry, protocol = rest) => ({ command: [bin, 'start', entry], protocol })

export const servers = {
  'Kingpost, REST': kingpost('servers/kingpost.ts'),
  'Kingpost, JSON-RPC': kingpost('servers/kingpost.ts', jsonRpc),
  'bare node:http': { command: ['servers/bare.js'], protocol: rest, validates: false },
  Fastify: { command: ['servers/fastify.js'], protocol: rest },
  Hono: { command: ['servers/hono.js'], protocol: rest },
  oRPC: { command: ['servers/orpc.js'], protocol: orpc },
  tRPC: { command: ['servers/trpc.js'], protocol: trpc },
  'Kingpost on Bun': { ...kingpost('servers/kingpost.ts'), runtime: bun },
  'Elysia on Bun': { command: ['servers/elysia.js'], protocol: rest, runtime: bun },
}
