import { robin } from 'kingpost/plugins'
import { describe, expect, test } from 'vitest'
import { sendRaw, serve } from '../support/serve.ts'
import { added, formula, serveWith, todo, tree } from './support.ts'

const { send, post, port } = await serveWith(robin({ rest: '/v1' }))

/** Robin's client sends no body for a payload that is falsy. */
const call = (procedure, d) => post(`/_robin?__proc=${procedure}`, d ? { d } : undefined)

test.each([
  ['m__todos.add', todo, added],
  ['m__todos.add', { ...todo, due: null, note: 'cold' }, { ...added, due: null, note: 'cold' }],
  ['m__echo.tree', tree, tree],
  ['m__math.evaluate', formula, 3],
  ['m__ping', undefined, null],
  ['q__todos.findByID', '7', null],
  ['q__math.length', ['a', 'b'], 2],
  ['q__math.negate', 5, -4],
  ['q__math.negate', 0, 1],
  ['m__create-todos', '', ''],
  ['q__list-todos', undefined, {}],
  ['q__math.divide', [9, 3], 3],
  ['q__math.divide', { top: 9 }, 4.5],
  ['q__math.divide', 9, 4.5],
  ['m__math.sum', [1, 2], 3],
  ['m__twice', 'a', 'aa'],
])('%s answers the payload %j', async (procedure, payload, data) => {
  const { status, body } = await call(procedure, payload)
  expect([status, body]).toEqual([200, { ok: true, data }])
})

test.each([
  ['m__todos.add', { ...todo, title: 'taken' }, 409, /^Taken\.$/],
  ['m__todos.add', { ...todo, due: 'soon' }, 422, /due/],
  ['m__todos.add', undefined, 422, /Invalid input/],
  ['q__admin.secret', undefined, 401, /Sign in/],
  ['q__todos.add', todo, 404, /^There is no query named "todos.add"\. It is a mutation\.$/],
  ['m__nothing', undefined, 404, /^There is no mutation named "nothing"\.$/],
  ['ping', undefined, 400, /__proc=q__NAME/],
  ['q__streams.count', 1, 400, /stream/],
  ['m__crash', undefined, 500, /^Internal error/],
])('%s fails for the payload %j with %i', async (procedure, payload, code, message) => {
  const { status, body } = await call(procedure, payload)
  expect([status, body]).toEqual([code, { ok: false, error: expect.stringMatching(message) }])
})

test('a body with no envelope is refused, and not taken for no payload', async () => {
  expect((await post('/_robin?__proc=q__list-todos', { limit: 1 })).body.error).toMatch(/"d": payload/)
  expect((await send('/_robin?__proc=m__ping', { method: 'POST', body: '{' })).body.error).toMatch(/not valid JSON/)
})

describe('REST', () => {
  test('drops one leading verb of the right kind', async () => {
    expect((await send('/v1/todos?limit=2&after=2030-01-01')).body).toEqual({
      ok: true,
      data: { limit: 2, after: '2030-01-01T00:00:00.000Z' },
    })
    expect((await post('/v1/todos', { d: 'Milk' })).body).toEqual({ ok: true, data: 'Milk' })
    expect((await post('/v1/todos.add', { d: todo })).body.data).toEqual(added)
    expect((await send('/v1/getter')).body.data).toBe('whole word')
    expect(await send('/v1/search')).toMatchObject({ status: 422, body: { ok: false } })
  })

  test('reads the body of a GET, as Robin does', async () => {
    const head = 'GET /v1/math.negate HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 7'
    expect(await sendRaw(port, `${head}\r\n\r\n{"d":3}`)).toContain('{"ok":true,"data":-2}')
  })

  test("takes a function's path option", async () => {
    expect((await post('/v1/other/place')).body).toEqual({ ok: true, data: 'here' })
    expect((await post('/v1/renamed')).status).toBe(404)
  })

  test('does not let a GET reach a mutation', async () => {
    expect((await send('/v1/ping')).status).toBe(405)
  })

  test('is off by default, and under /api for true', async () => {
    const [off, on] = [await serveWith(robin()), await serveWith(robin({ rest: true }))]
    expect((await off.send('/api/getter')).body).toBe('whole word')
    expect((await on.send('/api/getter')).body).toEqual({ ok: true, data: 'whole word' })
    expect((await on.send('/api/download')).text).toBe('text')
  })

  test('stops the start where two names give one route', async () => {
    const source = `
      import { createApp, query } from 'kingpost'
      import { robin } from 'kingpost/plugins'
      export default createApp({ api: { get_user: query(() => 1), 'find-user': query(() => 2) }, plugins: [robin({ rest: true })] })`
    await expect(serve(source)).rejects.toThrow('get_user and find-user both have the route GET /api/user. Give one')
  })
})
