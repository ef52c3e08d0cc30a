import { readdirSync, readFileSync, renameSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'

// A start that imports a compiler says so on stderr.
const spy = createProject({
  'register.mjs': "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)",
  'hooks.mjs': `import { writeSync } from 'node:fs'
    export function resolve(name, context, next) {
      if (/^(typescript|esbuild)/.test(name)) writeSync(2, 'compiler loaded\\n')
      return next(name, context)
    }`,
})

async function call(project, entry, name) {
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(spy.path('register.mjs'))}` }
  const { code, stdout, stderr } = await run(project, ['call', entry, name], { env })

  expect(code, stderr).toBe(0)
  return { result: JSON.parse(stdout), isCold: stderr.includes('compiler loaded') }
}

describe('the cache', () => {
  const source = (value) => `
    import type { Own } from './own'
    import type { Aliased } from 'alias'
    import type { Packaged } from 'package'
    export const get = () => ({ a: ${value}, b: 2, c: 3, d: 4, e: 5, f: 6, g: 7, h: 8 }) as Own & Aliased & Packaged`
  const tsconfig = (target) => JSON.stringify({ compilerOptions: { paths: { alias: [target] } } })
  const project = createProject(
    {
      'app.ts': source(0),
      'own/index.ts': 'export interface Own { a: number }',
      'one.ts': 'export interface Aliased {}',
      'two.ts': 'export interface Aliased { c: number }',
      'tsconfig.json': '{ "extends": "./base.json" }',
      'base.json': tsconfig('./one.ts'),
      'node_modules/package/package.json': '{ "types": "index.d.ts" }',
      'node_modules/package/index.d.ts': 'export interface Packaged {}',
      'node_modules/package/next.d.ts': 'export interface Packaged { e: number }',
    },
    { packages: false },
  )
  const get = () => call(project, 'app.ts', 'get')

  test('lets a second start load no compiler', async () => {
    expect(await get()).toEqual({ result: { a: 0 }, isCold: true })
    expect(await get()).toEqual({ result: { a: 0 }, isCold: false })
  })

  test.each([
    ['the source', { 'app.ts': source(1) }, { a: 1 }],
    ['an imported type', { 'own/index.ts': 'export interface Own { b: number }' }, { b: 2 }],
    ['an extended tsconfig', { 'base.json': tsconfig('./two.ts') }, { c: 3 }],
    ["a package's types", { 'node_modules/package/index.d.ts': 'export interface Packaged { d: number }' }, { d: 4 }],
    ["a package's manifest", { 'node_modules/package/package.json': '{ "types": "next.d.ts" }' }, { e: 5 }],
    ['the file that an import leads to', { 'own.ts': 'export interface Own { f: number }' }, { f: 6 }],
  ])('is stale after a change to %s', async (_, files, result) => {
    project.write(files)
    expect(await get()).toMatchObject({ result, isCold: true })
  })

  test.each(['manifest', 'codecs'])('is built again when its %s file is corrupt', async (kind) => {
    const { result } = await get()
    const name = readdirSync(project.path('.kingpost/app.ts')).find((each) => each.startsWith(kind))

    project.write({ [`.kingpost/app.ts/${name}`]: '{' })
    expect(await get()).toEqual({ result, isCold: true })
  })
})

test.each([2, 3])('a cache of version %i is built again', async (version) => {
  // An earlier Kingpost wrote these files for a function that returned 'old'.
  const sample = JSON.parse(readFileSync(new URL(`cache-version-${version}.json`, import.meta.url), 'utf8'))
  const files = Object.entries(sample).map(([name, text]) => [`.kingpost/app.ts/${name}`, text])
  const project = createProject({ 'app.ts': "export const get = () => 'old'\n", ...Object.fromEntries(files) })

  expect(await call(project, 'app.ts', 'get')).toEqual({ result: 'old', isCold: true })
  expect(JSON.parse(project.read('.kingpost/app.ts/manifest.json')).version).toBe(4)
  expect(readdirSync(project.path('.kingpost/app.ts'))).toHaveLength(Object.keys(sample).length + 1)
  expect(await call(project, 'app.ts', 'get')).toEqual({ result: 'old', isCold: false })
})

test('each file knows its own place, in an oddly named folder with no Kingpost, and after a move', async () => {
  const odd = 'my café 100%25 #1'
  const project = createProject(
    {
      [`${odd}/lib/module.ts`]: 'export const url = import.meta.url, folder = __dirname',
      [`${odd}/lib/old/common.cjs`]: "'use strict'\nmodule.exports = { file: __filename }",
      [`${odd}/node_modules/package/index.js`]: 'exports.file = __filename',
      [`${odd}/node_modules/package/index.d.ts`]: 'export const file: string',
      [`${odd}/app.ts`]: `
        import { createApp } from 'kingpost'
        import { file } from 'package'
        import { folder, url } from './lib/module'
        import common from './lib/old/common.cjs'
        export default createApp({ api: { places: () => [url, folder, common.file, file] } })`,
    },
    { packages: false },
  )
  const placesIn = (folder) => [
    pathToFileURL(project.path(`${folder}/lib/module.ts`)).href,
    ...['lib', 'lib/old/common.cjs', 'node_modules/package/index.js'].map((name) => project.path(`${folder}/${name}`)),
  ]

  expect(await call(project, `${odd}/app.ts`, 'places')).toEqual({ result: placesIn(odd), isCold: true })
  renameSync(project.path(odd), project.path('moved'))
  expect(await call(project, 'moved/app.ts', 'places')).toEqual({ result: placesIn('moved'), isCold: false })
})
