import * as kingpost from 'kingpost'
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.ts'

const { createApp, group, mutation, query } = kingpost

// Options are values, so one contract serves every case.
const project = createProject({
  'app.ts': `
    import { createApp } from 'kingpost'
    export default createApp({ api: { one: (id: number) => id, more: { two: (key: number) => key } } })
  `,
})
const fn = (id) => id
const load = ({ one = fn, more = { two: fn }, ...options }) =>
  loadApp(project.path('app.ts'), { module: { default: createApp({ api: { one, more }, ...options }) } })

test.each([
  [{ one: mutation(fn, { path: '/more/two' }) }, 'one and more.two both have the route POST /api/more/two'],
  [
    { one: query(fn, { path: '/more/:id' }), more: { two: query(fn, { path: '/:key' }) } },
    'one and more.two both have the route GET',
  ],
  [{ one: mutation(fn, { path: '/rpc' }), paths: { rest: '' } }, 'one has the route /rpc, which Kingpost uses'],
  [{ one: mutation(fn, { method: 'GET' }) }, 'one has the method GET, which only a query may have'],
  [{ one: query(fn, { path: '/:di' }) }, 'has :di, but one takes id'],
  [{ one: query(fn, { path: 'one' }) }, 'one: path must be'],
  [{ one: query(fn, { timeuot: 5 }) }, 'one: there is no option timeuot'],
  [{ more: group({ two: fn }, { timeout: 2 ** 31 }) }, 'A group around more.two: timeout must be'],
  [{ limits: { body: '1mb' } }, 'createApp: limits.body must be a whole number above 0'],
  [{ limts: {} }, 'createApp: there is no option limts'],
  [{ one: 5 }, 'The types say that one is a function, but its value is number'],
])('the start stops: %#', async (options, message) => {
  await expect(load(options)).rejects.toThrow(message)
})

test('a marked function can still be called as it was', () => {
  expect(query(fn)(3)).toBe(3)
})
