import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { sendRaw, serve } from '../support/serve.ts'

const { send, post, rpc, port, url, app } = await serve(`
  import { createApp, mutation, query } from 'kingpost'

  interface Changes { id?: number; title?: string; views?: number }
  interface Order {
    items?: { tags?: string[]; id: number; note?: string; parts?: { sku: string }[] }[]
    ids?: number[]
    grid?: number[][]
    owner?: { email?: string; 'x.y'?: number; 'a[b]'?: number }
    labels?: Record<string, string>
    name?: string
    done?: boolean
    extra?: unknown
    at?: Date
    'hub.mode'?: string
    'page[size]'?: number
    'tags[]'?: string[]
  }

  export default createApp({
    api: {
      order: query((input: Order) => input),
      setTags: mutation((id: number, tags: string[]) => ({ id, tags }), { method: 'PUT', path: '/posts/:id/tags' }),
      postTags: mutation((id: number, tags: string[], done: boolean) => ({ tags, done }), { path: '/posts/:id/tags' }),
      setMembers: mutation((id: number, ids: Set<number>) => ids, { method: 'PATCH', path: '/posts/:id/members' }),
      setScores: mutation((id: number, scores: Map<string, number>) => scores, { method: 'PUT', path: '/posts/:id/scores' }),
      dropTags: mutation((input: { id: number; keep: string[] }) => input, { method: 'DELETE', path: '/posts/:id/tags' }),
      setLabels: mutation((id: number, labels: Record<string, string> = {}) => labels, { method: 'PUT', path: '/posts/:id/labels' }),
      patch: mutation((id: number, changes: Changes = {}) => ({ id, changes }), { method: 'PATCH', path: '/posts/:id' }),
      setSettings: (settings: Record<string, string>) => settings,
      setProfile: mutation((profile: { bio?: string }) => profile, { method: 'PUT' }),
      refresh: (options: { force?: boolean }) => options,
      find: query((text: string, where?: { name?: string; age?: number }, sort?: { name?: string }) => ({ where, sort })),
      log: (message: string, meta?: Record<string, string>) => ({ message, meta }),
      list: query((id: number, filter?: Record<string, number>) => ({ filter }), { path: '/lists/:id' }),
      putPost: mutation((post: Changes) => post, { method: 'PUT', path: '/posts/:id' }),
      search: query((text: string, filters?: Record<string, string>) => ({ filters })),
    },
    docs: true,
  })
`)

const form = { 'content-type': 'application/x-www-form-urlencoded' }
const json = (method, path, body) => send(path, { method, body: JSON.stringify(body) })
const issuesIn = ({ status, body }) => [
  status,
  ...(body.issues ?? []).map(({ path, message }) => `${path.join('.')} ${message}`),
]

async function curl(path, ...flags) {
  const { stdout } = await promisify(execFile)('curl', ['-sg', '--noproxy', '*', ...flags, url + path])
  return JSON.parse(stdout)
}

function toFormData(query) {
  const data = new FormData()
  for (const [name, value] of new URLSearchParams(query)) data.append(name, value)
  return data
}

