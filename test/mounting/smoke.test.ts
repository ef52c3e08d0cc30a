import { describeHosts, start } from './smoke-suite.ts'
import { createMountingProject } from './support.ts'

const node = process.execPath

await describeHosts(createMountingProject(), [
  ['kingpost start', [node, ...start], ''],
  ['Express', [node, 'express.js'], '/shop'],
  ['Express with its body parser', [node, 'express.js', 'parser'], '/shop'],
  ['Fastify', [node, 'fastify.js'], '/shop'],
  ['Hono 4', [node, 'hono-node.js'], '/shop'],
])
