import { group, mutation, query } from 'kingpost'
import { expect, test } from 'vitest'
import { appsTypedBy, sendRaw, serve } from '../support/serve.ts'

const { send, port } = await serve(
  `import { createApp, definePlugin, group, mutation, query } from 'kingpost'
  import { link } from 'kingpost/html'
  import { jsx } from 'kingpost/jsx-runtime'

  const download = (name: string, ext: string) => jsx('p', { children: name + '|' + ext })
  export default createApp({
    docs: true,
    api: {
      list: query((prefix?: string) => ['list', prefix], { path: '/files' }),
      read: query((key: string) => ['read', key], { path: '/files/*key' }),
      remove: mutation((key: string) => ['remove', key], { path: '/files/*key', method: 'DELETE' }),
      stats: query(() => 'stats', { path: '/files/stats' }),
      tree: query((parts: string[] = ['root']) => parts, { path: '/tree/*parts' }),
      image: query((code: string) => ['image', code], { path: '/qr/:code.png' }),
      named: query((name: string, ext: string) => ['named', name, ext], { path: '/qr/:name.:ext' }),
      plain: query((code: string) => ['plain', code], { path: '/qr/:code' }),
      cancel: mutation((id: number, cancel?: boolean) => ['cancel', id, cancel], { path: '/jobs/:id:cancel' }),
      update: mutation((id: string) => ['update', id], { path: '/jobs/:id' }),
      purge: mutation(() => 'purge', { path: '/jobs:purge' }),
      search: mutation((search: string) => search, { path: '/items:search' }),
      escaped: mutation((find: string) => find, { path: '/items\\\\:find' }),
      dashed: query((input: { 'user-id': number }) => input, { path: '/users/:user-id' }),
      odata: query((id: number) => id, { path: '/Products(:id)' }),
      versioned: group({ ping: query((version: number, user: string) => [version, user], { path: '/@:user' }) }, { path: '/v:version' }),
    },
    pages: {
      '/get/:name.:ext': download,
      '/': (ext = 'gz') => jsx('a', { href: link(download, 'a b.tar', ext) }),
    },
    logger: { info() {}, warn() {}, error() {} },
    plugins: [definePlugin({ name: 'p', routes: { 'GET /badge/:name.svg': ({ params }) => Response.json(params) } })],
  })`,
)

test.each([
  ['GET /files/a/b%20c.txt', ['read', 'a/b c.txt']],
  ['GET /files/a%2Fb', ['read', 'a/b']],
  ['GET /files/a%252Fb?key=other', ['read', 'a%2Fb']],
  ['GET /files/a//b/', ['read', 'a//b/']],
  ['GET /files/a..b/.env', ['read', 'a..b/.env']],
  ['GET /files', ['list', null]],
  ['GET /files/', ['list', null]],
  ['GET /files/stats', 'stats'],
  ['GET /files/stats/2', ['read', 'stats/2']],
  ['DELETE /files/stats', ['remove', 'stats']],
  ['GET /tree/a/b%2Fc/', ['a', 'b/c']],
  ['GET /tree/a', ['a']],
  ['GET /tree', ['root']],
  ['GET /qr/a.b.png', ['image', 'a.b']],
  ['GET /qr/a.tar.gz', ['named', 'a.tar', 'gz']],
  ['GET /qr/.png', ['plain', '.png']],
  ['GET /qr/a.', ['plain', 'a.']],
  ['POST /jobs/7:cancel', ['cancel', 7, null]],
  ['POST /jobs/7%3Acancel', ['cancel', 7, null]],
  ['POST /jobs/7:other', ['update', '7:other']],
  ['POST /jobs:purge', 'purge'],
  ['POST /items:search?search=a', 'a'],
  ['POST /items:find?find=a', 'a'],
  ['GET /users/7', { 'user-id': 7 }],
  ['GET /Products(7)', 7],
  ['GET /v2/@ann', [2, 'ann']],
])('%s gives %j', async (line, expected) => {
  const [method, path] = line.split(' ')
  expect((await send(`/api${path}`, { method })).body).toEqual(expected)
})

test('a wildcard for a required parameter needs a rest', async () => {
  const { status, headers } = await send('/api/files/', { method: 'DELETE' })
  expect([status, headers.get('allow')]).toEqual([405, 'GET, HEAD, POST'])
})

test.each(['../x', 'a/%2e%2E/x', 'a%2F..%2Fx', '..%5Cx', 'a/.', '%E0'])('a wildcard refuses %s', async (rest) => {
  const reply = await sendRaw(port, `GET /api/files/${rest} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n`)
  expect(reply).toMatch(/^HTTP\/1.1 400/)
})

