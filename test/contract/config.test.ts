import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'
import { open, refusalOf } from './support.ts'

test('a tsconfig for TypeScript 5 works, with a byte-order mark, CRLF and comments', async () => {
  const app = await open({
    'base.json': '{ "compilerOptions": { "baseUrl": "src", "paths": { "~/*": ["models/*"] } } }',
    'tsconfig.json': `\uFEFF{
      // Old, and still in use.
      "extends": "./base",
      "compilerOptions": { "target": "es5", "lib": ["es5", "dom"], "module": "commonjs", "moduleResolution": "node10",
        "importsNotUsedAsValues": "error", "suppressImplicitAnyIndexErrors": true, "out": "x.js", "strict": true, },
    }`.replaceAll('\n', '\r\n'),
    'src/models/user.ts': 'export interface User { tags: Set<string> }',
    'src/size.ts': 'export const size = (set: Set<string>) => set.size',
    'app.ts':
      "\uFEFFimport type { User } from '~/user'\r\nimport { size } from 'size'\r\n/** One.\r\n * Two. */\r\nexport const count = (user: User) => size(user.tags)",
  })

  expect(await app.call('count', { tags: ['a'] })).toBe(1)
  expect(await app.call('count', { tags: [1] })).toBe('INVALID_INPUT')
  expect(app.find('count').description).toBe('One.\nTwo.')
})

const inUtf16 = (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le')

test('source, JSON and a stylesheet work in UTF-16, as PowerShell writes them', async () => {
  const app = await open({
    'app.ts': inUtf16(`
      import { createApp } from 'kingpost'
      import { greet } from './greet.ts'
      export default createApp({ api: { greet }, pages: { '/': () => 'Home' }, css: 'site.css' })`),
    'greet.ts': inUtf16(`
      import words from './words.json'
      /** Grüßt. */
      export const greet = (name: 'Zoë') => words.hello + name + '€'`).swap16(),
    'words.json': inUtf16('{ "hello": "¡Hola " }'),
    'site.css': inUtf16('.price::after { content: "€" }'),
  })
  const [, sheet] = /href="([^"]+\.css)"/.exec((await app.send('/')).text)

  expect(await app.call('greet', 'Zoë')).toBe('¡Hola Zoë€')
  expect(app.find('greet').description).toBe('Grüßt.')
  expect((await app.send(sheet)).text).toMatch(/\.price::?after\s*\{\s*content:\s*"€"/)
})

test.each([
  ['app.ts', Buffer.from("\nexport const f = () => 'caf\xe9'", 'latin1'), /Line 2 of .*app.ts is not UTF-8/],
  ['tsconfig.json', inUtf16('{ "compilerOptions": {} }'), /tsconfig.json is in UTF-16/],
])('%s is refused for an encoding that cannot be read', async (name, bytes, cause) => {
  expect(await refusalOf({ 'app.ts': 'export const f = () => 1', [name]: bytes })).toMatch(cause)
})

test('with strict off, null still counts where it is written', async () => {
  const app = await open({
    'tsconfig.json': '{ "compilerOptions": {} }',
    'app.ts':
      'export const echo = (value: string | null) => value, text = (value: string) => value, unset = (value: string = null) => 1, loose = (value) => value',
  })

  expect(await app.call('echo', null)).toBe(null)
  expect(await app.call('text', null)).toBe('INVALID_INPUT')
  expect(await app.call('loose', [1])).toEqual([1])
})

test('a broken tsconfig is named', async () => {
  const message = await refusalOf({
    'tsconfig.json': '{ "extends": "./gone.json" }',
    'app.ts': 'export const f = () => 1',
  })
  expect(message).toMatch(/tsconfig.json:1: .*gone.json/)
})

const documented = `
  /** @typedef {{ x: number }} Point */
  /**
   * @param {Point} point
   * @param {number} [by]
   */
  function shift(point, by) { return { x: point.x + (by ?? 1) } }
`

test.each([
  ['app.js', 'export { shift }'],
  ['app.cjs', 'module.exports = { shift }'],
  ['app.js', 'exports.shift = shift'],
])('JSDoc types %s, with %s', async (name, exported) => {
  const app = await loadApp(createProject({ [name]: documented + exported }).path(name))
  atEnd(() => app.close())
  const { rpc } = callerOf((await app.listen({ port: 0 })).url)

  expect((await rpc('shift', [{ x: 1 }])).result).toEqual({ x: 2 })
  expect((await rpc('shift', [{ x: '1' }])).error.data.code).toBe('INVALID_INPUT')
})

test('an unresolved import in JSDoc stops the start', async () => {
  const source = "/** @param {Partial<import('./nowhere').Missing>} value */\nexport function f(value) {}"
  expect(await refusalOf({ 'app.js': source }, { entry: 'app.js' })).toContain(
    "app.js:1: Cannot find module './nowhere'",
  )
})
