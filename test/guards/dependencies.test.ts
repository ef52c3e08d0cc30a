import { setImmediate as turn } from 'node:timers/promises'
import { provide } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { createGate, serveGuarded } from './support.ts'

const using = (dependency, options) => serveGuarded({ body: (ctx) => ctx.get(dependency), ...options })
const three = Array(3).fill('outer.inner.write')

test('a dependency is built once for calls at the same time, and disposed on shutdown before those it uses', async () => {
  const disposed = []
  const dispose = (value) => disposed.push(value)
  const pool = provide(() => 'pool', { dispose })
  const create = vi.fn((app) => turn().then(() => `db on ${app.get(pool)}`))
  const { batch, app } = await using(provide(create, { dispose }))

  expect(await batch(three)).toEqual(Array(3).fill('db on pool'))
  expect([create.mock.calls.length, disposed]).toEqual([1, []])
  await app.close()
  expect(disposed).toEqual(['db on pool', 'pool'])
})

test('one that failed to build is built again', async () => {
  const { status } = await using(provide(vi.fn(async () => 'db').mockRejectedValueOnce(new Error('down'))))
  expect([await status(), await status()]).toEqual([500, 200])
})

test('each call of a batch has its own per-call value', async () => {
  let count = 0
  const number = provide.perCall(() => ++count)
  const { batch } = await serveGuarded({ body: (ctx) => `${ctx.get(number)}${ctx.get(number)}` })
  expect(await batch(three)).toEqual(['11', '22', '33'])
})

test('a per-call value cannot be captured by one that is built once', async () => {
  const caller = provide.perCall(() => 'ann')
  const { status, logged } = await using(provide((app) => app.get(caller)))
  expect([await status(), logged[0].message]).toEqual([500, expect.stringContaining('perCall')])
})

test("a value is disposed by its own method, but not by a call that only picked the app's", async () => {
  const dispose = vi.fn()
  const pool = provide(async () => ({ [Symbol.asyncDispose]: dispose }))
  const picked = provide.perCall((ctx) => ctx.get(pool))
  const { status, app } = await serveGuarded({ body: (ctx) => ctx.get(picked).then(() => 'a') })

  expect([await status(), dispose.mock.calls.length]).toEqual([200, 0])
  await app.close()
  expect(dispose).toHaveBeenCalledOnce()
})

test('a disposal that fails is logged, and fails nothing', async () => {
  const { status, logged } = await using(provide.perCall(() => 'a', { dispose: () => Promise.reject('broken') }))
  expect([await status(), logged]).toEqual([200, ['broken']])
})

test('after a timeout, disposal waits for the function', async () => {
  const [slow, dispose] = [createGate(), vi.fn()]
  const lease = provide.perCall(() => 'a', { dispose })
  const { status } = await serveGuarded({ own: { timeout: 10 }, body: (ctx) => ctx.get(lease) && slow.passed })

  expect([await status(), dispose.mock.calls.length]).toEqual([504, 0])
  slow.open('a')
  await vi.waitFor(() => expect(dispose).toHaveBeenCalledOnce())
})

test.each([provide, provide.perCall])('an override holds for its app alone, and is not disposed', async (define) => {
  const dispose = vi.fn()
  const db = define(() => 'real', { dispose })
  const faked = await using(db, { load: { overrides: [db.override(() => 'fake')] } })

  expect((await faked.write()).body).toBe('fake')
  await faked.app.close()
  expect(dispose).not.toHaveBeenCalled()
  expect((await (await using(db)).write()).body).toBe('real')
})

test('an ill-formed override or option is refused', async () => {
  const db = provide(() => 'real')
  for (const override of [db, [db, 'fake'], db.override(undefined)]) {
    await expect(using(db, { load: { overrides: [override] } })).rejects.toThrow(/dependency\.override/)
  }
  expect(() => provide(() => 1, { dipsose() {} })).toThrow(/no option dipsose/)
})

test('a dispose that never ends holds neither the reply nor the shutdown', async () => {
  const dispose = () => new Promise(() => {})
  const [shared, perCall] = [provide(() => 'a', { dispose }), provide.perCall(() => 'b', { dispose })]
  const { status, app } = await serveGuarded({
    body: (ctx) => ctx.get(shared) + ctx.get(perCall),
    limits: { timeout: 200, shutdown: 200 },
  })

  expect(await status()).toBe(200)
  await app.close()
})
