import { describe, expect, test, vi } from 'vitest'
import { createProject } from '../support/project.ts'
import { serve } from '../support/serve.ts'
import { readExample, serveApp } from './support.ts'

describe("with Drizzle, and the docs' example", async () => {
  vi.stubEnv('DATABASE_URL', `file:${createProject().path('app.db')}`)
  const { app } = await serve({
    'database.ts': readExample('databases.md', 'database.ts'),
    'transactions.ts': readExample('databases.md', 'transactions.ts'),
    'app.ts': `import { sql } from 'drizzle-orm'
      import { type Context, createApp, fail, mutation } from 'kingpost'
      import { getDb, inTransaction } from './transactions.ts'
      import { database } from './database.ts'

      const insert = (name: string) => sql\`insert into rows values (\${name})\`
      const results: Record<string, unknown> = { good: { count: 1 }, unfit: { count: null }, failure: fail('NO') }
      async function write(ctx: Context, name: string) {
        await getDb(ctx).run(insert(name))
        return results[name] as { count: number }
      }

      export default createApp({
        api: {
          write: mutation(write, { use: inTransaction }),
          bare: (ctx: Context, name: string) => getDb(ctx).transaction(async (tx) => (await tx.run(insert(name))) && fail('NO')),
          thrown: (ctx: Context, name: string) => getDb(ctx).transaction(async (tx): Promise<void> => { await tx.run(insert(name)); throw fail('NO') }),
          take: async (ctx: Context) => (await getDb(ctx).run(sql\`delete from rows\`)).rowsAffected,
        },
        onStart: (app) => app.get(database).run(sql\`create table rows (name text)\`),
        logger: { info() {}, warn() {}, error() {} },
      })`,
  })

  test.each([
    ['write', 'good', undefined, 1],
    ['write', 'unfit', 'INTERNAL', 0],
    ['write', 'failure', 'NO', 0],
    ['bare', 'a', 'NO', 1],
    ['thrown', 'a', 'NO', 0],
  ])('%s(%s) fails with %s, and commits %i rows', async (name, input, code, rows) => {
    const outcome = await app.call(name, [input]).catch((error) => error)
    expect([outcome.code, await app.call('take')]).toEqual([code, rows])
  })
})

const spoilInPlace = async (_, next) => void Object.assign(await next(), { count: 'many' })

test.each([
  ['act', 'replaces it', { use: async (_, next) => (await next()) && {} }, /breaks its declared type/],
  ['act', 'changes it in place', { use: spoilInPlace }, /breaks its declared type/],
  ['read', 'answers early', { use: () => ({}) }, /breaks its declared type/],
  ['watch', 'gives no stream', {}, /did not return an async iterable/],
  ['download', 'gives an error Response', {}, /it is Response\.error/],
])('next() of %s throws if inner code %s', async (name, _, own, message) => {
  const caught = []
  const outer = (_, next) => next().catch((error) => void caught.push(error.message))
  const download = () => Response.error()
  const { send, logged } = await serveApp({ own, middleware: { outer }, download })

  expect((await send(`/api/${name}`, { method: 'POST' })).status).toBe(500)
  expect([caught, logged.length]).toEqual([[expect.stringMatching(message)], 1])
})

test.each([{}, { 'idempotency-key': 'one' }])(
  'middleware can still change a result in place, with %j',
  async (headers) => {
    const use = async (_, next) => void (await next()).count++
    const { post } = await serveApp({ own: { use: [use, use] } })
    expect((await post('/api/act', [], headers)).body).toEqual({ count: 3 })
  },
)

test('middleware can run the function again after an unfit result', async () => {
  const results = [{}, { count: 2 }]
  const { app, logged } = await serveApp({ act: () => results.shift(), own: { use: (_, next) => next().catch(next) } })
  expect([await app.call('act'), logged]).toEqual([{ count: 2 }, []])
})

test.each([undefined, null])('middleware can replace the %s of a query that found nothing', async (nothing) => {
  const act = () => nothing
  const repaired = await serveApp({ act, own: { use: async (_, next) => (await next()) ?? { count: 0 } } })
  expect(await repaired.app.call('read')).toEqual({ count: 0 })

  const passedOn = await serveApp({ act, own: { use: (_, next) => next() } })
  await expect(passedOn.app.call('read')).rejects.toMatchObject({ code: 'INTERNAL' })
})

test('the log says what to change if middleware was meant to repair a result', async () => {
  const fillIn = async (_, next) => ({ count: 0, ...(await next()) })
  const { app, logged } = await serveApp({ act: () => ({}), own: { use: fillIn } })

  await expect(app.call('act')).rejects.toMatchObject({ code: 'INTERNAL' })
  expect(logged[0].message).toMatch(/threw in the middleware fillIn.*declare the type that act really returns/s)
})
