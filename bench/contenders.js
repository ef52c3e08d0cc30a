import { jsonRpc, orpc, rest, trpc } from './protocols.js'

const kingpost = ['../bin/kingpost.js', 'start', 'servers/kingpost.ts']

/** Each contender is started from this folder as `node ...command --port N`. */
export const contenders = [
  { name: 'bare', command: ['servers/bare.js'], protocol: rest, validates: false },
  { name: 'fastify', command: ['servers/fastify.js'], protocol: rest, validates: true },
  { name: 'hono', command: ['servers/hono.js'], protocol: rest, validates: true },
  { name: 'orpc', command: ['servers/orpc.js'], protocol: orpc, validates: true },
  { name: 'trpc', command: ['servers/trpc.js'], protocol: trpc, validates: true },
  { name: 'kingpost-rest', command: kingpost, protocol: rest, validates: true },
  { name: 'kingpost-rpc', command: kingpost, protocol: jsonRpc, validates: true },
]
