import { arri } from 'kingpost/plugins'
import { describe, expect, test } from 'vitest'
import { eventually } from '../sockets/support.ts'
import { serve } from '../support/serve.ts'
import {
  EventSourcePlus,
  forms,
  getCompiledParser,
  getCompiledSerializer,
  getSchemaValidationCode,
} from '../tools/arri/index.js'
import { state } from './app.ts'
import { formula, serveWith, tree } from './support.ts'

const info = { title: 'Todos', version: '3' }
const settings = { paths: { base: '/base' }, streams: { heartbeat: 50 } }
const { send, post, url, logged } = await serveWith(arri({ docs: true }), { ...settings, about: info })
const warnings = [...logged]
const { body: definition } = await send('/base/rpcs/__definition')
const { procedures, definitions } = definition

const todo = { id: 9007199254740993n, title: 'Milk', due: new Date('2030-01-01'), state: 'open' }
const validatorOf = (name) => new Function('input', getSchemaValidationCode('input', definitions[name]))

/** Arri's own compiler makes the serializer, the parser and the validator, from the definition alone. */
function write(name, params) {
  if (name === undefined) return undefined
  expect(validatorOf(name)(params)).toBe(true)
  return getCompiledSerializer(definitions[name]).fn(params)
}

function read(name, text) {
  if (name === undefined) return JSON.parse(text)
  const context = { errors: [], instancePath: '', schemaPath: '', depth: 0, maxDepth: 100 }
  const value = getCompiledParser('input', definitions[name], false).fn(text, context)
  expect(context.errors).toEqual([])
  expect(validatorOf(name)(value)).toBe(true)
  return value
}

async function call(key, input) {
  const { path, method, params, response } = procedures[key]
  const reply = await send(path, { method: method.toUpperCase(), body: write(params, input) })
  return reply.status === 200 ? read(response, reply.text) : { status: reply.status, ...reply.body }
}

/** Listens with the library that Arri's TypeScript client uses, until `done` or `isEnough`. */
function listen(key, input, isEnough = ({ event }) => event === 'done') {
  const { path, method, params, response } = procedures[key]
  const heard = { events: [], values: [], responses: [] }

  return new Promise((resolve) => {
    const controller = new EventSourcePlus(url + path, { method, body: write(params, input) }).listen({
      onResponse: ({ response }) => void heard.responses.push(response),
      onMessage(message) {
        heard.events.push(message)
        if (message.event === 'message') heard.values.push(read(response, message.data))
        if (!isEnough(message)) return
        controller.abort()
        resolve(heard)
      },
    })
  })
}

function* schemasIn(schema) {
  yield schema
  const { elements, values, properties, optionalProperties, mapping } = schema
  for (const child of [elements, values, ...Object.values({ ...properties, ...optionalProperties, ...mapping })])
    if (child) yield* schemasIn(child)
}

