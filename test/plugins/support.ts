import { fileURLToPath } from 'node:url'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { atEnd } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { options } from './app.tsx'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'

/** Loads app.tsx with some plugins. It is compiled once, however many apps are made from it. */
export async function load(plugins, changes = {}) {
  const logged = []
  const keep = (fields, message) => logged.push(`${message} ${fields.err?.message ?? ''}`)
  const module = {
    default: createApp({ ...options, plugins, logger: { info() {}, warn: keep, error: keep }, ...changes }),
  }

  const app = await loadApp(fileURLToPath(new URL('app.tsx', import.meta.url)), { module })
  atEnd(() => app.close().catch(() => {}))
  return { app, logged }
}

export async function serveWith(plugins, changes) {
  const { app, logged } = await load(plugins, changes)
  const { url } = await app.listen({ port: 0 })
  return { app, logged, url, ...callerOf(url) }
}
