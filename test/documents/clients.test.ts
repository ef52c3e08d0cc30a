import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { JSONRPCClient } from 'json-rpc-2.0'
import { expect, test } from 'vitest'
import { launch, run, startServer } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { expectValidOpenApi, expectValidOpenRpc, requireTool, tools } from './support.ts'

const entry = join(root, 'examples/todo/app.ts')
const password = 'correct horse'

const script = `
import createClient from 'openapi-fetch'
import type { components, paths } from './api.js'

export async function main(baseUrl: string) {
  const stranger = createClient<paths>({ baseUrl })
  const entered = await stranger.POST('/api/account/signUp', { body: { email: 'a@example.com', password: '${password}' } })
  const cookie = entered.response.headers.getSetCookie().map((line) => line.split(';')[0]).at(-1)
  const api = createClient<paths>({ baseUrl, headers: { cookie } })

  const milk: components['schemas']['Todo'] | undefined = (await api.POST('/api/todos/add', { body: { title: 'Milk' } })).data
  if (!milk) throw new Error('No todo')
  await api.POST('/api/todos/update', { body: { id: milk.id, done: true } })
  const done = await api.GET('/api/todos/list', { params: { query: { filter: 'done' } } })
  const again = await api.POST('/api/todos/add', { body: { title: 'Milk' } })

  const watched = await api.GET('/api/todos/watch', { parseAs: 'stream' })
  await api.POST('/api/todos/remove', { body: { id: milk.id } })
  let events = ''
  for await (const chunk of watched.data!.pipeThrough(new TextDecoderStream())) if ((events += chunk).includes('removed')) break

  return {
    done: done.data?.map((todo) => todo.title.toUpperCase()),
    again: [again.error?.code, again.error?.data],
    watched: events.includes('removed'),
    gone: (await api.GET('/api/todos/get', { params: { query: { id: milk.id } } })).error?.code,
    refused: (await stranger.GET('/api/account/current')).error?.status,
  }
}

type Conflict = paths['/api/todos/add']['post']['responses'][409]['content']['application/problem+json']
export const titleOf = (failure: Extract<Conflict, { code: 'TITLE_TAKEN' }>): string => failure.data.title
export const taken = (): string => titleOf({ type: '', title: '', status: 409, detail: '', code: 'TITLE_TAKEN', data: { title: 'Milk' } })

export async function mistakes(api: ReturnType<typeof createClient<paths>>) {
  // @ts-expect-error
  await api.POST('/api/todos/add', { body: { title: 5 } })
  // @ts-expect-error
  await api.GET('/api/todos/list', { params: { query: { filter: 'late' } } })
  // @ts-expect-error
  await api.GET('/api/todos/get')
  // @ts-expect-error
  await api.GET('/api/todos/add')
  // @ts-expect-error
  return (await api.GET('/api/account/current')).data?.password_hash
}
`

const project = createProject({ 'main.ts': script, 'package.json': '{ "type": "module" }' }, { packages: false })
const node = (...words) => launch(process.execPath, words, { cwd: project.folder }).finished

const env = { TODO_DATABASE: project.path('todo.db'), KINGPOST_SECRET: 's'.repeat(32) }
const words = ['generate', entry, '--openapi', 'openapi.json', '--openrpc', 'openrpc.json']
expect(await run(project, words, { env })).toMatchObject({ code: 0 })

const server = await startServer(project, ['start', entry], { env })
symlinkSync(join(tools, 'node_modules'), project.path('node_modules'), 'junction')

async function cookieOf(email) {
  const { headers } = await callerOf(server.url).post('/api/account/signUp', { email, password })
  return headers.getSetCookie().at(-1).split(';')[0]
}

test("the todo example's written documents pass their official schemas", async () => {
  const openApi = JSON.parse(project.read('openapi.json'))
  await expectValidOpenApi(openApi)
  expectValidOpenRpc(JSON.parse(project.read('openrpc.json')))

  expect(openApi.info).toEqual({ title: 'Todos', version: '1.0.0' })
  expect(Object.values(openApi.components.securitySchemes)).toEqual([
    { type: 'apiKey', in: 'cookie', name: (await cookieOf('b@example.com')).split('=')[0] },
  ])
})

test('openapi-typescript and openapi-fetch make a typed client that works', { timeout: 180_000 }, async () => {
  const made = await node('node_modules/openapi-typescript/bin/cli.js', 'openapi.json', '-o', 'api.ts')
  expect(made).toMatchObject({ code: 0, stderr: '' })

  const flags = '--strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ')
  const types = ['--typeRoots', join(root, 'node_modules/@types')]
  expect(await node('node_modules/typescript/bin/tsc', ...flags, ...types, 'main.ts')).toMatchObject({
    code: 0,
    stdout: '',
  })

  const code = `import('./main.js').then(async ({ main }) => console.log(JSON.stringify(await main('${server.url}'))))`
  expect(JSON.parse((await node('-e', code)).stdout)).toEqual({
    done: ['MILK'],
    again: ['TITLE_TAKEN', { title: 'Milk' }],
    watched: true,
    gone: 'NOT_FOUND',
    refused: 401,
  })
})

test('jayson calls by name, by position and in a batch', async () => {
  const { hostname, port } = new URL(server.url)
  const headers = { cookie: await cookieOf('c@example.com') }
  const client = requireTool('jayson/promise').Client.http({ hostname, port, path: '/rpc', headers })

  const { result: milk } = await client.request('todos.add', { title: 'Milk' })
  expect((await client.request('todos.get', [milk.id])).result).toEqual({ ...milk, title: 'Milk' })

  const unsent = (method, params) => client.request(method, params, undefined, false)
  expect(await client.request([unsent('todos.list', []), unsent('todos.add', [{ title: 'Milk' }])])).toMatchObject([
    { result: [milk] },
    { error: { code: -32004, data: { code: 'TITLE_TAKEN', data: { title: 'Milk' } } } },
  ])
})

test('json-rpc-2.0 gets results and failures', async () => {
  const headers = { 'content-type': 'application/json', cookie: await cookieOf('d@example.com') }
  const client = new JSONRPCClient(async (request) => {
    const response = await fetch(`${server.url}/rpc`, { method: 'POST', headers, body: JSON.stringify(request) })
    client.receive(await response.json())
  })

  const tea = await client.request('todos.add', { title: 'Tea' })
  await client.request('todos.update', { id: tea.id, done: true })
  expect(await client.request('todos.list', ['done'])).toEqual([{ ...tea, done: true }])
  await expect(client.request('todos.add', { title: '' })).rejects.toMatchObject({
    code: -32602,
    data: { issues: [{ path: ['title'] }] },
  })
})
