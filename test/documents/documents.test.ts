import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import WebSocket from 'ws'
import { serve } from '../support/serve.ts'
import { expectValidOpenApi, expectValidOpenRpc, fitterOf, requireTool } from './support.ts'

const named = (name) => ({ $ref: `#/components/schemas/${name}` })
const epoch = '1970-01-01T00:00:00.000Z'

const served = await serve({
  'app.ts': readFileSync(new URL('app.ts', import.meta.url)),
  'package.json': '{ "name": "notes", "version": "2.1.0" }',
})
const openApi = (await served.send('/v1/_kingpost/openapi.json')).body
const openRpc = (await served.send('/v1/_kingpost/openrpc.json')).body

test('both documents pass their official schemas, which a damaged one does not', async () => {
  await expectValidOpenApi(openApi)
  expectValidOpenRpc(openRpc)

  await expect(expectValidOpenApi({ ...openApi, paths: { '/a': { get: { tags: 'a' } } } })).rejects.toThrow()
  expect(() => expectValidOpenRpc({ ...openRpc, methods: [{ name: 'a' }] })).toThrow()
})

test('the title and version are those of the package', () => {
  const info = { title: 'notes', version: '2.1.0', description: 'Keeps notes.' }
  expect([openApi.info, openRpc.info]).toEqual([info, info])
})

test('an app with nothing but a function has valid documents, which are not served unless asked for', async () => {
  const source = `import { createApp } from 'kingpost'
    export default createApp({ docs: false, csrf: { token: true }, api: { ping() {} } })`
  const hidden = await serve(source)
  for (const name of ['openapi', 'openrpc']) expect((await hidden.send(`/_kingpost/${name}.json`)).status).toBe(404)

  const { send } = await serve(source.replace('false', 'true'))
  const document = (await send('/_kingpost/openapi.json')).body
  await expectValidOpenApi(document)
  expectValidOpenRpc((await send('/_kingpost/openrpc.json')).body)
  expect(document.info).toEqual({ title: 'API', version: '0.0.0' })
  expect(document.paths['/api/ping'].post.parameters.map(({ name }) => name)).toContain('X-CSRF-Token')
})

test('a credential of no known form stops the start', async () => {
  const source = `import { createApp } from 'kingpost'
    export default createApp({ about: { credentials: [{ header: 'Api Key' }] }, api: { ping() {} } })`
  await expect(serve(source)).rejects.toThrow("about.credentials must be a list of 'bearer', 'basic'")
})

