import { node24 } from '../../scripts/conda-programs.js'
import { describeHosts, start } from '../mounting/smoke-suite.ts'
import { createHostProject, runtimes } from './support.ts'

const { bun, deno } = runtimes

await describeHosts(createHostProject(), [
  ['kingpost start on Node 24', [node24, ...start], ''],
  ['Express on Node 24', [node24, 'express.js', 'parser'], '/shop'],
  ['Fastify on Node 24', [node24, 'fastify.js'], '/shop'],
  ['Hono 4 on Node 24', [node24, 'hono-node.js'], '/shop'],
  ['kingpost start on Bun', [...bun, ...start], ''],
  ['Bun.serve', [...bun, 'bun.js'], ''],
  ['Hono 5 on Bun', [...bun, 'bun.js', 'hono'], '/shop'],
  ['kingpost start on Deno', [...deno, ...start], ''],
  ['Deno.serve', [...deno, 'deno.js'], ''],
  ['Hono 5 on Deno', [...deno, 'deno.js', 'hono'], '/shop'],
])
