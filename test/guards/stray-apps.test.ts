import { existsSync } from 'node:fs'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { createIncrementalDerive } from '../../dist/tools/derive/derive.js'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'

const head = `import { createApp, mutation } from 'kingpost'\nexport function wipe() { return 'wiped' }\n`
const make = `createApp({ authenticate: () => undefined, api: { wipe: mutation(wipe, { roles: ['admin'] }) } })`
const commonJsHead = `const { createApp, mutation } = require('kingpost')\nfunction wipe() { return 'wiped' }\n`
const other = 'export function ping() { return 1 }\n'
const notDefault = 'This app is not the default export of'

const refused = {
  'named.ts': [`${head}export const app = ${make}`, /named.ts:3: app is an app.*\n.*Fix: Add export default app/],
  'unexported.ts': [`${head}const app = ${make}`, notDefault],
  'nested.ts': [`${head}export const apps = { list: [${make}] }`, notDefault],
  'in-function.ts': [`${head}function main() { ${make} }`, notDefault],
  'factory.ts': [`${head}export const makeApp = () => ${make}`, 'makeApp is a function that returns an app'],
  'promise.ts': [`${head}export default Promise.resolve(${make})`, /is a promise of an app.*\n.*Await/],
  'function.ts': [`${head}export default async () => ${make}`, /is a function that returns an app.*\n.*Call/],
  'in-default.ts': [`${head}export default { app: ${make} }`, notDefault],
  'renamed.ts': [`${other}export { default as app } from './both.ts'`, 'app is an app'],
  'star.ts': [`export * from './both.ts'`, 'app is an app'],
  'imported.ts': [`export { wipe } from './both.ts'`, `both.ts:3: ${notDefault}`],
  'side-effect.ts': [`${other}import './both.ts'`, notDefault],
  'set-up.ts': [`${other}import { setUp } from './helpers.ts'\nsetUp()`, `helpers.ts:3: ${notDefault}`],
  'named.cjs': [`${commonJsHead}module.exports = { wipe, app: ${make} }`, 'app is an app'],
  'unexported.cjs': [`${commonJsHead}exports.wipe = wipe\n${make}`, notDefault],
  'untyped.cts': [`${commonJsHead}export = { wipe }\n${make}`, notDefault],
  'mounted.ts': [
    `import { createApp } from 'kingpost'\nimport * as admin from './both.ts'\nexport default createApp({ api: { admin } })`,
    'admin is a module whose default export is an app',
  ],
}

const project = createProject({
  ...Object.fromEntries(Object.entries(refused).map(([name, [source]]) => [name, source])),
  'both.ts': `${head}export const app = ${make}\nexport default app`,
  'helpers.ts': `${head}export function setUp() { ${make} }`,
  'plain.ts': `import { wipe } from './helpers.ts'
    import app from './both.ts'
    export type App = typeof app
    export const clear = () => wipe()`,
  'two.ts': `${head}export const admin = ${make}\nexport default createApp({ api: { ping: () => 1 } })`,
  'loose.ts': `${head}export default ${make} as unknown`,
  'computed.ts': `${other}const name = 'both'\nawait import(\`./\${name}.ts\`)`,
  'default-key.cjs': `${commonJsHead}exports.wipe = wipe\nexports.default = ${make}`,
})
const derive = createIncrementalDerive()

describe('an app that is not the default export', () => {
  test.each(Object.entries(refused))('is found in the source of %s', (name, [, message]) => {
    expect(() => derive(project.path(name))).toThrow(message)
  })

  test.each(['computed.ts', 'default-key.cjs'])('is found when %s runs', async (name) => {
    await expect(loadApp(project.path(name))).rejects.toThrow(/its default export is not an app.*\n.*Fix/)
  })

  test('stops the commands', async () => {
    for (const words of [['start'], ['build'], ['call', 'wipe']]) {
      const { code, stderr } = await run(project, [words[0], 'named.ts', ...words.slice(1)])
      expect([code, stderr]).toEqual([1, expect.stringContaining('Fix: Add export default app')])
    }
    expect(existsSync(project.path('dist'))).toBe(false)
  })

  test('is refused in the module option', async () => {
    const wipe = vi.fn()
    const app = createApp({ api: { wipe } })
    const load = (name, module) => loadApp(project.path(name), { module })

    await expect(load('both.ts', { wipe })).rejects.toThrow('The entry makes an app, but its default export is not')
    await expect(load('both.ts', app)).rejects.toThrow('Pass { module: { default: app } }')
    await expect(load('plain.ts', { clear: wipe, all: { app } })).rejects.toThrow('exports an app as all.app')
    await expect(load('unexported.ts', { wipe })).rejects.toThrow(notDefault)
  })
})

test('apps and plain modules load side by side', async () => {
  const [both, plain, loose] = await Promise.all(
    ['both.ts', 'plain.ts', 'loose.ts'].map((name) => loadApp(project.path(name))),
  )
  expect(await plain.call('clear')).toBe('wiped')
  for (const app of [both, loose]) await expect(app.call('wipe')).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
})

test('another app beside the default export earns a warning', () => {
  expect(derive(project.path('two.ts')).warnings).toEqual([expect.stringContaining('The app admin is not served')])
  expect(derive(project.path('both.ts')).warnings).toEqual([])
})