describe('the definition', () => {
  test("passes Arri's checks, and each of its types has one form", () => {
    const kinds = ['Empty', 'Type', 'Enum', 'Elements', 'Properties', 'Values', 'Discriminator', 'Ref']
    expect(forms.isAppDefinition(definition)).toBe(true)
    expect(definition).toMatchObject({ schemaVersion: forms.SCHEMA_VERSION, info })

    for (const procedure of Object.values(procedures)) {
      expect(forms.isRpcDefinition(procedure)).toBe(true)
      for (const name of [procedure.params, procedure.response].filter(Boolean))
        expect(forms.isSchemaFormProperties(definitions[name]) || 'mapping' in definitions[name]).toBe(true)
    }
    for (const root of Object.values(definitions)) {
      const all = [...schemasIn(root)]
      for (const schema of all) {
        expect(forms.isSchema(schema)).toBe(true)
        expect(kinds.filter((kind) => forms[`isSchemaForm${kind}`](schema))).toHaveLength(1)
        if (schema.ref) expect(all.map(({ metadata }) => metadata?.id)).toContain(schema.ref)
      }
    }
  })

  test('has dotted keys, kebab-case paths and notes', () => {
    const http = { transport: 'http', method: 'post' }
    expect(procedures['todos.add']).toEqual({
      ...http,
      path: '/base/rpcs/todos/add',
      params: 'Todo',
      response: 'Todo',
      description: 'Adds a todo.',
    })
    expect(procedures.ping).toEqual({ ...http, path: '/base/rpcs/ping', isDeprecated: true })
    expect(procedures['todos.findByID'].path).toBe('/base/rpcs/todos/find-by-id')
    expect(procedures.listTodos.path).toBe('/base/rpcs/list-todos')
    expect(procedures.renamed).toMatchObject({ method: 'put', path: '/base/rpcs/other/place' })
    expect(procedures['streams.count']).toMatchObject({ ...http, isEventStream: true })
  })

  test('tells optional from nullable', () => {
    expect(definitions.TodosFindByIdResponse.properties.value).toEqual({ ...definitions.Todo, isNullable: true })
    expect(definitions.Todo).toEqual({
      properties: {
        id: { type: 'int64' },
        title: { type: 'string', metadata: { description: 'Shown in the list.' } },
        due: { type: 'timestamp', isNullable: true },
        state: { enum: ['open', 'done'], metadata: { id: 'TodoState' } },
      },
      optionalProperties: { note: { type: 'string', metadata: { isDeprecated: true } } },
      metadata: { id: 'Todo', description: 'Something to do.' },
    })
  })

  test('has the narrowest scalar that holds a type', () => {
    const types = Object.values(definitions.Scalars.properties).flatMap(({ type }) => type ?? [])
    expect(types.join(' ')).toBe('int8 int32 float64 float32 uint64 int32 boolean string string')
  })

  test('closes recursion with a ref, in a tagged union too', () => {
    expect(definitions.Tree.properties).toMatchObject({
      children: { elements: { ref: 'Tree' } },
      twin: { ref: 'Tree', isNullable: true },
    })
    expect(definitions.Formula.discriminator).toBe('op')
    expect(Object.keys(definitions.Formula.mapping).sort()).toEqual(['add', 'multiply', 'number'])
    expect(definitions.Formula.mapping.add.properties).toEqual({ left: { ref: 'Formula' }, right: { ref: 'Formula' } })
  })

  test('keeps apart two names that a generator would write alike', () => {
    const { first, second } = definitions.EchoIdsParams.properties
    expect([first.metadata.id, second.metadata.id]).toEqual(['UserId', 'UserId2'])
    expect(definitions.EchoIdsResponse.properties).toEqual({ first, second })
  })

  test('gives any, with a warning, for what Arri cannot express', () => {
    expect(definitions.Formless.properties).toEqual({
      pair: {},
      lookup: {},
      either: {},
      json: {},
      nested: { elements: {} },
    })
    expect(procedures.download).toBeUndefined()
    expect(procedures.deep.method).toBe('post')

    for (const start of [
      'The input of echo.formless at .pair is a tuple, which Arri does not support. It is described as any.',
      'The response of echo.formless at .lookup is a Map',
      'The response of echo.formless at .either is a union with no tag',
      'The response of echo.formless at .nested[] is a list or record that holds itself',
      'twice has overloads',
      'download returns a file',
      'deep has input that is not flat',
    ])
      expect(warnings).toContainEqual(expect.stringContaining(start))
    expect(warnings.filter((each) => !/formless|twice|download|deep/.test(each))).toEqual([])
  })

  test.each([
    [undefined, false, 404],
    [undefined, true, 200],
    [false, true, 404],
  ])("with docs: %s, and the app's %s, is a %i", async (own, docs, status) => {
    const server = await serveWith(arri({ docs: own, path: '/v2' }), { docs })
    expect((await server.send('/v2/__definition')).status).toBe(status)
    expect((await server.post('/v2/math/sum', { numbers: [1] })).body).toEqual({ value: 1 })
  })

  test('can be at the root', async () => {
    const server = await serveWith(arri({ docs: true, path: '/' }))
    expect((await server.send('/__definition')).body.procedures['math.sum'].path).toBe('/math/sum')
    expect((await server.post('/math/sum', { numbers: [1] })).body).toEqual({ value: 1 })
  })

  test.each([
    ['getUser: () => 1, get_user: () => 2', 'getUser and get_user both have the route POST /rpcs/get-user.'],
    ["getUser: () => 1, 'get-user': () => 2", 'getUser and get-user both have the key getUser.'],
  ])('stops the start for %s', async (api, message) => {
    const source = `
      import { createApp } from 'kingpost'
      import { arri } from 'kingpost/plugins'
      export default createApp({ api: { ${api} }, plugins: [arri()] })`
    await expect(serve(source)).rejects.toThrow(message)
  })
})

