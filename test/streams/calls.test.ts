import { setTimeout as pause } from 'node:timers/promises'
import { fail, provide, topic } from 'kingpost'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { cookieOf, secret } from '../state/support.ts'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { eventually, gate, readEvents, serveStream, untilAborted } from './support.ts'

/** A stream that sends one value and waits. `ended` resolves when its `finally` has run. */
function blocked() {
  const { open, passed } = gate()

  async function* stream(ctx) {
    try {
      yield 1
      await untilAborted(ctx)
    } finally {
      open()
    }
  }
  return { stream, ended: passed }
}

describe('a stream with no socket', () => {
  test('gives app.call its values as their types, and then throws its failure', async () => {
    const { app } = await serveStream(async function* () {
      yield { at: new Date(5), count: 7n }
      return fail('OVER')
    })
    const values = await app.call('dated')
    expect((await values.next()).value).toEqual({ at: new Date(5), count: 7n })
    await expect(values.next()).rejects.toMatchObject({ code: 'OVER' })
  })

  test.for([0, 1, 2])('ends when the reader of app.call returns after asking for %i values', async (count) => {
    const { stream, ended } = blocked()
    const values = await (await serveStream(stream)).app.call('watch')
    if (count > 0) await values.next()
    const pending = count > 1 ? values.next() : { done: true }

    await Promise.all([values.return(), ended])
    expect((await pending).done).toBe(true)
  })

  test('ends when the body of app.fetch is cancelled', async () => {
    const { stream, ended } = blocked()
    const reader = await readEvents(await (await serveStream(stream)).app.fetch('/api/watch'))
    expect(await reader.take(1)).toEqual([1])
    await Promise.all([reader.leave(), ended])
  })

  test('is printed by kingpost call, which disposes of dependencies even after a failure', async () => {
    const project = createProject({
      'app.ts': `import { type Context, fail, provide, tracked } from 'kingpost'
        const db = provide(() => 1, { dispose: () => console.log('disposed') })
        export async function* rows(ctx: Context, broken: boolean) {
          yield tracked(ctx.get(db), { at: new Date(0) })
          if (broken) return fail('BROKEN')
        }`,
    })
    const stdout = '{"at":"1970-01-01T00:00:00.000Z"}\ndisposed\n'
    expect(await run(project, ['call', 'app.ts', 'rows', 'false'])).toMatchObject({ code: 0, stdout })
    expect(await run(project, ['call', 'app.ts', 'rows', 'true'])).toMatchObject({ code: 1, stdout })
  })
})

describe('the call of a stream', () => {
  test('has middleware around its opening, and hooks and per-call dependencies at its end', async () => {
    const order = []
    const resource = provide.perCall(() => 1, { dispose: () => order.push('disposed') })
    const { open } = await serveStream(
      async function* (ctx) {
        yield ctx.get(resource)
        order.push('function')
      },
      {
        middleware: { noting: (_, next) => next().finally(() => order.push('middleware')) },
        hooks: { before: () => order.push('before'), after: () => order.push('after') },
      },
    )
    await open()
    await eventually(() => expect(order).toEqual(['before', 'middleware', 'function', 'after', 'disposed']))
  })

  test('times out in getting a stream, but not in running one', async () => {
    async function* slow() {
      await pause(150)
      yield 1
    }
    const { open } = await serveStream(async (ctx) => (ctx.header('late') ? untilAborted(ctx).then(slow) : slow()), {
      own: { timeout: 50 },
    })
    expect(await (await open()).ended()).toMatchObject({ values: [1], end: 'done' })
    expect((await open({ late: '1' })).status).toBe(504)
  })
})

describe('the user of a stream', () => {
  test('is cut off on signing out, with no further value', async () => {
    vi.stubEnv('KINGPOST_SECRET', secret)
    onTestFinished(() => vi.unstubAllEnvs())
    const events = topic('signed-in')
    const { open, post } = await serveStream((ctx) => events.subscribe(ctx), {
      authenticate: (ctx) => ctx.session.get('user'),
      act: (ctx) => (ctx.user ? ctx.session.clear() : ctx.session.set('user', { id: 1 })),
      streams: { recheck: 600_000 },
    })
    const browser = cookieOf(await post('/api/act', []))
    const reader = await open(browser)
    await post('/api/act', [], browser)
    await events.publish('private')
    expect(await reader.ended()).toMatchObject({ values: [], end: { code: 'UNAUTHORIZED' } })
  })

  test.for([{ recheck: 1 }, { heartbeat: 20 }])('is cut off on losing a role, by %o', async (streams) => {
    const events = topic('admins')
    let roles = ['admin']
    const { open } = await serveStream((ctx) => events.subscribe(ctx), {
      authenticate: () => ({ id: 1, roles }),
      own: { roles: ['admin'] },
      streams,
    })
    const reader = await open()
    roles = []
    await pause(5)
    if (streams.recheck) await events.publish('private')
    expect(await reader.ended()).toMatchObject({ values: [], end: { code: 'FORBIDDEN' } })
  })
})

describe('a shutdown', () => {
  test('tells a subscriber where to go on, and lets a stream that cannot resume finish', async () => {
    const last = gate()
    const { app, open } = await serveStream(async function* (ctx) {
      if (ctx.header('topic')) yield* topic('closing').subscribe(ctx)
      yield 1
      yield await last.passed.then(() => 2)
    })
    const [subscriber, plain] = [await open({ topic: '1' }), await open()]
    const closing = app.close()
    expect(await subscriber.ended()).toMatchObject({
      end: { code: 'UNAVAILABLE' },
      id: expect.stringMatching(/\.0\.0$/),
    })

    last.open()
    expect(await plain.ended()).toMatchObject({ values: [1, 2], end: 'done' })
    await closing
  })

  test("frees what a stream held before the app's own dependencies", async () => {
    const order = []
    const pool = provide(() => 1, { dispose: () => order.push('pool') })
    const lease = provide.perCall((ctx) => ctx.get(pool), { dispose: () => pause(100).then(() => order.push('lease')) })
    const { app } = await serveStream((ctx) => ctx.get(lease) && topic('held').subscribe(ctx))
    await app.call('watch')
    await app.close()
    expect(order).toEqual(['lease', 'pool'])
  })

  test('refuses a stream whose function was still getting ready', async () => {
    const [entered, ready] = [gate(), gate()]
    const { app, open } = await serveStream(async (ctx) => {
      entered.open()
      await ready.passed
      return topic('late').subscribe(ctx)
    })
    const opening = open()
    await entered.passed
    const closing = app.close()
    ready.open()
    expect((await opening).status).toBe(503)
    await closing
  })
})
