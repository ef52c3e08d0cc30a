import { fileURLToPath } from 'node:url'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { atEnd } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { options } from './app.ts'

/** Serves app.ts with a plugin. It is compiled once, however many apps are made from it. */
export async function serveWith(plugin, changes = {}) {
  const logged = []
  const keep = (fields, message) => logged.push(fields.err?.message ?? message)
  const logger = { info() {}, warn: keep, error: keep }
  const module = { default: createApp({ ...options, plugins: [plugin].flat(), logger, ...changes }) }

  const app = await loadApp(fileURLToPath(new URL('app.ts', import.meta.url)), { module })
  atEnd(() => app.close())
  const { url, port } = await app.listen({ port: 0 })
  return { app, logged, url, port, ...callerOf(url) }
}

export const todo = { id: '9007199254740993', title: 'Milk', due: '2030-01-01T00:00:00.000Z', state: 'open' }
export const added = { ...todo, id: '9007199254740994', due: '2030-01-01T00:00:01.000Z' }
export const tree = { label: 'a', children: [{ label: 'b', children: [], twin: null }], twin: null }
export const formula = { op: 'add', left: { op: 'number', value: 1 }, right: { op: 'number', value: 2 } }
