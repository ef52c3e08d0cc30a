import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { cookieOf, passTime } from '../state/support.ts'
import { atEnd } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { ann, personalPaths, serveCacheApp } from './shared-cache-app.ts'
import { hour } from './support.ts'

const isPrivate = expect.stringMatching(/^(private|no-store)(?!.*(public|s-maxage))/)

afterEach(() => void vi.restoreAllMocks())

describe.each([
  ['with', true],
  ['without', false],
])('%s HTTP middleware', async (_, hasMiddleware) => {
  const server = await serveCacheApp({ hasMiddleware })
  const get = (path, headers = {}, method = 'GET') => server.send(path, { method, headers, redirect: 'manual' })
  const readCacheControl = async (...request) => (await get(...request)).headers.get('cache-control')
  const signIn = async () => cookieOf(await get('/api/json/start'))

  test.each(personalPaths.filter((path) => hasMiddleware || !path.startsWith('/staff')))(
    '%s is private',
    async (path) => {
      const headers = { ...ann, cookie: `${ann.cookie}; ${(await signIn()).cookie}` }
      for (const method of ['GET', 'HEAD']) expect(await readCacheControl(path, headers, method)).toEqual(isPrivate)
    },
  )

  test.each(['/api/file/user', '/api/file/header,moved', '/api/guarded', '/plugin/own', '/members', '/nowhere'])(
    "a stranger's %s is private too, because a user must not get it",
    async (path) => expect(await readCacheControl(path)).toEqual(isPrivate),
  )

  test('a reply to a POST is private, also if one call of its batch is public', async () => {
    const batch = ['public', 'user'].map((how, id) => ({ jsonrpc: '2.0', id, method: 'json', params: [how] }))
    for (const reply of [await server.post('/api/write', ['user'], ann), await server.post('/rpc', batch, ann)])
      expect(reply.headers.get('cache-control')).toEqual(isPrivate)
  })

  test('the end of one event stream is not stored for every reader', async () => {
    const [, id] = /id: (.*)\nevent: done/.exec((await get('/api/stream')).text)
    const { status, headers } = await get('/api/stream', { 'last-event-id': id })
    expect([status, headers.get('cache-control')]).toEqual([204, 'no-store'])
  })

  test.each([
    ['/api/file/user,public', ann, 'public, max-age=60'],
    ['/api/file/user,publicResponse', ann, 'public, max-age=60'],
    ['/api/file/user,public,fetched', ann, 'public, max-age=60'],
    ['/api/json/user,public,missing', ann, 'public, max-age=60'],
    ['/api/json/user,maxAge', ann, 'private, max-age=60'],
    ['/api/json/user,maxAge', {}, 'max-age=60'],
    ['/api/json/public,setLanguage', {}, 'public, max-age=60'],
    ['/api/file/fetched', {}, 'public, max-age=60'],
    ['/page?how=user,public', ann, 'public, max-age=60'],
    ['/open/a.txt', ann, 'public, max-age=60'],
    ['/api/plain', ann, null],
  ])('%s keeps what it says about caching', async (path, headers, expected) => {
    expect(await readCacheControl(path, headers)).toBe(expected)
  })

  test.each(['start', 'regenerate', 'clear', 'setToken', 'setId'])(
    'a public reply turns private to %s',
    async (step) => {
      const paths = ['json/public', 'file/qualified', 'file/publicResponse', 'file/accel'].map(
        (each) => `/api/${each},`,
      )
      for (const path of [...paths, '/page?how=public,', '/plugin/invoke?how=public,']) {
        const { headers } = await get(path + step)
        expect([headers.get('cache-control'), headers.has('set-cookie'), headers.has('x-accel-expires')]).toEqual([
          isPrivate,
          true,
          false,
        ])
      }
    },
  )

  test('a rolling session is renewed on the next reply that is not public', async () => {
    const browser = await signIn()
    passTime(0.5 * hour)

    for (const path of ['/api/json/session,public', '/api/file/session,publicResponse']) {
      const { headers } = await get(path, browser)
      expect([headers.get('cache-control'), headers.has('set-cookie')]).toEqual(['public, max-age=60', false])
    }
    expect(await readCacheControl('/page?how=session,public', browser)).toEqual(isPrivate)

    const renewed = cookieOf(await get('/api/json/session', browser))
    passTime(0.8 * hour)
    expect((await get('/api/json/session', renewed)).body).toBe('ann')
  })

  if (hasMiddleware) {
    test('middleware can replace the default afterwards, but cannot make a cookie public', async () => {
      expect(await readCacheControl('/api/file/user?after=no-store', ann)).toBe('no-store')
      expect(await readCacheControl('/api/file/start?after=public')).toBe('private')
    })
  }
})

test('the CSRF cookie is left out of a public reply, except that a page keeps it and turns private', async () => {
  const { send } = await serveCacheApp({ csrf: { token: true } })
  const look = async (path) => {
    const { headers } = await send(path)
    return [headers.get('cache-control'), headers.has('set-cookie')]
  }

  expect(await look('/api/json/public')).toEqual(['public, max-age=60', false])
  expect(await look('/page?how=public')).toEqual(['private, max-age=60', true])
  expect(await look('/api/plain')).toEqual(['private, no-cache', true])
})

test("a host server's own cookie makes a reply private, and its no-store is kept", async () => {
  const { app } = await serveCacheApp()
  const host = createServer((request, response) => {
    response.setHeader(...JSON.parse(request.headers['x-host-sets']))
    app.listener(request, response)
  })
  await once(host.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => host.close())

  const { send } = callerOf(`http://127.0.0.1:${host.address().port}`)
  const readCacheControl = async (path, ...header) =>
    (await send(path, { headers: { 'x-host-sets': JSON.stringify(header) } })).headers.get('cache-control')
  expect(await readCacheControl('/api/json/public', 'set-cookie', 'sid=1')).toBe('private, max-age=60')
  expect(await readCacheControl('/api/file/user', 'cache-control', 'no-store')).toBe('no-store')
})
