import { once } from 'node:events'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import express from 'express'
import { loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { WebSocketServer } from 'ws'
import { open } from '../sockets/support.ts'
import { typeCheck } from '../support/command.ts'
import { atEnd } from '../support/project.ts'
import { callerOf, sendRaw } from '../support/serve.ts'
import { createMountingProject } from './support.ts'

const project = createMountingProject({
  'math.ts': 'export const sum = (a: number, b: number) => a + b',
  'site.tsx': `
    import { createApp } from 'kingpost'
    export default createApp({ paths: { base: '/v1' }, pages: { '/': () => <p>Home</p> } })`,
})
const require = createRequire(project.path('package.json'))
const Fastify = require('fastify')
const { Hono } = require('hono')

async function load(entry, options) {
  const app = await loadApp(project.path(entry), options)
  atEnd(() => app.close())
  return app
}

async function listen(listener, ...apps) {
  const server = createServer(listener)
  for (const app of apps) app.attach(server)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close())

  const { port } = server.address()
  const url = `http://127.0.0.1:${port}`
  return { server, port, url, ...callerOf(url) }
}

describe('a prefix', () => {
  test.each(['shop', '/a b', '/:tenant', '//a', '/a/..', 5])('cannot be %j', async (prefix) => {
    await expect(load('math.ts', { prefix })).rejects.toThrow('prefix must be a path such as "/shop"')
  })

  test("goes before the app's own base, wherever along it the host mounts the app", async () => {
    const app = await load('site.tsx', { prefix: '/shop/' })

    for (const mount of ['/', '/shop', '/shop/v1']) {
      const { send } = await listen(express().use(mount, app.listener))
      const [, sheet] = /href="(\/shop\/v1\/[^"]+\.css)"/.exec((await send('/shop/v1')).text)
      expect((await send(sheet)).status).toBe(200)
      expect((await send('/SHOP/v1')).status).toBe(404)
    }
    for (const prefix of ['', '/shop', '/shop/v1']) {
      const host = Fastify().register(app.fastify, { prefix })
      const { send } = callerOf(await host.listen({ port: 0, host: '127.0.0.1' }))
      for (const path of ['/shop/v1', '/shop/v1/']) expect((await send(path)).text).toContain('<p>Home</p>')
      expect((await send('/shop/v1/nothing')).body.message).toBe('Route GET:/shop/v1/nothing not found')
      await host.close()
    }
  })

  test('holds the explorer too', async () => {
    const app = await load('math.ts', { prefix: '/shop', dev: true })
    const { send } = await listen(express().use('/shop', app.listener))
    expect((await send('/shop/_kingpost/')).text).toMatch(/href="\/shop\/_kingpost\//)
  })

  test("leaves Fastify's hooks in charge of the app's routes", async () => {
    const host = Fastify()
      .addHook('preHandler', async (_, reply) => reply.code(418).send())
      .register((await load('math.ts')).fastify)
    expect((await host.inject({ method: 'POST', url: '/api/sum', body: [1, 2] })).statusCode).toBe(418)
  })
})

describe('a wrong set-up says what to do', () => {
  const fix = 'loadApp(entry, { prefix: "/store" })'
  const showError = (error, _request, response, _next) => response.status(500).send(error.message)

  test.each([
    ['pages', 'site.tsx', {}, '/store/v1'],
    ['another prefix', 'math.ts', { prefix: '/shop' }, '/store/api/sum'],
    ['an explorer', 'math.ts', { dev: true }, '/store/_kingpost/'],
  ])('in Express, for an app with %s', async (_, entry, options, path) => {
    const { send } = await listen(express().use('/store', (await load(entry, options)).listener, showError))
    expect((await send(path)).text).toContain(fix)
  })

  test('in Fastify, at the start', async () => {
    const host = Fastify().register((await load('math.ts')).fastify, { prefix: '/store' })
    await expect(host.ready()).rejects.toThrow(fix)
  })

  test('in Hono, once, in the log', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    const host = new Hono().use('/store/*', (await load('math.ts')).hono)

    for (const path of ['/store/other', '/store/api/sum', '/store/rpc']) await host.request(path)
    expect(log.mock.calls.map(([line]) => JSON.parse(line).msg)).toEqual([expect.stringContaining(fix)])
    log.mockRestore()
  })

  test('where a router has taken the prefix off', async () => {
    const host = new Hono().mount('/store', (await load('math.ts', { prefix: '/store' })).fetch)
    expect((await (await host.request('/store/api/sum')).json()).detail).toContain('The app is under /store')
  })

  test('for a socket on a server that was not attached, or under a prefix that the app does not know', async () => {
    const app = await load('math.ts')
    const plain = await listen(app.listener)
    const mounted = await listen(express().use('/store', app.listener), app)

    expect((await open(plain)).refusal.body.detail).toContain('app.attach(server)')
    expect((await open(mounted, { path: '/store/rpc' })).refusal.body.detail).toContain('{ prefix: "/store" }')
    expect(() => app.attach(express())).toThrow('attach takes the server that listens')
  })
})

describe('attach', () => {
  test('lets several apps share a server with sockets that come later', async () => {
    const apps = [await load('math.ts', { prefix: '/a' }), await load('math.ts', { prefix: '/b' })]
    const host = await listen(express().use(apps.map(({ listener }) => listener)), ...apps, apps[0])
    const sums = () =>
      Promise.all(['/a/rpc', '/b/rpc'].map(async (path) => (await open(host, { path })).call('sum', [1, 2])))
    expect(await sums()).toEqual([3, 3])

    const own = new WebSocketServer({ server: host.server }).on('connection', (socket) => socket.send('"own"'))
    expect(await (await open(host, { path: '/chat' })).take(() => true)).toBe('own')
    expect(await sums()).toEqual([3, 3])
    expect(own.clients.size).toBe(1)

    own.close()
    expect(await sums()).toEqual([3, 3])
  })

  test('keeps a request with Upgrade: h2c an ordinary one', async () => {
    const app = await load('math.ts')
    const { port } = await listen(express().use(express.json(), app.listener), app)
    const headers = 'host: localhost\r\nconnection: Upgrade, close\r\nupgrade: h2c\r\ncontent-type: application/json'

    expect(await sendRaw(port, `POST /api/sum HTTP/1.1\r\n${headers}\r\ncontent-length: 5\r\n\r\n[1,2]`)).toMatch(
      /\r\n3$/,
    )
  })
})

test("the programs for Fastify and Hono fit those frameworks' own types", async () => {
  const options = { allowJs: true, checkJs: true, types: ['node'] }
  expect(await typeCheck(project, ['fastify.js', 'hono-node.js'], options)).toBe('')
})
