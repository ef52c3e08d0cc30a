import { once } from 'node:events'
import { renameSync } from 'node:fs'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { node24 } from '../../../scripts/conda-programs.js'
import { createProject } from '../../support/project.ts'
import { findFreePort, post, readUntil, runVite, startVite } from '../../vite/support.ts'
import { createInstalledProject, expectSuccess, runNode } from './support.ts'

const project = createInstalledProject({
  'package.json': JSON.stringify({ type: 'module', imports: { '#lib/*': './src/lib/*' } }),
  'tsconfig.json': JSON.stringify({ extends: '$app/tsconfig', compilerOptions: { strict: true }, include: ['src'] }),
  'vite.config.js': `import adapter from '@sveltejs/adapter-node'
    import { sveltekit } from '@sveltejs/kit/vite'
    import { kingpost } from 'kingpost/vite'

    export default {
      plugins: [
        kingpost({ entry: 'src/lib/server/app.ts', server: 'src/lib/server/app.gen.ts', client: 'src/lib/client.ts' }),
        sveltekit({ adapter: adapter() }),
      ],
    }`,
  'src/app.html': '<!doctype html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body>',
  'src/hooks.server.ts': `export async function handle({ event, resolve }) {
      event.setHeaders({ 'x-hook': 'ran' })
      return resolve(event)
    }`,
  'src/lib/server/types.ts': 'export type Text = string',
  'src/lib/server/app.ts': `import { type Context, createApp, query, topic } from 'kingpost'
    import { dev } from '$app/env'
    import { getRequestEvent } from '$app/server'
    import type { Text } from '#lib/server/types.ts'

    const notes: Text[] = []
    const added = topic<Text>('added')

    export default createApp({
      paths: { base: '/api', rest: '/' },
      api: {
        list: query(() => notes),
        add: (ctx: Context, text: Text) => void (notes.push(text), added.publish(ctx, text)),
        added: query((ctx: Context) => added.subscribe(ctx)),
        size: (file: File) => file.size,
        where: query((ctx: Context) => ({ dev, path: getRequestEvent().url.pathname, ip: ctx.ip })),
      },
    })`,
  'src/routes/api/[...path]/+server.ts': `import { app } from '#lib/server/app.gen.ts'
    export const fallback = ({ request, getClientAddress }) => app.fetch(request, { ip: getClientAddress() })`,
  'src/routes/+page.server.ts': `import { createClient } from '#lib/client.ts'
    import { app } from '#lib/server/app.gen.ts'
    export const load = async () => ({ notes: await createClient({ fetch: app.fetch }).list() })`,
  'src/routes/+page.svelte': '<script>let { data } = $props()</script><p>Notes: {data.notes.join()}</p>',
})

async function expectApp(url, dev) {
  const where = await fetch(`${url}/api/where`)
  expect([await where.json(), where.headers.get('x-hook')]).toEqual([
    { dev, path: '/api/where', ip: '127.0.0.1' },
    'ran',
  ])

  const stream = await fetch(`${url}/api/added`)
  await post(`${url}/api/rpc`, [{ jsonrpc: '2.0', id: 1, method: 'add', params: ['milk'] }])
  expect(await readUntil(stream, 'milk')).toContain('data: "milk"')
  expect(await (await fetch(url)).text()).toContain('Notes: milk')

  const body = new FormData()
  body.set('file', new File(['12345'], 'a.txt'))
  const headers = { origin: url }
  expect(await (await fetch(`${url}/api/size`, { method: 'POST', body, headers })).json()).toBe(5)
}

test('in a fresh clone, the development server serves the app through its route, and follows edits', async () => {
  const vite = await startVite(project, node24)
  const { url } = vite
  expect(vite.stderr).not.toContain('kingpost')
  await expectApp(url, true)

  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/rpc`)
  await once(socket, 'open')
  socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'list' }))
  expect(JSON.parse((await once(socket, 'message'))[0])).toMatchObject({ result: ['milk'] })
  socket.close()

  project.write({ 'src/lib/server/types.ts': 'export type Text = symbol' })
  expect((await post(`${url}/api/add`, { text: 'bread' })).status).toBe(500)
  await vite.waitFor(/cannot be served/)

  project.write({ 'src/lib/server/types.ts': "export type Text = 'milk' | 'tea'" })
  expect((await post(`${url}/api/add`, { text: 'bread' })).status).toBe(422)
  expect((await post(`${url}/api/add`, { text: 'tea' })).ok).toBe(true)
  await vite.stop()
}, 120_000)

test('the build runs with no source and no packages', async () => {
  await expectSuccess(runVite(project, ['build'], node24))
  const deployed = createProject({ 'package.json': '{ "type": "module" }' }, { packages: false })
  renameSync(project.path('build'), deployed.path('build'))

  const port = await findFreePort()
  const url = `http://127.0.0.1:${port}`
  const env = { HOST: '127.0.0.1', PORT: String(port), PROTOCOL_HEADER: '', ORIGIN: url }
  await runNode(deployed.folder, ['build/index.js'], { env }).waitFor(/Listening/)
  await expectApp(url, false)
}, 120_000)
