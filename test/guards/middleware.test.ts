import { setImmediate as turn } from 'node:timers/promises'
import { fail, provide } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import { createGate, serveGuarded } from './support.ts'

const throwing = (error) => () => {
  throw error
}

describe('middleware', () => {
  const tag = (name) => async (_, next) => `${name}(${await next()})`
  const middleware = { log: tag('log'), audit: tag('audit') }

  test.each([
    [undefined, 'log(audit(outer(one(two(a)))))'],
    [['log'], 'audit(outer(one(two(a))))'],
    ['*', 'outer(one(two(a)))'],
  ])('runs from the app inwards, with skip: %j', async (skip, result) => {
    const groups = { outer: { use: tag('outer') }, inner: { skip }, own: { use: [tag('one'), tag('two')] } }
    expect((await (await serveGuarded({ middleware, ...groups })).write()).body).toBe(result)
  })

  test('keeps the outcome when it returns nothing, even if it caught the failure', async () => {
    const use = async (_, next) => void (await next().catch(() => {}))
    const { write } = await serveGuarded({ own: { use }, body: (_, { text }) => text || fail('EMPTY') })
    expect((await write()).body).toBe('a')
    expect((await write({}, '')).body.code).toBe('EMPTY')
  })

  test('can answer by itself, but only with the declared type', async () => {
    const { write, ran } = await serveGuarded({ own: { use: (ctx) => ctx.header('x-answer') ?? { secret: 1 } } })
    expect((await write({ 'x-answer': 'b' })).body).toBe('b')
    expect((await write()).body.code).toBe('INTERNAL')
    expect(ran).toEqual([])
  })

  test('cannot start the function after the call has failed', async () => {
    let late = null
    const use = (_, next) => {
      late = next
    }
    const { status, ran, logged } = await serveGuarded({ own: { use } })

    expect(await status()).toBe(500)
    expect(logged[0].message).toMatch(/use neither called next/)
    await expect(late()).rejects.toThrow(/after it had returned/)
    expect(ran).toEqual([])
  })

  test('that does not await next() leaves the function its dependencies', async () => {
    const events = []
    const lease = provide.perCall(() => 1, { dispose: () => events.push('disposed') })
    const body = (ctx) => turn(ctx.get(lease)).then(() => events.push('used'))
    const { write } = await serveGuarded({ own: { use: (_, next) => next() && 'early' }, body })

    expect((await write()).body).toBe('early')
    expect(events).toEqual(['used', 'disposed'])
  })
})

test.each([
  ['authenticate', (wait) => ({ authenticate: wait })],
  ['middleware', (wait) => ({ use: (_, next) => wait().then(next) })],
  ['validate', (wait) => ({ validate: wait })],
])('nothing follows a timeout in %s', async (_, slowIn) => {
  const slow = createGate()
  const hooks = { before: vi.fn(), after: vi.fn() }
  const { status, logged } = await serveGuarded({ hooks, own: { timeout: 10, ...slowIn(() => slow.passed) } })

  expect(await status()).toBe(504)
  slow.open()
  await turn()
  expect([hooks.before.mock.calls.length, hooks.after.mock.calls.length, logged]).toEqual([0, 1, []])
})

describe('hooks', () => {
  test('get the name, input, result and duration', async () => {
    const after = vi.fn()
    await (await serveGuarded({ hooks: { after } })).write()
    const event = { name: 'outer.inner.write', input: { text: 'a' }, result: 'a', duration: expect.any(Number) }
    expect(after.mock.calls[0][0]).toMatchObject(event)
  })

  test('that throw, reject or hang do not fail the call', async () => {
    const slow = createGate()
    const hooks = { before: throwing('one'), success: () => Promise.reject('two'), after: () => slow.passed }
    const { status, logged } = await serveGuarded({ hooks })
    expect([await status(), logged]).toEqual([200, ['one', 'two']])
    slow.open()
  })
})

describe('mapError', () => {
  const mapError = (error) => (error instanceof RangeError ? fail('TOO_FAR', { status: 409 }) : undefined)

  test('turns an error into a failure, and the hook sees both', async () => {
    const [error, hook] = [new RangeError('secret'), vi.fn()]
    const { status, logged } = await serveGuarded({ mapError, hooks: { error: hook }, body: throwing(error) })
    expect([await status(), logged]).toEqual([409, []])
    expect(hook.mock.calls[0][0]).toMatchObject({ error, failure: { code: 'TOO_FAR' } })
  })

  test.each([mapError, throwing(new Error('secret')), (error) => error])('hides what it does not map', async (map) => {
    const { write, logged } = await serveGuarded({ mapError: map, body: throwing(new Error('secret')) })
    const { status, text } = await write()
    expect([status, text.includes('secret'), logged.length]).toEqual([500, false, 1])
  })
})