describe.each([
  ['a query string', (query) => send(`/api/order?${query}`)],
  ['a form', (body) => send('/api/order', { method: 'POST', body, headers: form })],
  ['a multipart form', (query) => send('/api/order', { method: 'POST', body: toFormData(query) })],
])('in %s', (_, submit) => {
  const order = {
    items: [
      { tags: ['a', 'b'], id: 1, note: 'x', parts: [{ sku: 'p' }, { sku: 'q' }] },
      { tags: ['c'], id: 2 },
    ],
    ids: [3, 4],
    owner: { email: 'a@b.c', 'x.y': 1, 'a[b]': 2 },
    labels: { 'app.kubernetes.io/name': 'web', 'size[cm]': '4' },
    'hub.mode': 'subscribe',
    'page[size]': 5,
  }

  test.each(['indices', 'brackets'])('what qs writes with %s arrives whole', async (arrayFormat) => {
    expect((await submit(qs.stringify(order, { arrayFormat }))).body).toEqual(order)
  })

  test('what qs writes with dots, or with repeated names, arrives whole', async () => {
    const dotted = { ...order, labels: { 'a.b': 'c' } }
    expect((await submit(qs.stringify(dotted, { allowDots: true }))).body).toEqual(dotted)
    expect((await submit(qs.stringify({ ids: [3, 4] }, { arrayFormat: 'repeat' }))).body).toEqual({ ids: [3, 4] })
  })

  test.each([
    ['items[][id]=1&items[][note]=x&items[][id]=3', { items: [{ id: 1, note: 'x' }, { id: 3 }] }],
    ['items[5][id]=1&items[][id]=2', { items: [{ id: 1 }, { id: 2 }] }],
    ['grid[0][]=1&grid[0][]=2&grid[1][]=3', { grid: [[1, 2], [3]] }],
    ['ids[]=', { ids: [] }],
    ['ids[]=&ids[]=1&ids[]=2', { ids: [1, 2] }],
    ['ids[]=[1,2]', { ids: [1, 2] }],
    ['grid[]=[1,2]', { grid: [[1, 2]] }],
    ['tags[]=a&tags[]=b', { 'tags[]': ['a', 'b'] }],
    ['extra[]=a', { extra: ['a'] }],
    ['extra[][a]=1&extra[][a]=2', { extra: [{ a: '1' }, { a: '2' }] }],
    ['other[=1&name=a', { name: 'a' }],
  ])('%s is read', async (query, value) => {
    expect((await submit(query)).body).toEqual(value)
  })

  test.each([
    ['items[0=1', 'items cannot be read from the name "items[0"'],
    ['items[0]id=1', 'items cannot be read from the name'],
    ['items[0][id]=1&items]=2', 'items cannot be read from the name'],
    ['name=a&name[=b', 'name cannot be read from the name'],
    ['ids%255B0%255D=1', 'Percent-encode the name only once'],
    ['owner{}={"email":"a"}', 'owner cannot be read from the name'],
    ['input={"name":"a"}', 'with no input around them'],
    ['order[name]=a&commit=Save', 'with no order around them'],
    ['owner..email=a', 'owner cannot be read from the name'],
    ['owner[email[work]]=a', 'owner cannot be read from the name'],
    ['owner[][email]=a', 'owner must be an object, not an array'],
    ['owner[0][email]=a', 'owner must be an object, not an array'],
    ['labels[][a]=b', 'labels must be an object, not an array'],
    ['owner=a', 'owner must be an object'],
    ['name[first]=a', 'name must be a string'],
    ['items[id]=1', 'items is a list'],
    ['ids[-1]=1', 'ids is a list'],
    ['ids[99999999999999999999]=1', 'ids has an index above'],
    [qs.stringify({ grid: [[1], [2]] }, { arrayFormat: 'brackets' }), 'grid does not show where each inner list ends'],
    [qs.stringify({ ids: [1, 234] }, { arrayFormat: 'comma' }), 'ids is not split at commas'],
  ])('%s is refused', async (query, cause) => {
    expect(issuesIn(await submit(query))).toEqual([422, expect.stringContaining(cause)])
  })

  test('a Date that URLSearchParams has turned to text is read', async () => {
    const at = new Date('2026-03-04T09:30:00Z')
    expect((await submit(String(new URLSearchParams({ at })))).body).toEqual({ at: at.toISOString() })
  })
})

test("qs's empty list is empty", async () => {
  const body = qs.stringify({ tags: [] }, { allowEmptyArrays: true })
  expect((await send(`/api/posts/7/tags?${body}`, { method: 'PUT' })).body).toEqual({ id: 7, tags: [] })
})

test('a form that is only an empty list is not taken for JSON', async () => {
  const body = qs.stringify({ tags: [] }, { allowEmptyArrays: true })
  expect((await send('/api/posts/7/tags', { method: 'PUT', body, headers: form })).body).toEqual({ id: 7, tags: [] })
})

test.each([
  ['done=0&done=1', true],
  ['done=true&done=false', true],
  ['done=1&done=0', undefined],
])('a checkbox with a hidden field, %s, is %s', async (body, done) => {
  const reply = await send('/api/order', { method: 'POST', body, headers: form })
  expect([reply.status, reply.body.done]).toEqual([done ? 200 : 422, done])
})

test.each(['owner', 'items', 'labels', 'extra'])('a file part for %s is refused, not emptied', async (name) => {
  const body = new FormData()
  body.append(name, new Blob(['{"email":"a"}'], { type: 'application/json' }))
  expect(issuesIn(await send('/api/order', { method: 'POST', body }))).toEqual([
    422,
    expect.stringContaining('must not be a file'),
  ])
})

test("a form's names in JSON are refused, unless they are declared or lead nowhere", async () => {
  for (const name of ['ids[]', 'owner.email', 'items[0][id]'])
    expect(issuesIn(await post('/api/order', { [name]: 1 }))).toEqual([422, expect.stringContaining('nest the value')])

  const { body } = await post('/api/order', { 'hub.mode': 'a', 'name.keyword': 'b', '@odata.type': 'c' })
  expect(body).toEqual({ 'hub.mode': 'a' })
})