describe('OpenAPI', () => {
  const operation = (method, path) => openApi.paths[`/v1/api${path}`][method]

  /** Calls through openapi-fetch, and holds the request and the reply against the document. */
  async function call(method, path, init = {}) {
    const fits = fitterOf(openApi)
    const { parameters = [], requestBody, responses } = operation(method, path)
    const client = requireTool('openapi-fetch').default({ baseUrl: served.url })
    const { data, error, response } = await client[method.toUpperCase()](`/v1/api${path}`, init)

    const textOf = (parameter) => init.params?.[parameter.in]?.[parameter.name]
    const fitsParameter = (parameter) => {
      if (textOf(parameter) === undefined) return !parameter.required
      return parameter.content
        ? fits(parameter.content['application/json'].schema, JSON.parse(textOf(parameter)))
        : fits(parameter.schema, textOf(parameter))
    }
    const fitsBody = init.body
      ? fits(requestBody.content['application/json'].schema, init.body)
      : !requestBody?.required
    expect(parameters.every(fitsParameter) && fitsBody).toBe(response.status !== 422)

    const { content } = responses[response.status] ?? responses[`${String(response.status)[0]}XX`] ?? responses.default
    const body = response.ok ? data : error
    expect(fits(content[response.headers.get('content-type')].schema, body)).toBe(true)
    return [response.status, body]
  }

  test('named types keep their names, constraints, descriptions and deprecation', () => {
    expect(openApi.components.schemas.Note).toMatchObject({
      description: 'Something written down.',
      required: ['id', 'text', 'replies'],
      properties: {
        id: { type: 'integer', minimum: 1 },
        text: { maxLength: 10, description: 'What it says.' },
        title: { deprecated: true },
        replies: { items: named('Note') },
      },
    })
    expect(operation('get', '/notes/{id}')).toMatchObject({
      operationId: 'notes.get',
      tags: ['notes'],
      summary: 'Finds a note.',
      description: 'Finds a note.\n\nReplies come with it.',
      parameters: [{ name: 'id', in: 'path', description: 'Its number.' }],
    })
    expect(operation('post', '/report')).toMatchObject({ deprecated: true, description: 'Deprecated: Use notes.get.' })
  })

  test("a type of the app's keeps its name, and one that is spelt otherwise as an input has two", () => {
    const { schemas } = openApi.components
    expect(Object.keys(schemas)).toEqual(
      expect.arrayContaining(['Disk', 'DiskInput', 'Gr__e_', 'Gr__e_Input', 'Note', 'Problem', 'Problem_', 'Search']),
    )
    expect(schemas.Problem.required).toEqual(['author'])
    expect(schemas.DiskInput.properties.used).toEqual(named('Gr__e_Input'))
  })

  test('every operation has an id of its own, and no two paths differ only in their names', () => {
    const ids = Object.values(openApi.paths).flatMap((item) => Object.values(item).map((each) => each.operationId))
    expect(ids).toEqual([...new Set(ids)])
    expect(Object.keys(openApi.paths['/v1/api/notes/{id}'])).toEqual(['get', 'post', 'put', 'delete'])
  })

  const note = { text: 'Hi', replies: [] }
  const at = (id, query) => ({ params: { path: { id }, query } })
  const search = { text: 'a&b', tags: ['x,y'], since: epoch, exact: false, range: { from: 1, to: 2 } }
  const order = [{ by: 'id', down: true }]
  const disk = { used: { bytes: '5' }, place: [1] }

  test.each([
    ['get', '/notes/{id}', at(1), 200, { id: 1, ...note }],
    ['post', '/notes/{id}', at(1), 200, { id: 1, ...note }],
    ['put', '/notes/{id}', { ...at(7), body: note }, 201, { id: 7, ...note }],
    ['delete', '/notes/{id}', at(7, { reason: 'Old' }), 200, { key: 7, reason: 'Old' }],
    ['get', '/notes/search', { params: { query: search } }, 200, search],
    ['get', '/notes/search', { params: { query: { text: '' } } }, 200, { text: '', tags: [] }],
    [
      'get',
      '/notes/search',
      { params: { query: { ...search, order: JSON.stringify(order) } } },
      200,
      { ...search, order },
    ],
    ['post', '/notes/search', { body: { ...search, order } }, 200, { ...search, order }],
    ['get', '/labels', { params: { query: { a: 1 } } }, 200, { a: 1 }],
    ['post', '/disk', { body: { ...disk, used: { bytes: 5 } } }, 200, disk],
    ['post', '/sum', { body: { numbers: [1, 2] } }, 200, 3],
    ['post', '/sum', {}, 200, 0],
    ['post', '/pad', { body: { text: 'a' } }, 200, '  a'],
    ['post', '/size', { body: { text: 'abc' } }, 200, 3],
    ['post', '/size', { body: { width: 2, height: 4 } }, 200, 8],
    ['post', '/report', { body: { author: 'a@example.com' } }, 200, null],
    ['get', '/admin/count', { headers: { authorization: 'Bearer admin' } }, 200, 1],
    ['get', '/admin/count', { headers: { 'X-Api-Key': 'owner' } }, 200, 1],
  ])('%s %s with %j is answered as described', async (method, path, init, status, body) => {
    expect(await call(method, path, init)).toEqual([status, body])
  })

  test.each([
    ['get', '/notes/{id}', at(9), 404, 'NOT_FOUND'],
    ['get', '/notes/{id}', at(2), 404, 'HIDDEN'],
    ['get', '/notes/{id}', at(5), 404, 'UNSEEN'],
    ['get', '/notes/{id}', at(3), 418, 'TEAPOT'],
    ['get', '/notes/{id}', at(4), 500, 'INTERNAL'],
    ['get', '/notes/{id}', at(1.5), 422, 'INVALID_INPUT'],
    ['put', '/notes/{id}', { ...at(1), body: { ...note, text: 'Far too long' } }, 422, 'INVALID_INPUT'],
    ['get', '/notes/search', {}, 422, 'INVALID_INPUT'],
    ['post', '/size', { body: { width: 2 } }, 422, 'INVALID_INPUT'],
    ['post', '/report', {}, 422, 'INVALID_INPUT'],
    ['get', '/admin/count', {}, 401, 'UNAUTHORIZED'],
    ['get', '/admin/count', { headers: { authorization: 'Bearer guest' } }, 403, 'FORBIDDEN'],
  ])('%s %s with %j fails as described', async (method, path, init, status, code) => {
    expect(await call(method, path, init)).toMatchObject([status, { code }])
  })

  test('a declared failure must have its data', async () => {
    const { schema } = operation('get', '/notes/{id}').responses[404].content['application/problem+json']
    const { body } = await served.send('/v1/api/notes/2')
    const fits = fitterOf(openApi)
    expect([body.data, { until: 5 }, undefined].map((data) => fits(schema, { ...body, data }))).toEqual([
      true,
      false,
      false,
    ])
  })

  test('a function says how to sign in, and which roles it needs', () => {
    expect(openApi.components.securitySchemes).toEqual({
      bearer: { type: 'http', scheme: 'bearer' },
      'header.X-Api-Key': { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
    })
    expect(operation('get', '/admin/count')).toMatchObject({
      security: [{ bearer: [] }, { 'header.X-Api-Key': [] }],
      description: 'Needs sign-in, and the role admin or owner.',
      'x-roles': [['admin', 'owner']],
    })
    expect(operation('post', '/sum').security).toEqual([])
    expect(operation('put', '/notes/{id}').security).toEqual([{}, { bearer: [] }, { 'header.X-Api-Key': [] }])
  })

  test('a body has the content types that its route takes', async () => {
    const typesOf = (path) => Object.keys(operation('post', path).requestBody.content)
    expect(typesOf('/formOnly')).toEqual(['application/x-www-form-urlencoded'])
    expect(typesOf('/upload')).toEqual(['multipart/form-data'])
    expect(openApi.components.schemas.UploadBody.properties.files).toEqual({
      type: 'array',
      items: { type: 'string', contentMediaType: 'application/octet-stream' },
    })

    // OpenAPI's default encoding: a part for each item of a list, and an object as JSON.
    const part = (name, text, more = '') =>
      `--x\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${text}\r\n`
    const parts = [
      part('title', 'Cats'),
      part('place', '{"x":1}', '\r\nContent-Type: application/json'),
      ...['a', 'b'].map((text) => part('files', text, '; filename="cat.txt"')),
    ]
    const headers = { 'content-type': 'multipart/form-data; boundary=x' }
    const { body } = await served.send('/v1/api/upload', { method: 'POST', headers, body: `${parts.join('')}--x--` })
    expect(body).toEqual({ title: 'Cats', place: { x: 1 }, texts: ['a', 'b'] })
  })

  test('a download is of any type, and a raw reply of any status too', () => {
    expect(Object.keys(operation('get', '/download').responses[200].content)).toEqual(['*/*'])
    expect(operation('get', '/download').responses.default.content).not.toHaveProperty(['*/*'])
    expect(operation('get', '/raw').responses.default.content).toHaveProperty(['*/*'])
  })

  test("a stream's events fit its schema", async () => {
    const { headers, text } = await served.send('/v1/api/count?to=2')
    const { content } = operation('get', '/count').responses[200]
    const schema = content[headers.get('content-type').split(';')[0]]['x-stream-value']
    const events = [...text.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json))

    // The last is the data of `done`.
    expect(events.map((event) => fitterOf(openApi)(schema, event))).toEqual([true, true, false])
  })
})