describe('a call', () => {
  const scalars = {
    ...{ small: -128, bounded: 100, whole: 2 ** 40, ratio: 0.5, large: 2n ** 64n - 1n, stars: 2, flag: true },
    ...{ link: 'https://example.com/', bytes: 'AQI=', tags: ['a'], times: { a: new Date(0) }, gaps: [1, null] },
    anything: { a: [1] },
  }
  const formless = { pair: ['a', 1], lookup: [['a', 1]], either: 5, json: ['a', ['b']], nested: [[], [[]]] }
  const book = { author: { books: [] }, shelf: { books: [], owner: { books: [] } } }
  const author = { books: [book], shelf: { books: [book] } }

  test.each([
    ['todos.add', todo, { ...todo, id: 9007199254740994n, due: new Date('2030-01-01T00:00:01Z') }],
    ['todos.add', { ...todo, id: 1n, due: null, note: 'cold' }, { ...todo, id: 2n, due: null, note: 'cold' }],
    ['todos.findByID', { id: 1n }, { value: null }],
    ['math.sum', { numbers: [1, 2] }, { value: 3 }],
    ['math.divide', { top: 9 }, { value: 4.5 }],
    ['math.evaluate', formula, { value: 3 }],
    ['echo.formula', formula, formula],
    ['echo.tree', tree, tree],
    ['echo.scalars', scalars, scalars],
    ['echo.formless', formless, formless],
    ['echo.scores', { scores: { a: 1 } }, { value: { a: 1 } }],
    ['listTodos', { limit: 1 }, { limit: 1 }],
    ['renamed', undefined, { value: 'here' }],
    ['ping', undefined, {}],
  ])('of %s goes both ways through code that Arri compiled', async (key, params, response) => {
    expect(await call(key, params)).toEqual(response)
  })

  // Arri's compiler 0.80 writes wrong code for a recursive type inside another, even from a schema of its own making.
  test('of types that refer to each other has a ref for each, once it is written out', async () => {
    const { properties, optionalProperties } = definitions.Author
    const shelf = {
      properties: { books: { elements: { ref: 'Book' } } },
      optionalProperties: { owner: { ref: 'Author' } },
    }

    expect(properties.books.elements).toMatchObject({
      properties: { author: { ref: 'Author' }, shelf: { ...shelf, isNullable: true } },
      metadata: { id: 'Book' },
    })
    expect(optionalProperties.shelf).toMatchObject(shelf)
    expect((await post(procedures['echo.author'].path, author)).body).toEqual(author)
  })

  test('by GET has flat scalars, with null spelled out', async () => {
    const get = (query) => send(`${procedures.search.path}?exact=true&from=2030-01-01T00:00:00.000Z&${query}`)
    const common = { exact: true, from: todo.due }

    expect(procedures.search.method).toBe('get')
    expect(read(procedures.search.response, (await get(`text=null&size=1.5&id=${todo.id}`)).text)).toEqual({
      ...common,
      text: null,
      size: 1.5,
      id: todo.id,
    })
    expect((await get('text=12&size=1')).body.text).toBe('12')
    expect((await get('text=a&size=')).body).toMatchObject({ code: 400, data: { issues: [{ path: ['size'] }] } })
    expect((await get('text=a&size=1&size=2')).body).toEqual({ code: 400, message: 'size is given more than once.' })
  })

  test('fails with its status as the code', async () => {
    const data = { id: '9007199254740993' }
    expect(await call('todos.add', { ...todo, title: 'taken' })).toEqual({
      status: 409,
      code: 409,
      message: 'Taken.',
      data,
    })
    expect(await call('admin.secret')).toEqual({ status: 401, code: 401, message: 'Sign in first.' })
    expect((await call('crash')).message).toMatch(/^Internal error/)
    expect((await post(procedures['math.sum'].path, [1])).body).toMatchObject({ code: 400 })
    expect((await send(procedures.ping.path, { method: 'POST', body: '{' })).body).toMatchObject({ code: 400 })
  })

  test.each([
    ['no body', 'todos.add', undefined],
    ['a missing field', 'echo.scores', {}],
    ['a wrong type', 'math.divide', { top: 'x' }],
    ["a stream's missing field", 'streams.count', {}],
  ])('with %s is a 400', async (_, key, input) => {
    const reply = await post(procedures[key].path, input)
    expect(reply).toMatchObject({ status: 400, body: { code: 400, data: { issues: expect.any(Array) } } })
  })
})

