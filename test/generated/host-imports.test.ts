import { describe, expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { createInstalledProject, generate } from './support.ts'

const declarations = `declare module '$app/paths' { export const base: string }
  declare module '$env/static/private' { export const API_KEY: string }
  declare module 'made-by-a-plugin' { export default function make(): object }
  declare const __BUILD__: string`

describe('an entry with imports that only its host resolves', async () => {
  const project = createInstalledProject({
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "noEmit": true } }',
    'host.d.ts': declarations,
    'logo.svg': '<svg/>',
    'theme.css': 'a { color: red }',
    'notes.md': '# Notes',
    'node_modules/agent/package.json': '{ "name": "agent", "type": "module", "main": "index.js" }',
    'node_modules/agent/index.js': "export { Agent } from './agent.js'",
    'node_modules/agent/agent.js':
      "import { DurableObject } from 'cloudflare:workers'\nexport class Agent extends DurableObject {}",
    'app.ts': `// @ts-nocheck
      import 'server-only'
      import { base } from '$app/paths'
      import { API_KEY } from '$env/static/private'
      import { DurableObject, env } from 'cloudflare:workers'
      import { Agent } from 'agent'
      import { createApp, query } from 'kingpost'
      import make from 'made-by-a-plugin'
      import settings from 'virtual:settings'
      import { createClient } from './client.ts'
      import logo from './logo.svg'
      import notes from './notes.md?raw'
      import './theme.css'

      export class Counter extends DurableObject {}
      export class Helper extends Agent {}
      const values = [API_KEY.trim(), env.GREETING.length, make().deep.value(), settings.a.b, logo.length, __BUILD__, createClient()]
      setInterval(() => {}, 1000)
      Promise.reject(new Error('The database is down.'))

      export default createApp({
        api: { count: query((): number => values.length) },
        about: { description: notes, title: import.meta.env.VITE_TITLE?.startsWith('My') ? import.meta.env.VITE_TITLE : import.meta.env.MODE },
        paths: { rest: base + '/v1' },
      })`,
  })
  const { stderr } = await generate(project, 'app.ts', '--client', 'client.ts')

  test('gets its server module and its client, and a package that was replaced is named', () => {
    expect(project.read('app.gen.ts')).toContain('"count"')
    expect(project.read('client.ts')).toContain('count')
    expect(stderr).toMatch(/^warning: Only the host can load node_modules.agent.index\.js/)
  })

  test('gets a document alone, with the values that are known', async () => {
    project.write({ 'notes.md': '# New notes' })
    const env = { VITE_TITLE: 'My API', API_KEY: 'key', GREETING: 'Hello' }
    expect((await run(project, ['generate', 'app.ts', '--openapi', 'api.json'], { env })).code).toBe(0)
    const { info, paths } = JSON.parse(project.read('api.json'))
    expect([info, Object.keys(paths)]).toMatchObject([{ title: 'My API', description: '# New notes' }, ['/v1/count']])
  })

  test('has its routes listed', async () => {
    expect((await run(project, ['routes', 'app.ts'])).stdout).toMatch(/count\(\) +query +GET +\/v1\/count/)
  })

  test('is never served with its stand-ins', async () => {
    const { code, stderr } = await run(project, ['start', 'app.ts', '--port', '0'])
    expect([code, stderr]).toEqual([1, expect.stringContaining('Could not resolve "$app/paths"')])
    expect(stderr).toContain('run and call the app inside that host')
  })
})

test('a typo in an import is still an error', async () => {
  const names = ['$app/path', '$lib/db', 'sever-only', './missing.css', './notes.md?raw', './helpers.ts']
  const project = createInstalledProject({
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "noEmit": true } }',
    'host.d.ts': `${declarations}\ndeclare module '*.css'`,
    'app.ts': `${names.map((name) => `import '${name}'`).join('\n')}\nexport const one = () => 1`,
  })
  const { code, stderr } = await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
  expect(code).toBe(1)
  for (const name of names) expect(stderr).toContain(`Could not resolve "${name}"`)
})

test.each([
  ['depends on a value of the host', 'const title = env.TITLE.trim()', /only the host has.*Set TITLE/s],
  [
    'fails without the host',
    "const title = ''\nif (env.STAGE !== 'live') throw new Error('Bad mode')",
    /Bad mode.*not set: STAGE/s,
  ],
  ['ends the process', "const title = ''\nprocess.exit(3)", /ended the process with code 3/],
])('an entry that %s gets no output', async (_, code, message) => {
  const project = createInstalledProject({
    'app.ts': `// @ts-nocheck
      import { env } from 'cloudflare:workers'
      import { createApp } from 'kingpost'
      ${code}
      export default createApp({ api: { one: () => 1 }, about: { title } })`,
  })
  expect(await run(project, ['generate', 'app.ts', '--openapi', 'api.json'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
  })
})
