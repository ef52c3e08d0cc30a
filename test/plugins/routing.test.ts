import { once } from 'node:events'
import express from 'express'
import fc from 'fast-check'
import { createApp, definePlugin, query } from 'kingpost'
import { p } from 'kingpost/html'
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'

const project = createProject({
  'app.ts': `
    import { createApp, query } from 'kingpost'
    import { p } from 'kingpost/html'
    export default createApp({ api: { a: query((id?: string) => '') }, pages: { '/b/:id': (id: string) => p(id) } })`,
  'public/7/7': 'a file',
  'public/b/index.html': 'an index',
})

async function load(routes, { middleware, ...options } = {}) {
  const definition = createApp({
    api: { a: query((id) => `function ${id}`) },
    pages: { '/b/:id': (id) => p(`page ${id}`) },
    paths: { rest: '' },
    plugins: [definePlugin({ name: 'routes', routes, middleware })],
    requestLog: false,
    ...options,
  })
  const app = await loadApp(project.path('app.ts'), { module: { default: definition } })
  atEnd(() => app.close())
  return app
}

const echo = (keys) =>
  Object.fromEntries(
    keys.map((key) => [key, ({ params }) => ({ headers: { route: encodeURI(JSON.stringify([key, params])) } })]),
  )

async function ask(app, method, path) {
  const reply = await app.fetch(`http://localhost${path}`, { method })
  const route = reply.headers.get('route')
  return {
    status: reply.status,
    allow: reply.headers.get('allow'),
    route: route ? JSON.parse(decodeURI(route)) : undefined,
    text: /(function|page) [^<"]*|a file|an index/.exec(reply.ok ? await reply.text() : '')?.[0],
  }
}

test.each([
  ['/x/7/', ['GET /x/:id', { id: '7' }]],
  ['/%78/7', ['GET /x/:id', { id: '7' }]],
  ['/y', ['GET /y/*rest', { rest: '' }]],
  ['/z', ['GET /z/', {}]],
  ['/caf%C3%A9', ['GET /café', {}]],
  ['/x/7//', undefined],
  ['/x//7', undefined],
])('a plugin route takes %s as a page would', async (path, route) => {
  const app = await load(echo(['GET /x/:id', 'GET /y/*rest', 'GET /z/', 'GET /café']))
  expect(await ask(app, 'GET', path)).toMatchObject({ status: route ? 200 : 404, route })
})

test.each([{}, { static: { '/': 'public' } }])('another spelling does not get past middleware: %o', async (options) => {
  const seen = []
  const middleware = (request, next) => {
    seen.push(request.url.pathname + request.url.search)
    return request.path === '/secret' ? { status: 403 } : next()
  }
  const app = await load(echo(['GET /secret']), { middleware, ...options })

  for (const path of ['/secret/?a=1', '/%73ecret']) expect((await ask(app, 'GET', path)).status).toBe(403)
  expect(seen).toEqual(['/secret?a=1', '/secret'])
})

test('a route of the surrounding server wins over another spelling', async () => {
  const app = await load(echo(['GET /x/:id']))
  const server = express()
    .use(app.listener)
    .get('/x/7/', (_, response) => response.send('express'))
    .listen(0, '127.0.0.1')
  atEnd(() => server.close())
  await once(server, 'listening')

  expect(await (await fetch(`http://127.0.0.1:${server.address().port}/x/7/`)).text()).toBe('express')
})

/** The rule of version 0.1.0: the path must be spelled exactly as the route is. */
function matchExactly(key, path) {
  const source = key
    .split(' ')[1]
    .replace(/:(\w+)/g, '(?<$1>[^/]+)')
    .replace('*rest', '(?<rest>.*)')
  const match = new RegExp(`^${source}$`).exec(path)
  return match && Object.fromEntries(Object.entries(match.groups ?? {}).map(([k, v]) => [k, decodeURIComponent(v)]))
}

test.each([{}, { static: { '/': 'public' } }])('only a 404 goes to another spelling: %o', async (options) => {
  const segments = (...texts) => fc.array(fc.constantFrom('a', 'b', '7', '', ...texts), { maxLength: 3 })
  const keys = fc
    .tuple(fc.constantFrom('GET', 'GET', 'POST'), segments(':', ':'), fc.constantFrom([], [], ['*rest']))
    .map(([method, own, last]) => `${method} /${[...own.map((t, i) => (t === ':' ? `:p${i}` : t)), ...last].join('/')}`)
  const paths = segments('%61', '%37').map((own) => `/${own.join('/')}`)
  const requests = fc.array(fc.tuple(fc.constantFrom('GET', 'GET', 'HEAD', 'POST'), paths), { minLength: 40 })
  const withoutPlugin = await load({}, options)
  const seen = { exact: 0, other: 0, respelled: 0 }

  async function compare(routes, sent) {
    const app = await load(echo(routes), options)
    const ordered = routes.toSorted((one, other) => /[:*]/.test(one) - /[:*]/.test(other))

    for (const [method, path] of sent) {
      const fitting = ordered.filter((key) => matchExactly(key, path))
      const key = fitting.find((each) => each.startsWith(method === 'HEAD' ? 'GET' : method))
      const [actual, other] = [await ask(app, method, path), await ask(withoutPlugin, method, path)]

      if (key) {
        seen.exact++
        expect(actual.route).toEqual([key, matchExactly(key, path)])
      } else if (other.status !== 404) {
        seen.other++
        expect(actual).toEqual(other)
      } else if (fitting.length > 0 && !options.static) {
        expect(actual).toMatchObject({ status: 405, allow: fitting[0].split(' ')[0] })
      } else if (actual.route) seen.respelled++
      else expect(actual).toEqual(other)
    }
  }

  await fc.assert(fc.asyncProperty(fc.uniqueArray(keys, { maxLength: 6 }), requests, compare), {
    seed: 14,
    numRuns: 25,
  })
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5)
})