test.each(['tag=a', 'Tags[]=a', '0=a&1=b'])('a list that a form sends as %s is refused, not wiped', async (body) => {
  expect(issuesIn(await send('/api/posts/7/tags', { method: 'PUT', body, headers: form }))).toEqual([
    422,
    expect.stringContaining('tags is required, and the form has'),
  ])
})

test('a number too large to send back is refused, even as an unknown', async () => {
  const reply = await send('/api/order', { method: 'POST', body: '{"extra":{"a":[1e999]}}' })
  expect(issuesIn(reply)).toEqual([422, 'extra.a.0 is too large for a number'])
})

describe('a missing body', () => {
  test.each([
    ['PUT', '/api/posts/7/tags'],
    ['DELETE', '/api/posts/7/tags'],
    ['POST', '/api/posts/7/tags?done=true'],
    ['PATCH', '/api/posts/7/members'],
    ['PUT', '/api/posts/7/scores'],
    ['POST', '/api/setSettings'],
    ['PUT', '/api/setProfile'],
  ])('wipes nothing in %s %s', async (method, path) => {
    const asAxios = { headers: { ...form, accept: 'application/json, text/plain, */*' } }
    for (const init of [{}, { body: '' }, { body: '\n', headers: { 'content-type': 'application/json' } }, asAxios]) {
      expect(issuesIn(await send(path, { method, ...init }))).toEqual([422, expect.stringContaining('is required')])
    }
  })

  test("is not a form when curl's PUT calls it one", async () => {
    expect((await curl('/api/posts/7/tags', '-X', 'PUT', '-d', '')).status).toBe(422)
  })

  test('wipes nothing over JSON-RPC either', async () => {
    expect((await rpc('setSettings')).error.message).toContain('is required')
  })

  test.each([URLSearchParams, FormData])('differs from a form with nothing ticked, sent as %o', async (Fields) => {
    const { body } = await send('/api/posts/7/tags', { method: 'POST', body: new Fields() })
    expect(body).toEqual({ tags: [], done: false })
  })

  test.each([
    ['', { origin: url }],
    ['_method=put&commit=Save', {}],
  ])('differs from the form %j that a page sends by PUT', async (body, headers) => {
    const reply = await send('/api/posts/7/tags', { method: 'PUT', body, headers: { ...form, ...headers } })
    expect(reply.body).toEqual({ id: 7, tags: [] })
  })

  test('is fine for an object of options, and the OpenAPI document says which is which', async () => {
    expect((await send('/api/refresh', { method: 'POST' })).body).toEqual({})

    const { paths } = (await send('/_kingpost/openapi.json')).body
    const operations = [paths['/api/refresh'].post, paths['/api/setSettings'].post, paths['/api/setProfile'].put]
    expect(operations.map(({ requestBody }) => requestBody.required)).toEqual([false, true, true])
  })
})

describe('the fields of an object parameter, sent without its name,', () => {
  const patched = { id: 7, changes: { title: 'New' } }

  test('are applied, however they come', async () => {
    expect((await json('PATCH', '/api/posts/7', { title: 'New' })).body).toEqual(patched)
    expect((await send('/api/posts/7?title=New', { method: 'PATCH' })).body).toEqual(patched)
    expect(await curl('/api/posts/7', '-X', 'PATCH', '-d', 'title=New')).toEqual(patched)
    expect(await curl('/api/posts/7', '-X', 'PATCH', '-F', 'title=New')).toEqual(patched)
    expect((await rpc('patch', { id: 7, title: 'New' })).result).toEqual(patched)
    expect(await app.call('patch', { id: 7, title: 'New' })).toEqual(patched)
    expect((await json('PATCH', '/api/posts/7', { id: 7, changes: { title: 'New' } })).body).toEqual(patched)
  })

  test('are gathered from the body and the query string, and are checked', async () => {
    const { body } = await json('PATCH', '/api/posts/7?views=3', { id: 7, title: 'New' })
    expect(body.changes).toEqual({ id: 7, title: 'New', views: 3 })
    expect((await json('PATCH', '/api/posts/7', { title: 1 })).status).toBe(422)
  })

  test('fill a record that is all that the path leaves', async () => {
    expect((await json('PUT', '/api/posts/7/labels', { color: 'red' })).body).toEqual({ color: 'red' })
    expect((await send('/api/search?text=a&utm_source=b')).body).toEqual({})
  })

  test('fill a record from the body, and never from the URL', async () => {
    const path = '/api/posts/7/labels?api_key=secret'
    expect((await json('PUT', path, { color: 'red' })).body).toEqual({ color: 'red' })
    expect(await curl(path, '-X', 'PUT', '-d', 'color=red')).toEqual({ color: 'red' })
    expect(await curl(path, '-X', 'PUT', '-F', 'color=red')).toEqual({ color: 'red' })
    expect((await send('/api/lists/7?_=1772616600&utm_source=mail')).body).toEqual({})
  })

  test('are not looked for among the undeclared names beside an optional record', async () => {
    expect((await post('/api/log?v=2', { message: 'a', traceId: 'b' })).body).toEqual({ message: 'a' })
  })

  test('may repeat what the parameter holds', async () => {
    expect((await json('PATCH', '/api/posts/7', { changes: { title: 'New' }, title: 'New' })).body).toEqual(patched)
  })

  test('are refused inside another name, or beside an array that fills the parameter', async () => {
    expect(issuesIn(await json('PATCH', '/api/posts/7', { post: { title: 'New' } }))).toEqual([
      422,
      'post is not a parameter. Send its fields inside changes',
    ])
    expect(issuesIn(await json('PATCH', '/api/posts/7?title=New', [{ views: 1 }]))).toEqual([
      422,
      'title must be sent inside changes',
    ])
  })

  test('are refused where their place is in doubt', async () => {
    expect((await send('/api/find?text=a&age=3')).body).toEqual({ where: { age: 3 } })
    expect(issuesIn(await send('/api/find?text=a&name=b'))).toEqual([422, 'name must be sent inside where or sort'])
    expect(issuesIn(await post('/api/search?text=a', { color: 'b' }))).toEqual([
      422,
      'color must be sent inside filters',
    ])
    expect((await rpc('setLabels', { id: 7, color: 'b' })).error.message).toContain('must be sent inside labels')

    const both = await json('PATCH', '/api/posts/7', { changes: {}, title: 'New' })
    expect(issuesIn(both)).toEqual([422, 'title must be sent inside changes'])
  })
})