test('pages, links and plugin routes have the same syntax', async () => {
  expect((await send('/')).text).toContain('href="/get/a%20b.tar.gz"')
  expect((await send('/get/a%20b.tar.gz')).text).toContain('a b.tar|gz')
  expect((await send('/?ext=tar.gz')).status).toBe(500)
  expect((await send('/badge/a%20b.svg')).body).toEqual({ name: 'a b' })
  expect((await send('/badge/a%2Esvg/')).body).toEqual({ name: 'a' })
  expect((await send('/badge/a.png')).status).toBe(404)
})

test('the contract and OpenAPI have the paths', async () => {
  const routes = Object.fromEntries(
    (await send('/_kingpost/contract.json')).body.functions.map(({ name, route }) => [name, route]),
  )
  expect(routes.cancel).toEqual({ method: 'POST', path: '/api/jobs/:id:cancel', template: '/api/jobs/{id}:cancel' })
  expect(routes.read).toMatchObject({ path: '/api/files/*key', template: '/api/files/{+key}' })
  expect(routes.purge).toEqual({ method: 'POST', path: '/api/jobs%3Apurge' })

  const { paths } = (await send('/_kingpost/openapi.json')).body
  const listNames = (path) => paths[path].get.parameters.filter((each) => each.in === 'path').map(({ name }) => name)
  expect(['/api/files/{key}', '/api/qr/{name}.{ext}', '/api/v{version}/@{user}'].map(listNames)).toEqual([
    ['key'],
    ['name', 'ext'],
    ['version', 'user'],
  ])
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/api/jobs/{id}:cancel', '/api/jobs:purge']))
})

const start = appsTypedBy(`export const one = (id?: string) => id ?? 'all'
  export const two = (key?: string) => key ?? 'all'`)
const echo = (value) => value ?? 'all'

test.each([
  ['/{id}', 'Write a parameter as :name'],
  ['/[id]', 'Write a parameter as :name'],
  ['/:id(\\d+)', 'no regular expressions'],
  ['/:id+', 'use a wildcard'],
  ['/:id*', 'whole last segment'],
  ['/**', 'whole last segment'],
  ['/*id.png', 'whole last segment'],
  ['/a(/:id)', 'no optional parts'],
  ['/:', 'name after the colon'],
  ['/*', 'no name'],
  ['/*id/more', 'only come last'],
  ['/*other', 'has *other, but one takes id'],
  ['/:other.png', 'has :other, but one takes id'],
  ['/report-:other', 'has :other, but one takes id'],
  ['/v:other', 'has :other, but one takes id'],
  ['/:id.:id', 'id twice'],
])('the path %s stops the start', async (path, message) => {
  await expect(start({ api: { one: query(echo, { path }), two: echo } })).rejects.toThrow(message)
})

test.each(['/*NAME', '/:NAME.png'])('two routes of the form %s clash', async (path) => {
  const at = (name) => query(echo, { path: path.replace('NAME', name) })
  await expect(start({ api: { one: at('id'), two: at('key') } })).rejects.toThrow('both have the route')
})

test('a prefix cannot have a parameter', async () => {
  await expect(start({ api: { one: echo, two: echo }, paths: { rest: '/:tenant' } })).rejects.toThrow(
    'path option of a group',
  )
})

test.each([
  [undefined, undefined, undefined, 200, 1],
  [false, undefined, undefined, 404, 0],
  [undefined, false, undefined, 404, 0],
  [undefined, undefined, false, 404, 0],
  [false, false, true, 200, 0],
])(
  'pathArguments of %s on the app, %s on a group and %s on the function',
  async (onApp, onGroup, own, status, count) => {
    const warnings = []
    const one = mutation(echo, { method: 'DELETE', path: '/sessions', pathArguments: own })
    const { send } = await start({
      api: group({ one, two: mutation(echo, { method: 'PUT' }) }, { pathArguments: onGroup }),
      pathArguments: onApp,
      docs: true,
      logger: { info() {}, error() {}, warn: (_, message) => warnings.push(message) },
    })

    expect((await send('/api/sessions/42', { method: 'DELETE' })).status).toBe(status)
    expect((await send('/api/sessions/?id=7', { method: 'DELETE' })).body).toBe('7')
    expect((await send('/_kingpost/contract.json')).body.functions[0].route.pathArguments).toBe(
      status === 404 ? false : undefined,
    )
    expect(warnings.filter((each) => each.includes('DELETE /api/sessions/42 would also call one'))).toHaveLength(count)
    expect(warnings).toHaveLength(count)
  },
)
