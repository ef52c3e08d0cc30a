import { fileURLToPath } from 'node:url'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { visitorOf } from '../pages/support.ts'
import { atEnd } from '../support/project.ts'
import { options } from './app.ts'

export const entry = fileURLToPath(new URL('app.ts', import.meta.url))

export async function serveExplored(changes = { docs: true }, loadOptions = {}) {
  const module = { default: createApp({ ...options, requestLog: false, ...changes }) }
  const app = await loadApp(entry, { module, ...loadOptions })
  const { url } = await app.listen({ port: 0 })
  atEnd(() => app.close())

  const visitor = visitorOf(url)
  const draft = (name, typed, headers = {}) =>
    visitor.send(`${changes.paths?.base ?? ''}/_kingpost/explorer/draft`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ name, overload: 0, headers: '', fields: [], files: [], ...typed }),
    })
  return { url, draft, ...visitor }
}
