import { createApp, definePlugin, mutation, query } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { expect, test, vi } from 'vitest'
import { refusalOf } from '../contract/support.ts'
import { authenticate, linkRunningCopy, listPackageFiles } from '../copies/support.ts'
import { createProject } from '../support/project.ts'

const head = `import { createApp, type FunctionOptions, group, mutation, mutation as change } from 'kingpost'
  const authenticate = ${authenticate}
  const admin: FunctionOptions = { roles: ['admin'] }
  const logged = <Args extends unknown[], Result>(fn: (...args: Args) => Result) => (...args: Args) => fn(...args)
  const wrapAll = <Tree extends object>(tree: Tree) =>
    Object.fromEntries(Object.entries(tree).map(([key, fn]) => [key, logged(fn)])) as Tree
  const adminOnly = <Fn extends (id: number) => number>(fn: Fn) => mutation(fn, admin)
  const timed = (fn: (id: number) => number) => (id: number) => fn(id)
`

// Each function is a case. The others are given valid values, so that one contract serves every case.
const cases = {
  wrapped: 'logged(mutation(fn(), { roles: ["admin"] }))',
  named: 'logged(guarded)',
  typed: 'timed(change(fn(), admin))',
  proxied: 'new Proxy(guarded, {})',
  helped: 'logged(adminOnly(fn()))',
  remarked: 'mutation(logged(guarded), { timeout: 5 })',
}
const project = createProject({
  'app.ts': `${head}
    const fn = () => (id: number) => id
    const guarded = mutation(fn(), admin)
    const discarded = fn(), forgotten = fn(), ungrouped = fn()
    mutation(discarded, admin)
    const guardedForgotten = mutation(forgotten, admin)
    group({ ungrouped }, admin)
    export default createApp({ authenticate, api: {
      ${Object.entries(cases).map(([name, value]) => `${name}: ${value}`)},
      ...wrapAll({ mapped: mutation(fn(), admin) }),
      discarded, forgotten, ungrouped,
    } })`,
})
const unusedNames = ['discarded', 'forgotten', 'ungrouped']
const wrapperNames = [...Object.keys(cases), 'mapped']

function load(changes, options = {}) {
  const valid = [...wrapperNames, ...unusedNames].map((name) => [name, mutation((id) => id, { roles: ['admin'] })])
  const api = { ...Object.fromEntries(valid), ...changes }
  return loadApp(project.path('app.ts'), { module: { default: createApp({ authenticate() {}, api, ...options }) } })
}

test.each(wrapperNames)('a wrapper around a guarded function stops the start: %s', async (name) => {
  await expect(load({ [name]: (...values) => values })).rejects.toThrow(
    new RegExp(`app.ts:\\d+: ${name} is a wrapper around a function with guards \\(roles\\).*\\n.*Fix`),
  )
})

test.each(unusedNames)('a mark whose result is not used stops the start: %s', async (name) => {
  await expect(load({ [name]: (id) => id })).rejects.toThrow(`${name} would be served without its guards (roles)`)
})

test('a mock, or a wrapper that is opened on purpose, is served', async () => {
  const app = await load({ named: vi.fn(() => 1), wrapped: mutation((...[id]) => id, { auth: false }) })
  expect([await app.call('named', [0]), await app.call('wrapped', [2])]).toEqual([1, 2])
})

test('guards on a function that is in no tree stop the start', async () => {
  const guarded = query(() => new Response(), { roles: ['admin'] })
  const plugin = definePlugin({ name: 'reports', routes: { 'GET /report': guarded } })

  await expect(load({}, { layout: guarded })).rejects.toThrow('layout has guards (roles), which apply only to')
  await expect(load({}, { plugins: [plugin] })).rejects.toThrow('"GET /report" of the plugin reports has guards')
})

test('a module that also exports the unguarded function stops the start', async () => {
  const source = `${head}
    export function wipe() {}
    export const safe = group({ wipe }, { authenticate, roles: ['admin'] })`
  expect(await refusalOf(source)).toContain('safe.wipe needs sign-in, but its module also exports the function as wipe')
})

const library = createProject(
  {
    ...listPackageFiles(
      'library',
      `import { mutation } from 'kingpost'
        export const ran = []
        export const wipe = mutation((id) => ran.push(id), { roles: ['admin'] })
        export const feed = mutation(async function* () { yield ran.push('feed') }, { auth: true })`,
      `export const ran: unknown[], wipe: (id: number) => number, feed: () => AsyncGenerator<number>`,
    ),
    'app.ts': `${head}
      import { feed, ran, wipe } from 'library'
      const later = <Args extends unknown[], Result>(fn: (...args: Args) => Result) => async (...args: Args) => {
        await null
        return fn(...args)
      }
      class Counter {
        step = 2
        add = mutation(function (this: Counter, first: number, second: number) { return first + second + this.step }, admin)
      }
      const counter = new Counter()
      const double = (id: number) => id * 2
      const guardedDouble = mutation(double, admin)
      const createJob = (run: (id: number) => number) => () => run(4)
      export default createApp({ authenticate, api: {
        wrapped: later(wipe),
        stream: async function* (...args: []) { yield* feed(...args) },
        restated: mutation(later(wipe), admin),
        direct: (id: number) => wipe(id),
        count: () => ran.length,
        bound: counter.add.bind(counter, 1),
        double, guardedDouble,
        outside: mutation(logged(double), admin),
        job: createJob(guardedDouble),
      } })`,
  },
  { packages: false },
)
linkRunningCopy(library.folder)
const app = await loadApp(library.path('app.ts'), { dev: true })
const asAdmin = { headers: { role: 'admin' } }

test("a wrapper cannot pass its call on to a package's guarded function", async () => {
  const before = await app.call('count')
  await expect(app.call('wrapped', [1])).rejects.toThrow('wrapped is a wrapper around a function with guards (roles)')
  await expect(app.call('stream').then((values) => values[Symbol.asyncIterator]().next())).rejects.toThrow('wrapper')
  expect(await app.call('count')).toBe(before)
  expect(await app.call('restated', [1], asAdmin)).toBe(before + 1)
})

test('a bound function keeps its guards', async () => {
  await expect(app.call('bound', [3])).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
  expect(await app.call('bound', [3], asAdmin)).toBe(6)
})

test('code may call a guarded function, and a tree may list a function with and without guards', async () => {
  expect(await app.call('direct', [1])).toBe(await app.call('count'))
  expect([await app.call('job'), await app.call('double', [1])]).toEqual([8, 2])
  for (const name of ['guardedDouble', 'outside'])
    await expect(app.call(name, [1])).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
})