describe('a stream', () => {
  const namesOf = (events) => events.map(({ event }) => event).filter((name) => name !== 'heartbeat')

  test('starts, sends its messages and is done', async () => {
    const { events, values, responses } = await listen('streams.count', { to: 2 })

    expect(namesOf(events)).toEqual(['start', 'message', 'message', 'done'])
    expect(values).toEqual([{ value: 1 }, { value: 2 }])
    expect(responses.map(({ headers }) => headers.get('heartbeat-interval'))).toEqual(['50'])
  })

  test('has heartbeats that the client hears, and stops when that leaves', async () => {
    let beats = 0
    await listen('streams.wait', undefined, ({ event }) => event === 'heartbeat' && ++beats === 2)
    await eventually(() => expect(state.waiting).toBe(0))
  })

  test('goes on from its last id when the server has gone away', async () => {
    const { values, responses } = await listen('streams.days')
    expect(values).toEqual([1, 2, 3].map((day) => ({ at: new Date(Date.UTC(2030, 0, day)) })))
    expect(responses).toHaveLength(3)
  })

  test('that fails is done, with the failure, so that it is not run again', async () => {
    const { events, responses } = await listen('streams.change', { to: 1, fails: true })
    expect(JSON.parse(events.at(-1).data)).toEqual({ code: 400, message: 'Broke.' })
    expect(responses).toHaveLength(1)
  })

  test('of a mutation has an id from its first event, so that a client that comes back is known', async () => {
    const { events } = await listen('streams.change', { to: 1 })
    const again = await post(procedures['streams.change'].path, { to: 1 }, { 'last-event-id': events[0].id })
    expect(again.body).toMatchObject({ code: 409, message: expect.stringContaining('cannot resume') })
  })

  test.each(['~', '~done', '17'])('of a query opens again after the id %s', async (id) => {
    const { text } = await post(procedures['streams.count'].path, { to: 2 }, { 'last-event-id': id })
    expect(text).toContain('event: message\ndata: {"value":2}')
  })

  test('of a mutation that cannot resume refuses a client that comes back', async () => {
    const { events } = await listen('streams.change', { to: 1 })
    const { id } = events.find(({ event }) => event === 'message')
    const again = await post(procedures['streams.change'].path, { to: 1 }, { 'last-event-id': id })
    expect(again).toMatchObject({ status: 409, body: { code: 409 } })
  })
})