describe('OpenRPC', () => {
  const methodOf = (name) => openRpc.methods.find((each) => each.name === name)

  /** Sends values by name in each structure that the document allows, to the server that it names. */
  async function call(name, values) {
    const { params, paramStructure, result, errors, 'x-error-data': declared } = methodOf(name)
    const fits = fitterOf(openRpc)
    const given = params.filter((each) => each.name in values)
    const isValid = params.every((each) =>
      each.name in values ? fits(each.schema, values[each.name]) : !each.required,
    )
    const spellings = { 'by-name': [values], 'by-position': [given.map((each) => values[each.name])] }
    const answers = []

    for (const each of spellings[paramStructure] ?? Object.values(spellings).flat()) {
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: name, params: each })
      const { error, result: value } = await (await fetch(openRpc.servers[0].url, { method: 'POST', body })).json()

      expect(isValid).toBe(error?.code !== -32602)
      if (error) {
        expect(errors.find(({ code }) => code === error.code).message).toContain(error.data.code)
        expect(fits(error.code === -32004 ? declared : named('FailureDetails'), error.data)).toBe(true)
      } else expect(fits(result.schema, value)).toBe(true)
      answers.push(error ? error.data.code : value)
    }
    return answers
  }

  test.each([
    [
      'move',
      { x: 1 },
      [
        [1, 0],
        [1, 0],
      ],
    ],
    ['disk', { disk: { used: { bytes: 5 }, place: [1, 'a'] } }, [{ used: { bytes: '5' }, place: [1, 'a'] }]],
    ['disk', { disk: { used: { bytes: 5 }, place: ['a'] } }, ['INVALID_INPUT']],
    ['sum', { numbers: [1, 2] }, [3]],
    ['pad', { text: 'a' }, ['  a']],
    ['size', { width: 2, height: 4 }, [8]],
    ['report', { problem: { author: 'a@example.com' } }, [null]],
    ['notes.get', { id: 2 }, ['HIDDEN', 'HIDDEN']],
    ['notes.get', {}, ['INVALID_INPUT', 'INVALID_INPUT']],
    ['admin.count', {}, ['UNAUTHORIZED', 'UNAUTHORIZED']],
  ])('%s with %j is answered as described', async (name, values, answers) => {
    expect(await call(name, values)).toEqual(answers)
  })

  test('required parameters come first, and each error number once, as the specification asks', () => {
    expect(methodOf('pad').params).toMatchObject([
      { name: 'text', required: true },
      { name: 'width', required: false },
    ])
    expect(methodOf('notes.get').errors.map(({ code }) => code)).toEqual([-32004, -32602])
    expect(methodOf('report').deprecated).toBe(true)
  })

  test('what JSON-RPC cannot carry is left out', () => {
    expect(['upload', 'download', 'raw'].filter(methodOf)).toEqual([])
  })

  test('a stream is read on the socket that it names', async () => {
    const { servers, result, 'x-stream-value': schema } = methodOf('count')
    const socket = new WebSocket(servers[0].url)
    const messages = []
    socket.on('message', (data) => messages.push(JSON.parse(data)))
    await once(socket, 'open')
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'count', params: [1] }))
    await expect.poll(() => messages.at(-1), { timeout: 30_000 }).toHaveProperty('result')
    socket.close()

    const fits = fitterOf(openRpc)
    expect(fits(schema, messages.find(({ method }) => method === 'rpc.next').params.value)).toBe(true)
    expect(fits(result.schema, messages.at(-1).result)).toBe(true)
  })
})
