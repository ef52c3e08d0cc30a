import { readFileSync } from 'node:fs'
import { definePlugin, fail, query } from 'kingpost'
import { expect, test } from 'vitest'
import { serveWithClient } from '../client/generated.ts'
import { root } from '../support/project.ts'
import { appsTypedBy, sendRaw, serve } from '../support/serve.ts'

const { send, post, rpc, connect, port } = await serveWithClient({
  'app.ts': `import { build } from './build.ts'\nexport default build()`,
  'build.ts': `import { type Context, createApp, fail, mutation, query, type RestFailure } from 'kingpost'

  async function describe({ code, message, issues, data }: RestFailure, ctx: Context) {
    const error = { code, message, data, issues, at: new Date(0), count: 1n, user: ctx.user?.id }
    const wider = { ...error, secret: 'hidden' }
    return { error: wider as typeof error }
  }
  let runs = 0
  async function* watch(count: number) { yield count; throw fail('LATE') }

  export const build = () => createApp({
    docs: true,
    hosts: ['example.com'],
    limits: { body: 500 },
    logger: { info() {}, warn() {}, error() {} },
    authenticate: (ctx) => (ctx.header('x-user') ? { id: 'ann' } : undefined),
    formatFailure: describe,
    api: {
      add: (count: number) => count,
      taken: () => fail('TAKEN', { status: 409, data: { runs: ++runs }, issues: [{ path: ['a'], message: 'is taken' }] }),
      admin: query(() => 1, { roles: ['admin'] }),
      limited: query(() => 1, { rateLimit: { limit: 1, window: 3_600_000 } }),
      slow: query(() => new Promise<number>(() => {}), { timeout: 1 }),
      broken: query((): number => { throw new Error('the password') }),
      watch: query(watch),
      upload: mutation((file: File, id: number) => (id ? file.size : fail('NO_ID')), { body: 'file', accepts: ['image/png'], status: 204 }),
    },
  })`,
})

test.each([
  ['POST', '/api/add', { body: '{}' }, 422, 'INVALID_INPUT'],
  ['POST', '/api/add', { body: '{' }, 400, 'PARSE_ERROR'],
  ['POST', '/api/add', { body: ' '.repeat(501) }, 413, 'TOO_LARGE'],
  ['POST', '/api/add', { body: 'a', headers: { 'content-type': 'text/csv' } }, 415, 'INVALID_REQUEST'],
  ['POST', '/api/add', { body: '[1]', headers: { origin: 'https://other.test' } }, 403, 'FORBIDDEN'],
  ['GET', '/api/add', {}, 405, 'INVALID_REQUEST'],
  ['GET', '/api/nothing', {}, 404, 'METHOD_NOT_FOUND'],
  ['GET', '/api/%E0', {}, 400, 'INVALID_REQUEST'],
  ['GET', '/api/admin', {}, 401, 'UNAUTHORIZED'],
  ['GET', '/api/slow', {}, 504, 'TIMEOUT'],
  ['GET', '/api/broken', {}, 500, 'INTERNAL'],
  ['GET', '/api/watch', {}, 422, 'INVALID_INPUT'],
])('%s %s with %j is formatted', async (method, path, init, status, code) => {
  const reply = await send(path, { method, ...init })
  expect([reply.status, reply.headers.get('content-type')]).toEqual([status, 'application/json'])
  expect(reply.body).toEqual({ error: expect.objectContaining({ code, at: '1970-01-01T00:00:00.000Z', count: '1' }) })
  expect(reply.text).not.toMatch(/password|hidden/)
})

test('a formatted failure keeps its headers, and sees the user', async () => {
  await send('/api/limited')
  const limited = await send('/api/limited')
  expect([limited.body.error.code, limited.headers.has('retry-after')]).toEqual(['RATE_LIMITED', true])
  expect((await send('/api/add')).headers.get('allow')).toBe('POST')
  expect((await send('/api/admin', { headers: { 'x-user': '1' } })).body.error).toMatchObject({
    code: 'FORBIDDEN',
    user: 'ann',
  })
  expect(await sendRaw(port, 'GET /api/admin HTTP/1.1\r\nHost: other.test\r\nConnection: close\r\n\r\n')).toContain(
    '{"error":{"code":"FORBIDDEN"',
  )
})

