import express from 'express'
import { expect, test } from 'vitest'
import { checkStrictly } from '../client/generated.ts'
import { run } from '../support/command.ts'
import { atEnd } from '../support/project.ts'
import { callerOf, serve } from '../support/serve.ts'

const { rpc, send, project, app } = await serve(`
  import { mutation } from 'kingpost'
  type Brand<Base, Name> = Base & { readonly __brand: Name }
  interface Public { id: number }
  interface Admin extends Public { hash: string }

  export const me = (): Public | Admin => ({ id: 1 })
  export const tagged = (): { kind: 'public'; id: number } | { kind: 'admin'; id: number; hash: string } => ({ kind: 'public', id: 1 })
  export const inferred = (full: boolean) => (full ? { id: 1, hash: '' } : { id: 1 })
  export const filter = (by: { status?: 'open' | 'done' } | { ids: number[] }) => JSON.stringify(by)
  export const keys = <T extends {}>(object: T) => Object.keys(object)
  export const merge = <A, B>(a: A, b: B): A & B => ({ ...a, ...b })
  export const stamp = <T extends object>(object: T) => ({ ...object, at: new Date(0) })
  export const sure = <T>(value: T): NonNullable<T> => value!
  export const branded = (point: Brand<{ x: number }, 'Point'>) => point
  export const first = (items: ArrayLike<number>) => items[0]
  export const put = mutation((note: { id: number; text: string }) => note, { method: 'PUT', path: '/notes/:id' })
  export const purge = (days = 0) => days
  export function toString(number: number) { return String(number) }
`)

test.each([
  ['keys', [{ a: 1 }], ['a']],
  ['merge', [{ a: 1 }, { b: 2 }], { a: 1, b: 2 }],
  ['stamp', { a: 1 }, { a: 1, at: '1970-01-01T00:00:00.000Z' }],
  ['sure', [5], 5],
  ['branded', { x: 1 }, { x: 1 }],
  ['first', [[7, 8]], 7],
  ['filter', { ids: [1], other: 1 }, '{"ids":[1]}'],
])('%s keeps what its type allows', async (name, input, result) => {
  expect(await rpc(name, input)).toMatchObject({ result })
})

test('a bad field is refused, not dropped by a member of the union that lacks it', async () => {
  expect((await rpc('filter', { ids: [1, '2'] })).error.data.issues).toMatchObject([{ path: ['ids', 1] }])
})

test('a result union that cannot hide a field earns a warning', async () => {
  const { stderr } = await run(project, ['routes', 'app.ts'])
  expect(stderr).toMatch(/^warning: \S*app\.ts:7: In me, .* hash is sent .*\n$/)
})

test("a route's :param wins over an object that is sent by position", async () => {
  const { body } = await send('/api/notes/1', { method: 'PUT', body: '[{"id":2,"text":"a"}]' })
  expect(body).toEqual({ id: 1, text: 'a' })
})

const asCurl = (body) => ({ method: 'POST', body, headers: { 'content-type': 'application/x-www-form-urlencoded' } })

test.each(['30', `'{"days":30}'`])(
  'the body %s is refused, and does not run the function with its defaults',
  async (body) => {
    expect((await send('/api/purge', asCurl(body))).status).toBe(400)
  },
)

test.each([true, false])('JSON that express.urlencoded (extended: %s) took for a form is refused', async (extended) => {
  const server = express().use(express.urlencoded({ extended }), app.listener).listen(0, '127.0.0.1')
  atEnd(() => server.close())
  await new Promise((resolve) => server.on('listening', resolve))
  const behind = callerOf(`http://127.0.0.1:${server.address().port}`)

  for (const body of ['{"days":30}', '[30]'])
    expect((await behind.send('/api/purge', asCurl(body))).body.detail).toContain('application/json')
  expect((await behind.send('/api/purge', asCurl('days=30'))).body).toBe(30)
})

test('a function named like a method of every object has a client that compiles', async () => {
  await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
  expect(await checkStrictly(project, ['client.ts'])).toBe('')
})

test('kingpost call does not take a misspelt name for a value', async () => {
  expect(await run(project, ['call', 'app.ts', 'purge', 'dys=3'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('takes days, not dys'),
  })
})
