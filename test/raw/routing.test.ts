import { definePlugin, group, mutation, query } from 'kingpost'
import { describe, expect, test } from 'vitest'
import { appsTypedBy, sendRaw } from '../support/serve.ts'
import { say, serveRoutes } from './support.ts'

const showParams = (_request, ctx, params) => Response.json({ name: ctx.name, params })

describe('keys', async () => {
  const { send, port, app } = await serveRoutes({
    'GET /': say('root'),
    'GET /things/:id': showParams,
    'DELETE /things/:id': say('deleted'),
    'GET /things/new': say('new'),
    'GET /qr/:code.png': showParams,
    'GET /files/*path': showParams,
    '* /any': (request) => new Response('any', { headers: { 'x-method': request.method } }),
    'PUT /any': say('put'),
    'GET /größe': say('size'),
    '* /api/auth/*': say('raw'),
    'GET /api/users/export': say('export'),
    'DELETE /api/auth/me': say('gone'),
    'PUT /api/users': say('replaced'),
    '/v2': { label: { 'GET /things/:id': showParams, 'GET /': say('v2') } },
    'GET /self'() {
      return new Response(typeof this['GET /'])
    },
  })
  const text = async (path, method = 'GET') => (await send(path, { method })).text

  test('pass decoded parameters', async () => {
    expect((await send('/things/a%20b%2Fc/')).body).toEqual({ name: 'GET /things/:id', params: { id: 'a b/c' } })
    expect((await send('/qr/a.b.png')).body.params).toEqual({ code: 'a.b' })
    expect((await send('/files/a/%C3%A9/')).body.params).toEqual({ path: 'a/é/' })
    expect((await send('/files')).body.params).toEqual({ path: '' })
    expect((await send('/v2/things/7')).body).toEqual({ name: 'GET /v2/things/:id', params: { id: '7' } })
    expect((await send('/things/%zz')).status).toBe(400)
  })

  test('match the most specific path, and then the method', async () => {
    const paths = ['/', '/v2', '/things/new', '/größe', '/self']
    expect(await Promise.all(paths.map((path) => text(path)))).toEqual(['root', 'v2', 'new', 'size', 'function'])
    expect([await text('/any', 'PUT'), await text('/any', 'PROPFIND')]).toEqual(['put', 'any'])
    expect(await text('/things/new', 'DELETE')).toBe('deleted')
  })

  test('share paths with functions', async () => {
    expect([await text('/api/auth/me'), await text('/api/auth/session')]).toEqual(['"function"', 'raw'])
    expect([await text('/api/users/export'), await text('/api/users/7')]).toEqual(['export', '"7"'])
    expect(await text('/api/auth/me', 'DELETE')).toBe('gone')
    expect((await send('/api/users?id=1', { method: 'PATCH' })).headers.get('allow')).toBe('GET, HEAD, POST, PUT')
  })

  test('answer HEAD, and 405 for another method', async () => {
    expect(await send('/things/new', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' })
    expect((await send('/any', { method: 'OPTIONS' })).headers.get('x-method')).toBe('OPTIONS')

    const refused = await send('/things/7', { method: 'POST' })
    expect([refused.status, refused.headers.get('allow')]).toEqual([405, 'DELETE, GET, HEAD'])
    expect(await sendRaw(port, 'TRACE /any HTTP/1.0\r\n\r\n')).toMatch(/^HTTP\/1.1 40[45]/)
    expect((await send('/nothing')).status).toBe(404)
  })

  test.each(['/api/auth/../x', '/api/auth/%2E%2e/x', '/api/auth/a\\b', '/files/a%2F..%2Fb'])(
    'refuse %s, which a handler would read as another path',
    async (path) => {
      expect(await sendRaw(port, `GET ${path} HTTP/1.0\r\n\r\n`)).toMatch(/^HTTP\/1.1 400/)
    },
  )

  test('are no functions', async () => {
    expect(app.functions.map(({ name }) => name)).toEqual(['users', 'auth.me'])
    await expect(app.call('GET /')).rejects.toMatchObject({ code: 'METHOD_NOT_FOUND' })
    expect((await send('/rpc/GET%20%2F', { method: 'POST' })).status).toBe(404)
  })
})

test("a catch-all stays below the base path, and leaves Kingpost's routes alone", async () => {
  const { send, post } = await serveRoutes({ '* /*': say('raw') }, { paths: { base: '/v1' }, docs: true })

  expect([(await send('/v1')).text, (await send('/v1/api/nothing')).text]).toEqual(['raw', 'raw'])
  expect((await send('/other')).status).toBe(404)
  expect((await send('/v1/_kingpost/health')).body).toEqual({ status: 'ok' })
  expect((await send('/v1/_kingpost/nothing')).status).toBe(404)
  expect((await post('/v1/rpc/users', ['a'])).body).toBe('a')
  expect(Object.keys((await send('/v1/_kingpost/openapi.json')).body.paths).join()).not.toContain('*')
})

describe('beside pages and static files', () => {
  const serveSite = appsTypedBy(`
    import { createApp } from 'kingpost'
    export default createApp({ pages: { '/about': () => '', '/p/:id': (id: string) => '' } })
  `)
  const pages = { '/about': () => 'about page', '/p/:id': () => 'item page' }

  test('the most specific route wins, and an existing file beats a parameter', async () => {
    const routes = {
      'GET /:slug': say('slug'),
      'GET /p/feed': say('feed'),
      'POST /about': say('post'),
      'PUT /a/b': say(''),
    }
    const { send } = await serveSite({ pages, routes, static: { '/': '.' } })

    expect((await send('/about')).text).toContain('about page')
    expect((await send('/p/1')).text).toContain('item page')
    expect((await send('/app.ts')).text).toContain('createApp')
    expect([(await send('/other')).text, (await send('/p/feed')).text]).toEqual(['slug', 'feed'])
    expect((await send('/about', { method: 'POST' })).text).toBe('post')
    expect((await send('/about?_action=none', { method: 'POST' })).text).not.toBe('post')
    expect((await send('/a/b')).status).toBe(405)
  })

  test("a page's own route stops the start", async () => {
    await expect(serveSite({ pages, routes: { '* /p/:other': say('') } })).rejects.toThrow('as the page /p/:id')
  })
})

const plugins = [definePlugin({ name: 'tools', routes: { 'GET /tools/:name': () => ({}) } })]
const handler = say('')

test.each([
  [{ '/hooks': handler }, 'needs a method and a path'],
  [{ 'POST hooks': handler }, 'needs a method and a path'],
  [{ 'post /hooks': handler }, 'has an unknown method'],
  [{ 'GET /a?b=1': handler }, 'has a ? or a #'],
  [{ 'GET /a//b': handler }, 'has an empty segment'],
  [{ 'GET /a/*/b': handler }, 'has a segment after its wildcard'],
  [{ 'GET /a/{id}': handler }, 'Write a parameter as :name'],
  [{ 'GET /:id/:id': handler }, 'the parameter id twice'],
  [{ 'GET /a': undefined }, 'must be a function'],
  [{ 'GET /a': { handler } }, 'must be a function'],
  [{ hooks: 'text' }, 'must hold routes'],
  [new Map([['GET /a', handler]]), 'an instance of Map'],
  [{ 'GET /a/:x': handler, '/a': { 'GET /:y': handler } }, 'match the same requests'],
  [{ '* /api/auth/me': handler }, 'as the function auth.me'],
  [{ 'POST /rpc/users': handler }, 'as the function users'],
  [{ 'GET /tools/:id': handler }, 'as a route of the plugin tools'],
  [{ 'POST /rpc': handler }, 'a path that Kingpost uses'],
  [{ 'GET /_kingpost/mine': handler }, 'a path that Kingpost uses'],
  [{ 'GET /a': query(handler, { cache: { ttl: 1 } }) }, 'has the option cache'],
  [group({ 'GET /a': handler }, { path: '/b' }), 'has the option path'],
  [{ 'POST /a': mutation(handler, { method: 'PUT' }) }, 'has the option method'],
  [{ 'POST /a': mutation(handler, { role: 'admin' }) }, 'there is no option role'],
  [{ 'POST /a': mutation(handler, { auth: true }) }, 'has no authenticate function'],
])('%o stops the start', async (routes, message) => {
  await expect(serveRoutes(routes, { plugins })).rejects.toThrow(message)
})

test('bodyLimit on a function stops the start', async () => {
  const api = group({ users: handler, auth: { me: handler } }, { bodyLimit: 5 })
  await expect(serveRoutes({}, { api })).rejects.toThrow('users has the option bodyLimit')
})