test('a replay is formatted like the first failure', async () => {
  const first = await post('/api/taken', [], { 'idempotency-key': 'one' })
  expect(first.body.error.issues).toEqual([{ path: ['a'], message: 'is taken', rule: 'custom' }])
  expect((await post('/api/taken', [], { 'idempotency-key': 'one' })).body).toEqual(first.body)
})

test('JSON-RPC, calls by name and the generated client keep their failures', async () => {
  expect((await rpc('add', {})).error.data.code).toBe('INVALID_INPUT')
  for (const path of ['/rpc/add', '/rpc/nothing', '/nothing', '/_kingpost/nothing'])
    expect((await post(path, {})).headers.get('content-type')).toBe('application/problem+json')

  const api = connect()
  const file = new File(['abc'], 'a.png')
  expect(await api.upload(file, 1)).toBe(3)
  await expect(api.upload(file, 0)).rejects.toMatchObject({ code: 'NO_ID' })
  await expect(api.watch('x')[Symbol.asyncIterator]().next()).rejects.toMatchObject({ issues: [{ rule: 'type' }] })
})

test('the return type reaches OpenAPI and the explorer', async () => {
  const { paths, components } = (await send('/_kingpost/openapi.json')).body
  const content = { 'application/json': { schema: { $ref: '#/components/schemas/FailureBody' } } }
  for (const status of [409, 'default']) expect(paths['/api/taken'].post.responses[status].content).toEqual(content)
  expect(Object.keys(components.schemas.FailureBodyError.properties)).toEqual([
    'code',
    'message',
    'data',
    'issues',
    'at',
    'count',
    'user',
  ])
  expect(components.schemas.Problem).toBeUndefined()
  expect((await send('/_kingpost/functions/taken')).text).toContain('Body of a REST failure')
})

const start = appsTypedBy('export const get = () => 1')
const api = { get: query(() => fail('GONE', { status: 410 })) }

test.each([
  ['throws', () => JSON.parse('secret'), 1],
  ['rejects', async () => JSON.parse('secret'), 1],
  ['never ends', () => new Promise(() => {}), 1],
  ['returns undefined', () => {}, 0],
])('a formatter that %s leaves the default body', async (_, formatFailure, errorCount) => {
  const errors = []
  const logger = { info() {}, warn() {}, error: (_, message) => errors.push(message) }
  const { body } = await (await start({ api, formatFailure, logger, limits: { timeout: 20 } })).send('/api/get')
  expect(body).toEqual({ type: 'about:blank', title: 'Gone', status: 410, detail: 'Gone.', code: 'GONE' })
  expect(errors).toHaveLength(errorCount)
})

test("a formatter can set the status and the type, and formats a plugin's refusal", async () => {
  const middleware = (request, next) => (request.header('x-stop') ? Promise.reject(fail('STOP')) : next())
  const { send } = await start({
    api,
    plugins: [definePlugin({ name: 'stop', middleware })],
    formatFailure(failure, ctx) {
      ctx.setStatus(418)
      ctx.setHeader('Content-Type', 'application/vnd.api+json')
      return [failure.details.code]
    },
  })
  const { status, headers, body } = await send('/api/get')
  expect([status, headers.get('content-type'), body]).toEqual([418, 'application/vnd.api+json', ['GONE']])
  expect((await send('/api/get', { headers: { 'x-stop': '1' } })).body).toEqual(['STOP'])
})

test('a formatter that does not return JSON stops the start', async () => {
  const source = `import { createApp } from 'kingpost'
    export default createApp({ api: { a: () => 1 }, formatFailure: () => new Response() })`
  await expect(serve(source)).rejects.toThrow('formatFailure must return JSON, but result is a Response')
})

test('the example of formatFailure in the docs has the errors and statuses of RealWorld', async () => {
  const { send, post } = await serve(
    /```ts\n(\/\/ articles.*?)```/s.exec(readFileSync(`${root}docs/rest.md`, 'utf8'))[1],
  )
  expect(await post('/api/articles', { article: {} })).toMatchObject({
    status: 422,
    body: { errors: { title: ["can't be blank"] } },
  })
  expect((await post('/api/articles', { article: { title: 'A b' } })).status).toBe(201)
  expect(await send('/api/articles/a-b', { method: 'DELETE' })).toMatchObject({ status: 204, text: '' })
  expect(await send('/api/articles/a-b')).toMatchObject({ status: 404, body: { errors: { body: ['Not found.'] } } })
})
