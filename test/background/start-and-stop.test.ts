import { setTimeout as pause } from 'node:timers/promises'
import { provide, query } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { createGate, hour, serveApp, throwing } from './support.ts'

/** Returns a dependency and a plugin that note their start and their end in `seen`. */
function createWatched() {
  const seen = []
  const note = (text) => () => void seen.push(text)
  const db = provide(() => ({ rows: seen.push('open') }), { dispose: note('dispose') })
  return { seen, note, db, plugins: [{ name: 'watched', init: note('init'), shutdown: note('shutdown') }] }
}

describe('onStart', () => {
  test('runs after the plugins, shares dependencies with calls, and runs again when the app listens again', async () => {
    const { seen, note, db, plugins } = createWatched()
    async function onStart(app) {
      app.get(db).rows = 7
      seen.push(await app.call('act'))
    }
    const act = (ctx) => ({ count: ctx.get(db).rows })
    const { app } = await serveApp({ plugins, act, onStart, onStop: note('onStop') })

    expect(app.get(db)).toEqual({ rows: 7 })
    await app.close()
    await app.close()
    await app.listen({ port: 0 })
    const start = ['init', 'open', { count: 7 }]
    expect(seen).toEqual([...start, 'onStop', 'shutdown', 'dispose', ...start])
  })

  test('stops the start if it fails, and closes what was opened', async () => {
    const { seen, note, db, plugins } = createWatched()
    const cause = Object.assign(new AggregateError([]), { code: 'ECONNREFUSED' })
    const hooks = { error: ({ source, error }) => pause(10).then(() => seen.push([source, error])) }
    const starting = serveApp({
      plugins,
      hooks,
      onStart: (app) => app.get(db) && Promise.reject(cause),
      onStop: note('onStop'),
    })

    await expect(starting).rejects.toMatchObject({ message: expect.stringMatching(/onStart.*ECONNREFUSED/s), cause })
    expect(seen).toEqual(['init', 'open', ['start', cause], 'shutdown', 'dispose'])
  })

  test.each(['onStart', 'onStop'])('%s must be a function', async (name) => {
    await expect(serveApp({ [name]: 'soon' })).rejects.toThrow(`${name} must be a function`)
  })
})

describe('onStop', () => {
  test('stops a worker that always has a call in flight, and its last job can still use the app', async () => {
    const { seen, db, plugins } = createWatched()
    let isStopped = false
    let working = null

    async function work(app) {
      while (!isStopped) await app.call('act')
      seen.push(await app.call('act'))
    }
    const { app } = await serveApp({
      plugins,
      limits: { shutdown: Infinity },
      act: (ctx) => pause(5).then(() => ({ count: ctx.get(db).rows })),
      hooks: { after: () => pause(20) },
      onStart(app) {
        working = work(app)
      },
      onStop() {
        isStopped = true
        return working
      },
    })

    await app.close()
    expect(seen).toEqual(['init', 'open', { count: 2 }, 'shutdown', 'dispose'])
  })

  test("is followed by a wait for a job's call that it did not await", async () => {
    const { seen, db, plugins } = createWatched()
    const stopped = createGate()
    async function act(ctx) {
      await stopped.passed.then(() => pause(20))
      return { count: ctx.get(db).rows }
    }
    const { app } = await serveApp({ plugins, act, onStart: (app) => void app.call('act'), onStop: stopped.open })

    await app.close()
    expect(seen).toEqual(['init', 'open', 'shutdown', 'dispose'])
  })

  test.each([
    ['throws', throwing(new Error('stuck')), 'onStop failed: stuck'],
    ['never ends', () => createGate().passed, 'onStop failed: It did not finish within 50 ms.'],
  ])('fails the shutdown if it %s, and the rest still stops', async (_, onStop, message) => {
    const { seen, db, plugins } = createWatched()
    const { app, events } = await serveApp({ plugins, onStart: (app) => app.get(db), onStop, limits: { shutdown: 50 } })

    await expect(app.close()).rejects.toThrow(message)
    expect([seen, events.map(({ source }) => source)]).toEqual([['init', 'open', 'shutdown', 'dispose'], ['stop']])
  })
})

describe.each(['onStart', 'a plugin', 'loadApp'])('the app of %s', (owner) => {
  async function start(options) {
    const apps = {}
    const keep = (name) => (app) => {
      apps[name] = app
    }
    const plugins = [{ name: 'keeper', init: keep('a plugin') }]
    const { app } = await serveApp({ onStart: keep('onStart'), plugins, ...options })
    return apps[owner] ?? app
  }

  test('gets a dependency, but not a per-call one', async () => {
    const db = provide(() => ({ count: 4 }))
    const { get, call } = await start({ act: (ctx) => ctx.get(db) })

    get(db).count++
    expect(await call('act')).toEqual({ count: 5 })
    expect(() => get(provide.perCall(() => 1))).toThrow(/exists only during a call.*app\.call/)
    expect(() => get('db')).toThrow('app.get() takes what provide()')
  })

  test('invalidates', async () => {
    let count = 0
    const read = query(() => ({ count: ++count }), { cache: { ttl: hour } })
    const { call, invalidate } = await start({ read })

    const results = [await call('read'), await call('read'), await invalidate('read'), await call('read')]
    expect(results.map((result) => result?.count)).toEqual([1, 1, undefined, 2])
  })

  test('calls as a chosen user, who must still have the role', async () => {
    const authenticate = vi.fn()
    async function* watch(ctx) {
      yield* [ctx.user.id, ctx.user.id]
    }
    const act = (ctx) => ({ count: ctx.user.id })
    const { call } = await start({ act, watch, authenticate, own: { roles: ['system'] }, streams: { recheck: 0 } })

    expect(await call('act', [], { user: { id: 3, roles: ['system'] } })).toEqual({ count: 3 })
    const values = []
    for await (const value of await call('watch', [], { user: { id: 'a', roles: ['system'] } })) values.push(value)
    expect(values).toEqual(['a', 'a'])
    await expect(call('act', [], { user: { id: 3 } })).rejects.toMatchObject({ code: 'FORBIDDEN' })
    await expect(call('act', [], { user: { id: 3, roles: 'system' } })).rejects.toThrow('roles as an array')
    expect(authenticate).not.toHaveBeenCalled()
    await expect(call('act')).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
  })
})

describe('app.get', () => {
  const project = createProject({
    'app.ts': `import { createApp, provide } from 'kingpost'
      export const db = provide(async () => ({ rows: 1 }))
      export default createApp({
        api: { ping: () => 1 },
        async onStart(app) {
          Object.assign(globalThis, { ownDb: db })
          // @ts-expect-error
          const text: string = (await app.get(db)).rows
          return text
        },
      })`,
  })

  test('is typed', async () => {
    expect(await typeCheck(project, ['app.ts'], { types: ['node'] })).toBe('')
  })

  test("warns of a dependency from another copy of the app's files", async () => {
    const warn = vi.spyOn(console, 'error').mockImplementation(() => {})
    const app = await loadApp(project.path('app.ts'))

    await app.get(globalThis.ownDb)
    expect(warn).not.toHaveBeenCalled()
    await app.get((await import(project.path('app.ts'))).db)
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringMatching(/second copy of.*app\.ts.*module/))
    warn.mockRestore()
    await app.close()
  })
})
