import { statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { bundle, createInstalledProject, generate } from './support.ts'

const project = createInstalledProject({
  'app.ts': `import { createApp, query } from 'kingpost'

    export const seen: unknown[] = []
    export const hooks = { useOwnApp: async (): Promise<unknown> => undefined }

    function sendEvents(request: Request) {
      request.signal.addEventListener('abort', () => seen.push('aborted'))
      const body = new ReadableStream({ cancel: () => void seen.push('cancelled') })
      return new Response(body, { headers: { 'content-type': 'text/event-stream' } })
    }

    export default createApp({
      api: { count: query(() => seen.length) },
      routes: { 'GET /events': sendEvents },
      limits: { shutdown: 100 },
      onStart: async () => void seen.push(await hooks.useOwnApp()),
      onStop: () => void seen.push('stopped'),
    })`,
  'host.ts': "export { app } from './app.gen.ts'\nexport { hooks, seen } from './app.ts'",
})
await generate(project, 'app.ts')
const { app, hooks, seen } = await (await bundle(project, 'host.ts')).load()

test("onStart can use the module's own app, while other callers wait for the start", async () => {
  hooks.useOwnApp = async () => [await app.call('count'), await (await app.fetch('/api/count')).json()]
  expect(await Promise.all([app.call('count'), app.call('count')])).toEqual([1, 1])
  expect(seen).toEqual([[0, 0]])
})

test("a shutdown stops a raw route's event stream before onStop", async () => {
  const ended = Promise.allSettled([(await app.fetch('/events')).text()])
  await app.close()
  await ended
  expect(seen.slice(-3)).toEqual(['aborted', 'cancelled', 'stopped'])
})

test('a build that imports a package stays under 600 kB, and the package keeps its names', async () => {
  project.write({
    'node_modules/named/package.json': '{ "name": "named", "type": "module", "main": "index.js" }',
    'node_modules/named/index.d.ts': 'export function describe(): string',
    'node_modules/named/index.js': `function findUser(database) { return database }
      export const describe = () => findUser.name + ' ' + findUser`,
    'small.ts': "import { describe } from 'named'\nexport const show = () => describe()",
  })
  expect((await run(project, ['build', 'small.ts'])).code).toBe(0)
  expect(statSync(project.path('dist/server.js')).size).toBeLessThan(600_000)

  const built = await (await import(project.path('dist/app.js'))).loadApp()
  expect(await built.call('show')).toMatch(/^findUser function findUser\(database\)/)
  await built.close()
})