test("a lone object inside its parameter's name is refused, not emptied", async () => {
  const replies = [
    await post('/api/refresh', { options: { force: true } }),
    await post('/api/refresh?options[force]=1'),
  ]
  for (const reply of replies)
    expect(issuesIn(reply)).toEqual([422, expect.stringContaining('with no options around them')])

  expect((await json('PUT', '/api/posts/7', { id: 7, post: { title: 'New' } })).status).toBe(422)
})

test('an undeclared object that is not the input is dropped', async () => {
  for (const input of [{ options: {} }, { options: { other: 1 } }, { hook: { force: true, url: 'a' } }])
    expect((await post('/api/refresh', input)).body).toEqual({})
})

test.each([
  ['tags', ['a', 'b'], { id: 7, tags: ['a', 'b'] }],
  ['tags', ['a'], { id: 7, tags: ['a'] }],
  ['tags', [], { id: 7, tags: [] }],
  ['tags', [['a', 'b']], { id: 7, tags: ['a', 'b'] }],
  ['scores', [['a', 1]], [['a', 1]]],
  ['scores', [[['a', 1]]], [['a', 1]]],
])('an array body for %s, %j, is the list that the path leaves', async (path, body, result) => {
  expect((await json('PUT', `/api/posts/7/${path}`, body)).body).toEqual(result)
})

test.each([
  ['identity', 200, undefined],
  ['Identity, identity', 200, undefined],
  ['identity, GZIP', 415, 'is compressed (GZIP)'],
  ['UTF-8', 415, 'names a charset (UTF-8)'],
  ['amz-1.0', 415, 'amz-1.0 is not known'],
])('Content-Encoding: %s gives %i', async (coding, status, cause) => {
  const reply = await post('/api/refresh', {}, { 'content-encoding': coding })
  expect([reply.status, reply.body.detail]).toEqual([status, cause && expect.stringContaining(cause)])
})

describe("a request that Node's parser refuses", () => {
  test.each([17_000, 300_000])('names the limit for a URL of %i bytes', async (length) => {
    const { status, body } = await send(`/api/order?name=${'a'.repeat(length)}`)
    expect([status, body.code, body.detail]).toEqual([431, 'TOO_LARGE', expect.stringMatching(/URL.* 16384 bytes/)])
  })

  test.each([
    ['GET /api/order?name=a b HTTP/1.1\r\nHost: localhost\r\n\r\n', 'percent-encode spaces'],
    ['GET /api/order HTTP/1.1\r\nHost: localhost\r\nBad Name: 1\r\n\r\n', 'header'],
    ['POST /api/order HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n', 'chunk size'],
  ])('%j is told why', async (request, cause) => {
    const [head, body] = (await sendRaw(port, request)).split('\r\n\r\n')
    expect(head).toMatch(/^HTTP\/1.1 400 /)
    expect(JSON.parse(body).detail).toContain(cause)
  })
})
