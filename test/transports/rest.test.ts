import { connect } from 'node:net'
import { text as readText } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { sendRaw, serve } from '../support/serve.ts'

const { send, post, port } = await serve(`
  import { createApp, fail, group, mutation, query } from 'kingpost'

  export default createApp({
    api: {
      sum: query((...numbers: number[]) => numbers.reduce((a, b) => a + b, 0)),
      pair: query((first: string, second = 2) => [first, second] as const),
      find: query((input: { tag: string[]; done?: boolean; page?: { size: number } }) => input),
      count: query((tag: string[]) => tag),
      convert: query((input: { number?: number; big?: bigint; at?: Date }) => input),
      tick: query((input: { done: boolean; seen?: boolean }) => input),
      agree: (terms: true) => terms,
      ping: () => 'pong',
      same: (value: boolean | number | string | null) => value,
      words: (input: Record<string, unknown>) => ({ keys: Object.keys(input), isPlain: Object.getPrototypeOf(input) === Object.prototype }),
      taken: () => fail('TAKEN', { status: 409, data: { id: 5n } }),
      strict: mutation((input: { a: string }) => input, { accepts: ['application/json'] }),
      'größe': query(() => 1),
      items: group(
        {
          list: query((shop: string) => 'list ' + shop, { path: '/' }),
          add: mutation((input: { shop: string; name: string }) => 'add ' + input.name, { path: '/' }),
          newest: query((shop: string) => 'newest ' + shop),
          get: query((shop: string, id: number) => ({ shop, id }), { path: '/:id', method: 'GET' }),
          update: mutation((input: { shop: string; id: number; name: string; size?: number }) => input, { path: '/:id', method: 'PATCH' }),
          remove: mutation((shop: string, id: number) => {}, { path: '/:id', method: 'DELETE' }),
        },
        { path: '/shops/:shop/items' },
      ),
    },
  })
`)

const form = 'application/x-www-form-urlencoded'
const postAs = (type, path, body) => send(path, { method: 'POST', body, headers: { 'content-type': type } })

describe('arguments', () => {
  test('come from JSON by position or name, from the query string, and from extra segments', async () => {
    expect((await post('/api/sum', [78, 45])).text).toBe('123')
    expect((await post('/api/sum', { numbers: [78, 45] })).text).toBe('123')
    expect((await send('/api/sum?numbers=78&numbers=45')).text).toBe('123')
    expect((await send('/api/sum/78/45')).text).toBe('123')
    expect((await send('/api/sum')).text).toBe('0')
  })

  test('segments fill the parameters that no name has', async () => {
    expect((await send('/api/pair/7?first=a+b')).body).toEqual(['a b', 7])
    expect((await send('/api/pair/a%2Fb+c/')).body).toEqual(['a/b+c', 2])
    expect((await send('/api/pair/a/1/2')).status).toBe(404)
  })

  test('the declared type decides what is a list', async () => {
    expect((await send('/api/find?tag=x')).body).toEqual({ tag: ['x'] })
    expect((await send('/api/count?tag=x')).body).toEqual(['x'])
    expect((await send('/api/find')).body).toEqual({ tag: [] })
    expect((await send('/api/count')).body).toEqual([])
    expect((await post('/api/find', {})).status).toBe(422)
  })

  test('a required boolean that is not mentioned is false in a form, and missing elsewhere', async () => {
    expect((await postAs(form, '/api/tick', 'other=1')).body).toEqual({ done: false })
    expect((await postAs(form, '/api/agree', 'other=1')).body.issues).toEqual([
      { path: ['terms'], message: 'is required', rule: 'required' },
    ])
    expect((await send('/api/tick?other=1')).status).toBe(422)
    expect((await post('/api/tick', {})).status).toBe(422)
  })

  test('a form has nested and repeated names', async () => {
    const { body } = await postAs(form, '/api/find', 'tag[]=a&tag[]=%C3%A9&done=on&page[size]=5')
    expect(body).toEqual({ tag: ['a', 'é'], done: true, page: { size: 5 } })
  })

  test.each([
    'number=',
    'number=12345678901234567890',
    'number=0x10',
    'big=',
    'big=1.5',
    'at=',
    'at=12-25-2020',
    'at=2020-02-30T00:00:00Z',
  ])('?%s is refused by name', async (text) => {
    const { status, body } = await send(`/api/convert?${text}`)
    expect([status, body.issues.map(({ path }) => path)]).toEqual([422, [[text.split('=')[0]]]])
  })

  test('text is converted where nothing is lost', async () => {
    const { body } = await send('/api/convert?number=-1.5e3&big=12345678901234567890&at=2020-12-25T10:00:00+02:00')
    expect(body).toEqual({ number: -1500, big: '12345678901234567890', at: '2020-12-25T08:00:00.000Z' })
  })

  test.each([false, 0, '', null])('%j is kept as an argument and as a result', async (value) => {
    expect((await post('/api/same', { value })).text).toBe(JSON.stringify(value))
  })

  test('a function with none runs with no body', async () => {
    expect((await send('/api/ping', { method: 'POST' })).body).toBe('pong')
  })

  test('a __proto__ key touches no prototype', async () => {
    const json = await postAs('application/json', '/api/words', '{"__proto__":{"polluted":1}}')
    const text = await postAs(form, '/api/words', '__proto__[polluted]=1&constructor.prototype.polluted=1')

    expect([json.body.isPlain, text.body.isPlain]).toEqual([true, true])
    expect({}).not.toHaveProperty('polluted')
  })
})

