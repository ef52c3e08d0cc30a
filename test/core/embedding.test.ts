import { once } from 'node:events'
import { createServer } from 'node:http'
import { pathToFileURL } from 'node:url'
import express from 'express'
import { CallError, loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const project = createProject({
  'app.ts': `
    import { createApp, fail, query, type Context } from 'kingpost'
    let begun = 0

    export default createApp({
      logger: { info() {}, warn() {}, error() {} },
      api: {
        /** Adds days. */
        later: query((date: Date, days: bigint) => ({ date: new Date(+date + Number(days) * 864e5), days })),
        save: (input: { name: string; tags?: string[] }) => input,
        who: (ctx: Context) => ctx.header('x-user') ?? fail('UNAUTHORIZED', { data: { since: new Date(0) } }),
        cookies(ctx: Context) { ctx.setCookie('a', '1'); ctx.setCookie('b', '2') },
        wait: (ctx: Context) => new Promise<string>((resolve) => ctx.signal.addEventListener('abort', () => resolve('stopped'))),
        slow: () => { begun++; return new Promise<string>((resolve) => setTimeout(resolve, 200, 'done')) },
        begun: () => begun,
        /** @deprecated */
        async *ticks() { yield 1 },
      },
    })
  `,
})
const app = await loadApp(pathToFileURL(project.path('app.ts')))

async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  atEnd(() => server.close())
  return callerOf(`http://127.0.0.1:${server.address().port}`)
}

test('the functions are listed', () => {
  expect(app.functions[0]).toEqual({
    name: 'later',
    kind: 'query',
    stream: false,
    method: 'GET',
    path: '/api/later',
    description: 'Adds days.',
    deprecated: false,
  })
  expect(app.functions.at(-1)).toMatchObject({ name: 'ticks', kind: 'mutation', stream: true, deprecated: true })
})

describe('a direct call', () => {
  test('takes and gives the declared types', async () => {
    expect(await app.call('later', [new Date(0), 2n])).toEqual({ date: new Date(2 * 864e5), days: 2n })
    expect(await app.call('who', [], { headers: { 'X-User': 'ada' } })).toBe('ada')
  })

  test('is validated, and fails as a client would', async () => {
    await expect(app.call('save', { name: 1 })).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      issues: [{ path: ['name'] }],
    })
    await expect(app.call('who')).rejects.toMatchObject({ code: 'UNAUTHORIZED', data: { since: new Date(0) } })
    await expect(app.call('missing')).rejects.toBeInstanceOf(CallError)
  })

  test('passes its signal on', async () => {
    const controller = new AbortController()
    const result = app.call('wait', [], { signal: controller.signal })
    controller.abort()
    expect(await result).toBe('stopped')
  })
})

describe('fetch', () => {
  test('answers a Request, or a path, with no socket', async () => {
    const response = await app.fetch(new Request('https://example.test/api/cookies', { method: 'POST' }))
    expect(response.headers.getSetCookie()).toEqual([
      expect.stringMatching(/^a=1.*Secure/),
      expect.stringMatching(/^b=2/),
    ])

    expect(await (await app.fetch('/api/save', { method: 'POST', body: '{"name":"x"}' })).json()).toEqual({ name: 'x' })
    expect(await (await app.fetch('/api/later/2020-01-01/1', { method: 'HEAD' })).text()).toBe('')
    expect((await app.fetch('/nothing')).status).toBe(404)
  })
})

describe.each([
  ['node:http', () => app.listener, ''],
  ['Express with no parser', () => express().use('/mount', app.listener), '/mount'],
  ['express.json()', () => express().use(express.json(), app.listener), ''],
  [
    'express.json() and urlencoded()',
    () => express().use(express.json(), express.urlencoded({ extended: true }), app.listener),
    '',
  ],
  ['express.raw()', () => express().use(express.raw({ type: '*/*' }), app.listener), ''],
  ['express.text()', () => express().use(express.text({ type: '*/*' }), app.listener), ''],
  ['middleware that waits', () => express().use((_, __, next) => setTimeout(next, 20), app.listener), ''],
])('the listener behind %s', async (_, create, prefix) => {
  const { send, post } = await listen(create())

  test('reads JSON, forms and no body', async () => {
    expect((await post(`${prefix}/api/save`, { name: 'é' })).body).toEqual({ name: 'é' })
    expect(
      (await post(`${prefix}/rpc`, { jsonrpc: '2.0', id: 1, method: 'save', params: { name: 'x' } })).body.result,
    ).toEqual({ name: 'x' })
    expect(
      (await send(`${prefix}/api/save`, { method: 'POST', body: new URLSearchParams('name=é&tags=a&tags=b') })).body,
    ).toEqual({ name: 'é', tags: ['a', 'b'] })
    expect((await send(`${prefix}/api/cookies`, { method: 'POST' })).status).toBe(200)
    expect((await send(`${prefix}/api/later/2020-01-01/1`)).status).toBe(200)
  })
})

test('a list written as tags[] survives a parser that does not nest names', async () => {
  const { send } = await listen(express().use(express.urlencoded({ extended: false }), app.listener))
  const { body } = await send('/api/save', { method: 'POST', body: new URLSearchParams('name=x&tags[]=a&tags[]=b') })
  expect(body).toEqual({ name: 'x', tags: ['a', 'b'] })
})

test('the listener passes on other paths, and does not hang on a body that is gone', async () => {
  const swallow = (request, _, next) => request.resume().on('end', next)
  const { send, post } = await listen(
    express()
      .use(swallow, app.listener)
      .get('/own', (_, response) => response.send('own')),
  )

  expect((await send('/own')).text).toBe('own')
  expect((await post('/api/save', { name: 'x' })).body.code).toBe('INTERNAL')
})

test('close waits for the calls in flight, and then nothing listens', async () => {
  const own = await loadApp(project.path('app.ts'))
  const { post } = callerOf((await own.listen({ port: 0 })).url)
  const slow = post('/api/slow', [])
  await vi.waitFor(async () => expect(await own.call('begun')).toBe(1))

  await own.close()
  expect((await slow).body).toBe('done')
  await expect(post('/api/begun', [])).rejects.toThrow('fetch failed')
})

test('a module that the test imported is the one that is called', async () => {
  const { path } = createProject({ 'math.ts': 'export const double = (number: number) => number * 2' })
  const double = vi.fn(() => 7)

  expect(await (await loadApp(path('math.ts'), { module: { double } })).call('double', [1])).toBe(7)
  expect(double).toHaveBeenCalledWith(1)
})
