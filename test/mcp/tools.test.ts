// The same app, through each official client and each transport.
import { tmpdir } from 'node:os'
import { describe, expect, test, vi } from 'vitest'
import { startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { appSource, clients, connectHttp, connectStdio } from './support.ts'

const project = createProject({ 'app.ts': appSource })
const server = await startServer(project, ['start', 'app.ts'])
const bob = 'Bearer bob'

const transports = {
  HTTP: (kind) => connectHttp(kind, `${server.url}/mcp`, { requestInit: { headers: { authorization: bob } } }),
  stdio: (kind) => connectStdio(kind, [project.path('app.ts'), '--header', `Authorization: ${bob}`], { cwd: tmpdir() }),
}
const cases = Object.keys(transports).flatMap((transport) => clients.map((kind) => [kind.name, transport, kind]))

describe.each(cases)('%s over %s', async (name, transport, kind) => {
  const { client, tools, names, call, value } = await transports[transport](kind)
  const wrap = (result) => (kind.isModern ? result : { result })
  const getStructured = async (...parts) => (await call(...parts)).structuredContent

  async function getError(...parts) {
    const { isError, content, structuredContent } = await call(...parts)
    expect([isError, structuredContent]).toEqual([true, undefined])
    return JSON.parse(content[0].text)
  }

  test('lists the chosen functions that the caller may call', async () => {
    expect(names).toEqual(expect.arrayContaining(['sum', 'todos_add', 'todos_old_clear', 'account_me']))
    for (const absent of ['hidden', 'admin_wipe', 'files_upload']) expect(names).not.toContain(absent)
    expect(client.getServerVersion()).toMatchObject({ name: 'Shop', version: '2.0.0' })
    expect(client.getInstructions()).toBe('Sells things.')

    for (const absent of ['hidden', 'todos.add', 'files_upload', 'constructor'])
      await expect(call(absent)).rejects.toMatchObject({ code: -32602 })
    expect(await value('account_me')).toBe('bob')
    expect(await getError('admin_wipe')).toMatchObject({ code: 'FORBIDDEN' })
  })

  test('describes a tool from its types and JSDoc', () => {
    expect(tools.sum).toMatchObject({ description: 'Adds two numbers.', annotations: { readOnlyHint: true } })
    expect(tools.sum.inputSchema).toEqual({
      type: 'object',
      properties: {
        a: { type: 'number', description: 'The first number.' },
        b: { type: 'integer', minimum: 0, maximum: 9 },
      },
      required: ['a', 'b'],
    })
    expect(tools.todos_add).toMatchObject({
      annotations: { readOnlyHint: false },
      inputSchema: {
        description: 'Something to do.',
        properties: { title: { minLength: 1, description: 'What is to be done.' }, due: { format: 'date-time' } },
        required: ['title'],
      },
    })
  })

  test('has a plain object at the root of every input schema', () => {
    for (const { inputSchema } of Object.values(tools)) {
      expect(inputSchema).toMatchObject({ type: 'object', properties: {} })
      expect(Object.keys(inputSchema).filter((key) => /Of$|^\$ref$/.test(key))).toEqual([])
    }
    expect(tools.types_area.inputSchema).toMatchObject({
      properties: { kind: { enum: ['circle', 'square'] }, radius: {}, side: {} },
      required: ['kind'],
      description: expect.stringContaining('(kind: "circle", radius) or (kind: "square", side)'),
    })
    expect(tools.find.inputSchema.description).toContain('(id) or (first, last)')
    expect(Object.keys(tools.types_tree.inputSchema.$defs)).toEqual(['Tree'])
    expect(tools.types_count.inputSchema.additionalProperties).toEqual({ type: 'number' })
  })

  test('takes arguments by name, in every form of signature', async () => {
    expect(await value('find', { id: 1 })).toBe('1 undefined')
    expect(await value('find', { first: 'a', last: 'b' })).toBe('a b')
    expect(await value('types_join', { separator: '-', words: ['a', 'b'] })).toBe('a-b')
    expect(await value('types_join', { separator: '-' })).toBe('')
    expect([await value('types_page'), await value('types_page', { size: 5 })]).toEqual([20, 5])
    expect([await value('types_count'), await value('types_count', { a: 1 })]).toEqual([0, 1])
  })

  test('gives structured content that the client accepts', async () => {
    const tree = { name: 'a', children: [{ name: 'b', children: [] }] }

    expect(await call('sum', { a: 1, b: 2 })).toMatchObject({ structuredContent: wrap(3), content: [{ text: '3' }] })
    expect(await getStructured('todos_add', { title: 'Milk' })).toEqual({ id: 1, title: 'Milk' })
    expect(await getStructured('types_area', { kind: 'square', side: 2 })).toEqual({ kind: 'square', side: 2 })
    expect(await getStructured('types_tree', tree)).toEqual(tree)
    expect(await getStructured('types_forest', { trees: [tree] })).toEqual(wrap([tree]))
    expect(await getStructured('types_maybe', { give: false })).toEqual(wrap(null))
    expect(await getStructured('types_maybe', { give: true })).toEqual(wrap({ found: true }))
    expect(await getStructured('types_anything', { value: { a: 0 } })).toEqual(wrap({ a: 0 }))
    expect(await getStructured('types_rich')).toEqual({
      at: '1970-01-01T00:00:00.000Z',
      big: '1180591620717411303424',
      map: [['a', 1]],
      set: [1],
      bytes: 'AQI=',
      url: 'https://example.com/a|b?c=^',
      row: ['a', 1, 2],
      code: 'a-b',
    })
    expect(tools.todos_old_clear.outputSchema).toBeUndefined()
    expect((await call('todos_old_clear')).content).toEqual([{ type: 'text', text: 'Done.' }])
  })

  test('gives failures as tool errors', async () => {
    expect(await getError('failures_typed', { id: 2 })).toEqual({
      code: 'NO_SUCH',
      message: 'There is none.',
      data: { id: 2 },
    })
    expect(await getError('failures_password')).toMatchObject({ code: 'WRONG_PASSWORD' })
    expect(await getError('sum', { a: 1, b: 10 })).toMatchObject({ code: 'INVALID_INPUT', issues: [{ path: ['b'] }] })

    for (const tool of ['failures_crash', 'files_broken']) {
      const error = await getError(tool)
      const { requestId } = error.data
      expect(error).toEqual({
        code: 'INTERNAL',
        message: `Internal error. Its request id is ${requestId}.`,
        data: { requestId: expect.any(String) },
      })
    }
  })

  test('gives the values of a stream, within the limits', async () => {
    const whole = await call('streams_count', { to: 5 })
    expect([whole.structuredContent, whole.content.length]).toEqual([wrap([1, 2, 3, 4, 5]), 1])
    expect(await getStructured('streams_count', { to: 0 })).toEqual(wrap([]))
    expect(await getStructured('streams_marked')).toEqual(wrap([{ n: 7 }]))

    for (const [tool, args, length, limit] of [
      ['streams_endless', { text: 'a' }, 5, '5 values'],
      ['streams_endless', { text: 'é'.repeat(20) }, 2, '100 bytes'],
      ['streams_news', {}, 0, '50 ms'],
    ]) {
      const [list, note] = (await call(tool, args)).content
      expect([JSON.parse(list.text).length, note.text]).toEqual([length, expect.stringContaining(limit)])
    }
    expect(await call('streams_broken')).toMatchObject({
      isError: true,
      content: [{ text: expect.stringContaining('BROKEN') }, { text: expect.stringContaining('[1]') }],
    })
  })

  test.each(['calls_hang', 'streams_hang'])('cancelling %s fires ctx.signal', async (tool) => {
    const key = [name, transport, tool].join()
    const controller = new AbortController()
    const onprogress = vi.fn()
    const calling = call(tool, { key }, { signal: controller.signal, onprogress }).catch(() => 'rejected')
    const waitForState = (state) =>
      vi.waitFor(async () => expect(await value('calls_state', { key })).toBe(state), 10_000)

    await waitForState('running')
    if (tool === 'streams_hang')
      await vi.waitFor(
        () => expect(onprogress.mock.calls).toMatchObject([[{ progress: 1, message: 'started' }]]),
        10_000,
      )
    controller.abort()
    await waitForState('aborted')
    expect(await calling).toBe('rejected')
  })

  test('does not fire ctx.signal after a call has ended', async () => {
    await call('calls_wasLastAborted')
    expect(await value('calls_wasLastAborted')).toBe(false)
  })

  test('gives files as content', async () => {
    const make = async (type, bytes = [104, 105]) => (await call('files_make', { type, bytes })).content
    const uri = 'kingpost:///files_make/a%20b.bin'

    expect(await make('image/png')).toEqual([{ type: 'image', mimeType: 'image/png', data: 'aGk=' }])
    expect(await make('audio/wav')).toEqual([{ type: 'audio', mimeType: 'audio/wav', data: 'aGk=' }])
    expect(await make('text/csv')).toEqual([{ type: 'resource', resource: { uri, mimeType: 'text/csv', text: 'hi' } }])
    expect((await make('text/csv', [255]))[0].resource.blob).toBe('/w==')
    expect((await make(''))[0].resource).toEqual({ uri, mimeType: 'application/octet-stream', blob: 'aGk=' })
    expect(await getStructured('files_either', { asFile: false })).toEqual({ none: true })
    expect(await getError('files_make', { type: '', bytes: Array(11).fill(0) })).toMatchObject({ code: 'TOO_LARGE' })
  })

  test('gives a Response as content, or as an error', async () => {
    expect((await call('files_respond', { status: 200, size: 2 })).content[0].resource.text).toBe('aa')
    expect(await getError('files_respond', { status: 404, size: 1 })).toMatchObject({
      data: { status: 404, body: 'a' },
    })
    expect(await getError('files_respond', { status: 200, size: 11 })).toMatchObject({ code: 'TOO_LARGE' })
    expect(await getError('files_silent')).toMatchObject({ code: 'TIMEOUT' })
  })
})

describe.each(clients)('$name over HTTP', (kind) => {
  const connect = () => connectHttp(kind, `${server.url}/mcp`)

  test("cannot cancel another client's call with the same id, and a disconnect cancels its own", async () => {
    const [one, other, watcher] = await Promise.all([connect(), connect(), connect()])
    const getStates = () => Promise.all(['one', 'other'].map((key) => watcher.value('calls_state', { key })))
    const waitForStates = (...states) => vi.waitFor(async () => expect(await getStates()).toEqual(states), 10_000)
    const controller = new AbortController()

    one.call('calls_hang', { key: 'one' }, { signal: controller.signal }).catch(() => {})
    other.call('calls_hang', { key: 'other' }).catch(() => {})
    await waitForStates('running', 'running')
    controller.abort()
    await waitForStates('aborted', 'running')
    await other.client.close()
    await waitForStates('aborted', 'aborted')
  })
})

test('warns once about a function that takes a file', () => {
  expect(server.stderr.match(/files\.upload takes a file/g)).toHaveLength(1)
})
