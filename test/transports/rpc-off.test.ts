import { exec } from 'node:child_process'
import { existsSync } from 'node:fs'
import { promisify } from 'node:util'
import { expect, test, vi } from 'vitest'
import { open } from '../sockets/support.ts'
import { run } from '../support/command.ts'
import { serve } from '../support/serve.ts'
import { findCall, sendCall } from '../support/tokens.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))

const server = await serve(`
  import { createApp, mutation, query } from 'kingpost'
  import { call, live } from 'kingpost/html'
  import { jsx } from 'kingpost/jsx-runtime'

  const greet = () => 'hello'
  const join = (name: string) => name
  async function* watch() { yield 'tick' }
  export default createApp({
    paths: { rpc: false },
    docs: true,
    api: {
      sum: (a: number, b: number) => a + b,
      get: query((id: number) => id, { path: '/items/:id' }),
      join,
      bytes: mutation((data: Uint8Array) => [...data], { body: 'data', accepts: ['application/octet-stream'] }),
      photo: mutation((photo: File) => photo.type, { body: 'photo', accepts: ['image/png', 'image/jpeg'] }),
      patch: mutation((changes: { title: string }, id?: number) => [changes.title, id ?? 0], {
        body: 'changes',
        accepts: ['application/x-www-form-urlencoded'],
      }),
    },
    pages: { '/': () => [jsx('form', { id: 'join', ...call(join) }), jsx('button', { id: 'greet', ...call(greet) }), jsx('p', { id: 'live', ...live(watch) })] },
    actions: { greet, watch },
  })
`)
const { send, post, project } = server
const isOff = expect.stringContaining('paths.rpc: false')

test('JSON-RPC, its socket and calls by name are gone, and a caller is told why', async () => {
  for (const path of ['/rpc', '/rpc/sum'])
    expect((await post(path, { jsonrpc: '2.0', id: 1, method: 'sum' })).body).toMatchObject({
      status: 404,
      detail: isOff,
    })
  for (const path of ['/sum', '/false/sum']) expect((await post(path, [1, 2])).status).toBe(404)
  for (const path of ['/rpc', '/_kingpost/rpc'])
    expect((await open(server, { path, headers: { accept: 'application/json' } })).refusal.status).toBe(404)
})

test('REST, direct calls, actions and live regions still work', async () => {
  expect([(await post('/api/sum', [1, 2])).body, await server.app.call('sum', [1, 2])]).toEqual([3, 3])
  expect((await run(project, ['call', 'app.ts', 'sum', '1', '2'])).stdout).toBe('3\n')

  const { text } = await send('/')
  expect((await sendCall(server, findCall(text, 'greet'))).outcome).toBe('hello')

  const socket = await open(server, { path: '/_kingpost/live' })
  const { name, token } = findCall(text, 'live')
  await socket.ask({ jsonrpc: '2.0', id: 1, method: name, params: { bound: token } })
  expect(socket.values(1)[0].html).toBe('tick')
  expect((await socket.ask({ jsonrpc: '2.0', id: 2, method: 'sum', params: [1, 2] })).error.code).toBe(-32601)
  socket.ws.close()
})

test('a page can call only the mutations that it was rendered with', async () => {
  const join = findCall((await send('/')).text, 'join')
  expect((await sendCall(server, join, {}, { name: 'Ada' })).status).toBe(200)
  expect((await sendCall(server, { name: 'join' }, {}, { name: 'Ada' })).outcome).toBe('FORBIDDEN')

  const unsigned = `3.${Buffer.from('{"n":"/"}').toString('base64url')}`
  for (const token of ['', unsigned, join.token])
    expect((await sendCall(server, { name: 'sum', token }, {}, { a: 1, b: 2 })).outcome).toBe('FORBIDDEN')

  const withoutScript = await send('/?_action=sum', {
    method: 'POST',
    body: new URLSearchParams({ a: '1', b: '2' }),
  })
  expect(withoutScript.status).toBe(403)
})

test('the explorer sends bytes, a file or a form as the whole body', async () => {
  const draft = async (name, json, files = []) =>
    (await post('/_kingpost/explorer/draft', { name, overload: 0, headers: '', fields: [], files, json })).body
  const runCurl = async ({ curl }) =>
    JSON.parse((await promisify(exec)(curl, { cwd: project.folder, shell: 'bash' })).stdout)

  project.write({ 'cat.jpg': 'meow' })
  expect(await runCurl(await draft('bytes', '{"data": "AP8K"}'))).toEqual([0, 255, 10])
  expect(await runCurl(await draft('photo', '{"photo": {"_file": "0"}}', [['photo', 'cat.jpg']]))).toBe('image/jpeg')
  expect(await runCurl(await draft('patch', '{"changes": {"title": "a&b"}, "id": 7}'))).toEqual(['a&b', 7])
  expect((await draft('patch', '{"changes": {"title": "a"}, "id": "x"}')).detail).toMatch(/changes is the body/)
})

test('the served client and the bridge say why they cannot work', async () => {
  project.write({ 'served.mjs': (await send('/_kingpost/client.js')).text })
  await expect(import(project.path('served.mjs'))).rejects.toThrow('paths.rpc: false')

  const [, path] = /"rpc":"(.*?)"/.exec((await send('/_kingpost/bridge.js')).text)
  expect((await post(path, [])).body.detail).toEqual(isOff)
})

test('the explorer uses the REST routes alone', async () => {
  expect((await send('/_kingpost/')).text).not.toMatch(/JSON-RPC|openrpc/)
  expect((await send('/_kingpost/openrpc.json')).status).toBe(404)

  const draft = { name: 'get', overload: 0, headers: '', fields: [], files: [] }
  const plan = async (json) => (await post('/_kingpost/explorer/draft', { ...draft, json })).body
  expect((await plan('{"id": 1}')).plan.path).toBe('/api/items/1')
  expect((await plan('{}')).detail).toMatch(/Give a value for each parameter/)
})

test('generate writes what does not need JSON-RPC, and refuses the rest', async () => {
  const written = ['--contract', 'contract.json', '--openapi', 'openapi.json', '--types', 'types.ts']
  expect((await run(project, ['generate', 'app.ts', ...written])).code).toBe(0)

  for (const [flag, file] of Object.entries({ '--client': 'client.ts', '--openrpc': 'openrpc.json' })) {
    expect(await run(project, ['generate', 'contract.json', flag, file])).toMatchObject({ code: 1, stderr: isOff })
    expect(existsSync(project.path(file))).toBe(false)
  }

  project.write({ 'old.json': JSON.stringify({ ...JSON.parse(project.read('contract.json')), rpcPath: '/rpc' }) })
  expect((await run(project, ['diff', 'old.json', 'contract.json'])).stdout).toContain('was at /rpc, and is off')
})