describe('bodies', () => {
  const json = '{"value":"é€"}'

  test.each([
    ['a byte-order mark', 'application/json', Buffer.from(`\ufeff${json}`)],
    ['UTF-16 with a mark', 'application/json', Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['big-endian UTF-16 with none', 'application/json', Buffer.from(json, 'utf16le').swap16()],
    [
      'a declared legacy charset',
      'Application/JSON; Charset="windows-1252"',
      Buffer.from('{"value":"\xe9\x80"}', 'latin1'),
    ],
    ['the content type of curl -d', form, `\r\n${json}\r\n`],
    ['a text content type', 'text/plain;charset=UTF-8', json],
    ['a +json content type', 'application/vnd.api+json', json],
  ])('JSON with %s is read', async (_, type, body) => {
    expect((await postAs(type, '/api/same', body)).body).toBe('é€')
  })

  test.each([
    ['application/json', Buffer.from('{"value":"\xe9"}', 'latin1'), 400, 'not UTF-8'],
    ['application/json', '{"value":', 400, 'not valid JSON'],
    [form, "{value:'a'}", 400, 'not valid JSON'],
    ['application/json', '5', 400, 'array of arguments'],
    ['application/json; charset=klingon', json, 415, 'klingon'],
    ['application/xml', '<a/>', 415, 'not application/xml'],
  ])('a bad %s body is refused with its cause', async (type, text, status, cause) => {
    expect((await postAs(type, '/api/same', text)).body).toMatchObject({
      status,
      detail: expect.stringContaining(cause),
    })
  })

  test('a caller that closes its side as soon as it has sent still gets the reply', async () => {
    const socket = connect(port, '127.0.0.1').end(
      'POST /api/sum HTTP/1.1\r\nHost: localhost\r\nContent-Length: 5\r\n\r\n[1,2]',
    )
    expect(await readText(socket)).toMatch(/^HTTP\/1.1 200 .*3$/s)
  })

  test('accepts narrows the content types', async () => {
    expect((await post('/api/strict', { a: 'x' })).status).toBe(200)
    expect((await postAs(form, '/api/strict', 'a=x')).status).toBe(415)
  })
})

describe('routes', () => {
  const json = (method, path, body) => send(path, { method, body: JSON.stringify(body) })

  test('method and path make a resource', async () => {
    expect((await send('/api/shops/a/items')).body).toBe('list a')
    expect((await post('/api/shops/a/items', { name: 'n' })).body).toBe('add n')
    expect((await send('/api/shops/a/items/7')).body).toEqual({ shop: 'a', id: 7 })
    expect((await send('/api/shops/a/items/7', { method: 'DELETE' })).text).toBe('null')
    expect((await send('/api/items/get')).status).toBe(404)
  })

  test('fixed text wins over a :param', async () => {
    expect((await send('/api/shops/a/items/newest')).body).toBe('newest a')
  })

  test('the path wins over the body, and the body over the query string', async () => {
    const { body } = await json('PATCH', '/api/shops/a/items/7?name=query&size=3', { id: 9, name: 'body' })
    expect(body).toEqual({ shop: 'a', id: 7, name: 'body', size: 3 })
  })

  test('a key outside ASCII is reached by its escapes', async () => {
    expect((await send('/api/größe')).body).toBe(1)
  })

  test.each([
    ['GET', '/api/ping', 'POST'],
    ['HEAD', '/api/ping', 'POST'],
    ['PUT', '/api/sum/1', 'GET, HEAD, POST'],
    ['POST', '/api/shops/a/items/7', 'DELETE, GET, HEAD, PATCH'],
  ])('%s %s is a 405 that allows %s', async (method, path, allow) => {
    const { status, headers } = await send(path, { method })
    expect([status, headers.get('allow')]).toEqual([405, allow])
  })

  test('HEAD has the headers of GET and no body', async () => {
    const text = await sendRaw(port, 'HEAD /api/sum/78/45 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n')
    expect(text).toMatch(/^HTTP\/1.1 200 .*content-length: 3\r\n.*\r\n\r\n$/is)
  })

  test.each(['constructor', '__proto__', 'ping/call', 'items', 'find/x'])('/api/%s is not found', async (path) => {
    expect((await post(`/api/${path}`, [])).body).toMatchObject({ status: 404, code: 'METHOD_NOT_FOUND' })
  })

  test.each([
    ['//', 'localhost', 404],
    ['*', 'localhost', 404],
    ['/api//sum', 'localhost', 404],
    ['/api/find?x=%E0%A4%A', 'localhost', 400],
    ['/api/pair/%E0%A4%A', 'localhost', 400],
    ['/api/sum', 'local host', 400],
    ['/api/sum', 'localhost:99999', 400],
    ['http://localhost/api/sum/1', 'localhost', 200],
  ])('the target %s on the host %s gives %i, and the next request is served', async (target, host, status) => {
    const next = 'GET /api/sum/1/2 HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n'
    const text = await sendRaw(port, `GET ${target} HTTP/1.1\r\nHost: ${host}\r\n\r\n${next}`)
    expect(text).toMatch(new RegExp(`^HTTP/1.1 ${status} .*HTTP/1.1 200 .*3$`, 's'))
  })
})

test('a failure is an RFC 9457 problem with its details merged in', async () => {
  const { status, headers, body } = await post('/api/taken', [])

  expect([status, headers.get('content-type')]).toEqual([409, 'application/problem+json'])
  expect(body).toEqual({
    type: 'about:blank',
    title: 'Conflict',
    status: 409,
    detail: 'Taken.',
    code: 'TAKEN',
    data: { id: '5' },
  })
})

test('every prefix and the base can be changed', async () => {
  const moved = await serve(`
    import { createApp, query } from 'kingpost'
    export default createApp({ api: { one: query(() => 1) }, docs: true, paths: { base: '/v1/', rest: '', rpc: '/call', kingpost: '/meta' } })
  `)
  expect((await moved.send('/v1/one')).body).toBe(1)
  expect((await moved.post('/v1/call', { jsonrpc: '2.0', id: 1, method: 'one' })).body.result).toBe(1)
  expect((await moved.send('/v1/meta/contract.json')).body).toMatchObject({ version: 1, rpcPath: '/v1/call' })
  expect((await moved.send('/api/one')).status).toBe(404)
})

test('the contract is private by default, and the client can be cached', async () => {
  expect((await send('/_kingpost/contract.json')).status).toBe(404)

  const { headers } = await send('/_kingpost/client.js')
  expect((await send('/_kingpost/client.js', { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304)
})
