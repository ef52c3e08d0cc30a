import { glutys } from 'kingpost/plugins'
import { expect, test } from 'vitest'
import { added, formula, serveWith, todo, tree } from './support.ts'

const { post, send, logged } = await serveWith(glutys(), { limits: { body: 1000 } })
const call = (method, ...args) => post('/api', { method, args })

test.each([
  ['math.sum', [1, 2, 3], 6],
  ['math.divide', [9], 4.5],
  // JSON.stringify writes an argument that is undefined as null.
  ['math.divide', [9, undefined], 4.5],
  ['math.length', [['a', 'b']], 2],
  ['math.evaluate', [formula], 3],
  ['todos.add', [todo], added],
  ['todos.add', [{ ...todo, due: null, note: 'cold' }], { ...added, due: null, note: 'cold' }],
  ['echo.tree', [tree], tree],
  ['ping', [], null],
])('%s answers %j with its bare value', async (method, args, value) => {
  const { status, body } = await call(method, ...args)
  expect([status, body]).toEqual([200, value])
})

test.each([
  [{ method: 'todos.add', args: [{ ...todo, title: 'taken' }] }, /^Taken\.$/],
  [{ method: 'math.sum', args: [1, 'x'] }, /numbers\[1\] must be a number/],
  [{ method: 'admin.secret', args: [] }, /Sign in/],
  [{ method: 'constructor', args: [] }, /no function named "constructor"/],
  [{ method: 'streams.count', args: [1] }, /stream/],
  [{ method: 'download', args: [] }, /file/i],
  [{ method: 'math.sum', args: { numbers: [] } }, /"args" must be an array/],
  [{ method: 'twice', args: ['x'.repeat(1000)] }, /limit of 1000 bytes/],
  [['ping'], /"method"/],
])('failure %# is a 400 with its message', async (request, message) => {
  const { status, body } = await post('/api', request)
  expect([status, body]).toEqual([400, { error: 'Bad Request', msg: expect.stringMatching(message) }])
})

test('a body that is not JSON is answered in the same form', async () => {
  expect((await send('/api', { method: 'POST', body: '{' })).body.msg).toMatch(/not valid JSON/)
})

test('an unexpected error is logged, and not told', async () => {
  expect((await call('crash')).body.msg).toMatch(/^Internal error\. Its request id is [\w-]+\.$/)
  expect(logged).toEqual(['the password is swordfish'])
})

test("the path is a setting, and Kingpost's own routes stay", async () => {
  const moved = await serveWith(glutys({ path: '/go' }), { paths: { base: '/base' } })
  expect((await moved.post('/base/go', { method: 'math.sum', args: [1] })).body).toBe(1)
  expect((await post('/api/math/sum', [1, 2])).body).toBe(3)
})

test('a wrong option is refused', () => {
  expect(() => glutys({ url: '/go' })).toThrow('glutys() has no option url. The options are: path.')
  expect(() => glutys({ path: 'go' })).toThrow("glutys(): path must be a path such as '/api'")
})
