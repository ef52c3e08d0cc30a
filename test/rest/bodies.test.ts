import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { group, mutation, query } from 'kingpost'
import { expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { appsTypedBy, serve } from '../support/serve.ts'

const { send, post, rpc, project } = await serve(`
  import { type Context, createApp, group, mutation, query } from 'kingpost'
  async function* count() { yield 1 }

  export default createApp({
    docs: true,
    limits: { upload: 10 },
    logger: { info() {}, warn() {}, error() {} },
    api: {
      list: mutation((todos: string[], id: number, tags: string[]) => ({ todos, id, tags }), { body: 'todos' }),
      patch: mutation((id: number, changes: { title?: string; id?: number }) => ({ id, changes }), { body: 'changes', path: '/posts/:id' }),
      record: mutation((labels: Record<string, number>) => labels, { body: 'labels' }),
      lone: mutation((input: { id: number; todos: string[] }) => input, { body: 'todos', path: '/lone/:id' }),
      scalar: mutation((value: number | null = 5) => [value], { body: 'value' }),
      text: mutation((text: string, lang?: string) => ({ text, lang }), { body: 'text', accepts: ['text/plain', 'application/xml'] }),
      implied: mutation((text: string) => text, { accepts: ['text/plain'] }),
      bytes: mutation((data: Uint8Array) => [...data], { body: 'data', accepts: ['application/octet-stream'] }),
      file: mutation(async (file: File) => [file.type, await file.text()], { body: 'file', accepts: ['image/png', 'multipart/form-data'] }),
      search: query((filter: { name: string }) => filter, { body: 'filter' }),
      made: group({
        one: (ctx: Context, status?: number) => { if (status) ctx.setStatus(status); return 'one' },
        cached: query(() => Math.random(), { cache: { ttl: 60_000 }, status: 203 }),
        none: mutation(() => 'hidden', { status: 204 }),
        download: () => new File(['a'], 'a.txt'),
        raw: () => new Response('a', { status: 202 }),
        count,
      }, { status: 201 }),
    },
  })`)

const [json, form] = ['application/json', 'application/x-www-form-urlencoded']
const sendBody = (path, type, body) =>
  send(`/api${path}`, { method: 'POST', body, headers: type ? { 'content-type': type } : {} })
function toMultipart(fields) {
  const data = new FormData()
  for (const [name, value] of Object.entries(fields)) data.append(name, value)
  return data
}

test.each([
  ['/list?id=1&tags=x&todos=z', json, '["a"]', { todos: ['a'], id: 1, tags: ['x'] }],
  ['/list/1', json, '[]', { todos: [], id: 1, tags: [] }],
  ['/list?id=1', form, 'todos=a&todos=b', { todos: ['a', 'b'], id: 1, tags: [] }],
  ['/posts/7?title=b&changes.title=c', json, '{"id":8}', { id: 7, changes: { id: 8 } }],
  ['/posts/7', form, 'title=a&id=8', { id: 7, changes: { title: 'a', id: 8 } }],
  ['/posts/7', '', toMultipart({ title: 'a' }), { id: 7, changes: { title: 'a' } }],
  ['/posts/7', '', toMultipart({ _json: '{"title":"a"}' }), { id: 7, changes: { title: 'a' } }],
  ['/record', json, '{"labels":1}', { labels: 1 }],
  ['/record', form, 'a=1', { a: 1 }],
  ['/lone/7', json, '["a"]', { id: 7, todos: ['a'] }],
  ['/scalar', json, '0', [0]],
  ['/scalar', json, 'null', [null]],
  ['/scalar', '', undefined, [5]],
  ['/text?lang=en', 'text/plain', ' ["a"]\n', { text: ' ["a"]\n', lang: 'en' }],
  ['/text', 'text/plain', '', { text: '' }],
  ['/text', 'Text/Plain; charset=ISO-8859-1', new Uint8Array([0xe9]), { text: 'é' }],
  ['/text', 'application/xml', '<a/>', { text: '<a/>' }],
  ['/implied', 'text/plain', '[x] done', '[x] done'],
  ['/implied', 'text/plain', '{"text":"a"}', 'a'],
  ['/bytes', 'application/octet-stream', new Uint8Array([0, 255]), [0, 255]],
  ['/file', 'image/png', 'abc', ['image/png', 'abc']],
  ['/file', '', toMultipart({ file: new File(['abc'], 'a', { type: 'image/gif' }) }), ['image/gif', 'abc']],
  ['/search', json, '{"name":"a"}', { name: 'a' }],
])('%s takes the body %s %j', async (path, type, body, expected) => {
  expect((await sendBody(path, type, body)).body).toEqual(expected)
})

test.each([
  ['/list?id=1', '', undefined, 422, 'required'],
  ['/lone/1', json, '', 422, 'required'],
  ['/list?id=1&todos=a', '', undefined, 422, 'misplaced'],
  ['/list?id=1', json, '{"todos":["a"]}', 422, 'type'],
  ['/list?id=1', form, 'todo=a', 422, 'required'],
  ['/posts/7', json, '{"changes":{"title":"a"}}', 422, 'misplaced'],
  ['/search', json, '[{"name":"a"}]', 422, 'type'],
  ['/text', json, '"a"', 415],
  ['/text', 'text/plain', new Uint8Array([0xe9]), 400],
  ['/text', 'text/plain; charset=nothing', 'a', 415],
  ['/file', 'image/png', 'more than ten', 413],
])('%s refuses the body %s %j', async (path, type, body, status, rule) => {
  const reply = await sendBody(path, type, body)
  expect([reply.status, reply.body.issues?.[0].rule]).toEqual([status, rule])
})

test('JSON-RPC, calls by name and GET send the arguments as usual', async () => {
  expect((await rpc('text', ['a'])).result).toEqual({ text: 'a' })
  expect((await post('/rpc/text', ['a'])).body).toEqual({ text: 'a' })
  expect((await send('/api/search?name=a')).body).toEqual({ name: 'a' })
  expect((await post('/rpc/made.none', [])).body).toBe('hidden')
})

test('a declared status applies to success, unless the function chooses another', async () => {
  const getStatus = async (path, body = []) => (await post(`/api/made/${path}`, body)).status
  expect(await Promise.all(['one', 'download', 'raw', 'count'].map((each) => getStatus(each)))).toEqual([
    201, 201, 202, 200,
  ])
  expect([await getStatus('one', [200]), await getStatus('one', ['x'])]).toEqual([200, 422])

  const none = await post('/api/made/none', [])
  expect([none.status, none.text, none.headers.get('content-type')]).toEqual([204, '', null])

  const [first, second] = [await send('/api/made/cached'), await send('/api/made/cached')]
  expect([first.status, second.status, second.body]).toEqual([203, 203, first.body])
  for (const _ of [1, 2]) expect((await post('/api/made/one', [], { 'idempotency-key': 'a' })).status).toBe(201)
})

test('OpenAPI has the body, the other parameters and the status', async () => {
  const { paths } = (await send('/_kingpost/openapi.json')).body
  const { requestBody, parameters } = paths['/api/text'].post
  expect(requestBody).toEqual({
    required: true,
    content: { 'text/plain': { schema: { type: 'string' } }, 'application/xml': { schema: { type: 'string' } } },
  })
  expect(parameters.filter((each) => each.in === 'query').map(({ name }) => name)).toEqual(['lang'])
  expect(paths['/api/scalar'].post.requestBody.required).toBe(false)
  expect(Object.keys(paths['/api/made/download'].post.responses)).toEqual(['201', 'default'])
  expect(paths['/api/made/none'].post.responses[204]).not.toHaveProperty('content')
})

test.each([
  ['list', { todos: ['a'], id: 1, tags: ['x'] }, '/api/list?id=1&tags=x'],
  ['lone', { id: 1, todos: ['a'] }, '/api/lone/1'],
  ['text', { text: 'a\n"b"', lang: 'en' }, '/api/text?lang=en'],
])("the explorer's curl command calls %s on its REST route", async (name, input, path) => {
  const { plan, curl } = (
    await post('/_kingpost/explorer/draft', {
      name,
      overload: 0,
      headers: '',
      fields: [],
      files: [],
      json: JSON.stringify(input),
    })
  ).body
  const { stdout } = await promisify(execFile)('bash', ['-c', curl], { env: { PATH: process.env.PATH } })
  expect([plan.path, JSON.parse(stdout)]).toEqual([path, input])
})

test('kingpost routes and kingpost diff show the options', async () => {
  expect((await run(project, ['routes', 'app.ts'])).stdout).toMatch(
    /\/api\/list \(body: todos\).*\/api\/made\/none \(status: 204\)/s,
  )

  const contract = (await send('/_kingpost/contract.json')).body
  const old = structuredClone(contract)
  old.functions[0].route = { method: 'POST', path: '/api/list', status: 201 }
  contract.functions[0].route.pathArguments = false
  project.write({
    'old.json': JSON.stringify({ ...old, failureBody: { kind: 'string' }, requestIdHeader: 'X-Id' }),
    'new.json': JSON.stringify({ ...contract, failureBody: { kind: 'number' } }),
  })
  const changes = JSON.parse((await run(project, ['diff', 'old.json', 'new.json', '--json'])).stdout)
  expect(changes.filter(({ breaks }) => breaks).map(({ text }) => text)).toEqual([
    'the request id was in X-Id, and is in no header',
    'formatFailure() was string, and is number',
    'segments after its route are no longer arguments',
    'the body was all the arguments, and is todos',
    'the status was 201, and is 200',
  ])
})

const start = appsTypedBy(`export const save = (id: number, tags: string[]) => id
  export async function* watch() { yield 1 }`)
const save = () => 1
async function* watch() {}

test.each([
  [{ body: 'tag' }, "body: 'tag', but it takes id, tags"],
  [{ body: 'id', path: '/:id' }, 'its path fills that parameter'],
  [{ body: 'tags', method: 'GET' }, 'answers only GET'],
  [{ body: 'tags', accepts: ['text/csv', json] }, 'accepts text/csv, but cannot read'],
  [{ accepts: ['text/csv'] }, 'Set body to a parameter'],
  ...[199, 302, 404, 201.5, '201'].map((status) => [{ status }, 'status must be a whole number from 200 to 299']),
])('%j stops the start', async (options, message) => {
  await expect(start({ api: { save: query(save, options), watch } })).rejects.toThrow(message)
})

test('a stream refuses a status, and a 204 that hides a result gets a warning', async () => {
  await expect(start({ api: { save, watch: mutation(watch, { status: 201 }) } })).rejects.toThrow('it is a stream')

  const warnings = []
  await start({
    api: group({ save, watch }, { status: 204 }),
    logger: { info() {}, error() {}, warn: (_, text) => warnings.push(text) },
  })
  expect(warnings.filter((each) => each.includes('204'))).toEqual([expect.stringContaining('save has status: 204')])
})
