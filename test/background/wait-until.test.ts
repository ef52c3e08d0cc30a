import { setTimeout as pause } from 'node:timers/promises'
import { fail, provide, topic } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { formOf, watchSpool } from '../files/support.ts'
import { createGate, serveApp } from './support.ts'

vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))
const spool = watchSpool()

test('a shutdown waits for work from anywhere in a call, for nested work, and for async hooks', async () => {
  const [slow, seen] = [createGate(), []]
  const later = (name) => slow.passed.then(() => pause(10)).then(() => void seen.push(name))
  const createHooks = (owner) => ({
    around: (_, run) => run() ?? later(`${owner} around`),
    before: () => later(`${owner} before`),
    success: () => later(`${owner} success`),
    after: ({ ctx }) => later(`${owner} after`).then(() => ctx.waitUntil(later(`${owner} late`))),
  })
  const { app, post } = await serveApp({
    authenticate: (ctx) => ctx.waitUntil(later('authenticate')),
    own: { use: (ctx, next) => next().finally(() => ctx.waitUntil(later('middleware'))) },
    hooks: createHooks('app'),
    plugins: [{ name: 'audit', hooks: createHooks('plugin') }],
    act: (ctx) => ctx.waitUntil(later('outer').then(() => ctx.waitUntil(later('inner')))) ?? { count: 1 },
    onStop: () => seen.push(seen.length),
  })

  expect([(await post('/api/act', [])).status, seen]).toEqual([200, []])
  slow.open()
  await app.close()
  expect(seen.at(-1)).toBe(14)
})

test.each([
  ['has replied', undefined, 200],
  ['has timed out', 30, 504],
])('an upload stays readable after its call %s, and is then deleted', async (_, timeout, status) => {
  const [slow, read] = [createGate(), createGate()]
  async function upload(ctx, file) {
    ctx.waitUntil(slow.passed.then(() => file.text()).then(read.open, read.open))
    return timeout ? slow.passed : file.size
  }
  const { send } = await serveApp({ upload, own: { timeout } })

  expect((await send('/api/upload', formOf({ file: new File(['hello'], 'a.txt') }))).status).toBe(status)
  slow.open()
  expect(await read.passed).toBe('hello')
  await spool.emptied()
})

test('a dependency that only nested work uses is disposed of after that work', async () => {
  const seen = []
  const lease = provide.perCall(() => 'lease', { dispose: () => pause(10).then(() => seen.push('disposed')) })
  const act = (ctx) => ctx.waitUntil(pause(5).then(() => ctx.waitUntil(pause(5).then(() => seen.push(ctx.get(lease))))))
  const { app } = await serveApp({ act: (ctx) => act(ctx) ?? { count: 1 } })

  await app.call('act')
  await app.close()
  expect(seen).toEqual(['lease', 'disposed'])
})

test('the reply still waits for a session write, and still ends a subscription', async () => {
  const ended = createGate()
  async function listen(ctx) {
    for await (const _ of topic('quiet').subscribe(ctx));
    ended.open()
  }
  function act(ctx) {
    ctx.waitUntil(listen(ctx))
    ctx.session.set('seen', true)
    return { count: 1 }
  }
  const { post } = await serveApp({ act })

  expect((await post('/api/act', [])).headers.get('set-cookie')).toMatch(/^kingpost_session=/)
  await ended.passed
})

test('a returned failure is reported, and a lazy query is run', async () => {
  const then = vi.fn((resolve) => resolve(fail('LOST')))
  const { app, logged } = await serveApp({ act: (ctx) => ctx.waitUntil({ then }) ?? { count: 1 } })

  await app.call('act')
  await app.close()
  expect([then.mock.calls.length, logged.map(({ details }) => details.code)]).toEqual([1, ['LOST']])
})

test.each([[async () => {}], [undefined]])('%s is refused, because it is no promise', async (work) => {
  const { post, logged } = await serveApp({ act: (ctx) => ctx.waitUntil(work) ?? { count: 1 } })
  expect([(await post('/api/act', [])).status, logged[0].message]).toEqual([
    500,
    expect.stringMatching(/needs a promise/),
  ])
})

test('a shutdown gives up on work that never ends, says so once, and still stops the app', async () => {
  const onStop = vi.fn()
  const act = (ctx) => ctx.waitUntil(createGate().passed) ?? { count: 1 }
  const { app, warned } = await serveApp({ act, onStop, limits: { shutdown: 50 } })

  await app.call('act')
  await app.close()
  expect([warned, onStop.mock.calls.length]).toEqual([['Gave up waiting for 1 background tasks after 50 ms.'], 1])
})
