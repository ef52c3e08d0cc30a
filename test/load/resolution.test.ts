import { symlinkSync } from 'node:fs'
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { callReport, createBareProject, createPackage, createTsconfig, expectReport, writeFiles } from './support.ts'

const asModule = { type: 'module' }

test('a root tsconfig with only references leads to the paths of each project, and to the source of a workspace', async () => {
  const createBase = (folder) => ({ compilerOptions: { paths: { '@/*': [`../${folder}/*`] } } })
  const project = createBareProject({
    'package.json': asModule,
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
    'tsconfig.node.json': { include: ['vite.config.ts'] },
    'vite.config.ts': 'export default {}',
    'config/base.json': createBase('src'),
    'config/web.json': { extends: './base' },
    'tsconfig.app.json': createTsconfig(
      { module: 'esnext', moduleResolution: 'bundler', verbatimModuleSyntax: true, noEmit: true },
      { extends: ['./config/web.json'], include: ['src'], references: [{ path: './shared' }] },
    ),
    'src/owner.ts': 'export const owner = { app: 1 }',
    'src/next/owner.ts': 'export const owner = { next: 1 }',
    'src/cart.browser.ts': `import { defineStore } from 'kingpost/alpine'
      import { owner } from '@/owner'
      export const cart = defineStore('cart', { owner })`,
    'src/app.ts': `import { createApp } from 'kingpost'
      import { owner } from '@/owner'
      import { owner as shared } from 'shared'
      import './cart.browser.ts'
      export default createApp({ api: { report: () => ({ owner, shared }) }, pages: { '/': () => 'Home' } })`,

    // The workspace has never been built, and uses the same alias for its own folder.
    'shared/package.json': { name: 'shared', ...asModule, exports: './dist/index.js' },
    'shared/tsconfig.json': createTsconfig(
      { module: 'preserve', composite: true, outDir: 'dist', rootDir: 'src', paths: { '@/*': ['./src/*'] } },
      { include: ['src'] },
    ),
    'shared/src/index.ts': "export { owner } from '@/owner'",
    'shared/src/owner.ts': 'export const owner = { shared: 1 }',
    'node_modules/.keep': '',
  })
  symlinkSync(project.path('shared'), project.path('node_modules/shared'), 'junction')
  const entry = 'src/app.ts'
  await expectReport(project, { owner: { app: 1 }, shared: { shared: 1 } }, { entry })

  writeFiles(project, { 'config/base.json': createBase('src/next') })
  expect(await callReport(project, { entry })).toEqual({ owner: { next: 1 }, shared: { shared: 1 } })
})

test.each([
  ['commonjs', 'commonjs', 'require'],
  ['esnext', 'module', 'import'],
])('moduleResolution node finds the types that exports hides, with module %s', async (module, type, copy) => {
  const project = createBareProject({
    'node_modules/old/package.json': { types: 'types/index.d.ts', exports: { require: './a.cjs', import: './b.mjs' } },
    'node_modules/old/a.cjs': "exports.found = { copy: 'require', secret: 1 }",
    'node_modules/old/b.mjs': "export const found = { copy: 'import', secret: 1 }",
    'node_modules/old/types/index.d.ts': 'export const found: { copy: string; secret: number }',
    'node_modules/old/types/public.d.ts': 'export interface Public { copy: string }',
    'package.json': { type },
    'tsconfig.json': createTsconfig({ module, moduleResolution: 'node' }),
    'app.ts': `import { found } from 'old'
      import type { Public } from 'old/types/public'
      export const report = (): Public => found`,
  })
  expect(await callReport(project)).toEqual({ copy })
})

test('#imports, the name of the package itself and customConditions lead to the current source', async () => {
  const conditional = (file) => ({ ...asModule, exports: { custom: file, default: './other.js' } })
  const project = createBareProject({
    'package.json': {
      name: 'shop',
      ...asModule,
      exports: { './stale': './dist/stale.js' },
      imports: {
        '#*': './dist/*.js',
        '#typed': { types: './src/typed.ts', default: './bundled/typed.js' },
        '#custom': { custom: './src/custom.ts', default: './missing.js' },
      },
    },
    'tsconfig.json': createTsconfig(
      { module: 'nodenext', outDir: 'dist', rootDir: 'src', customConditions: ['custom'] },
      { include: ['src'] },
    ),
    ...createPackage('compiled', "export default 'compiled'", "export default 'compiled'", conditional('./index.js')),
    'node_modules/compiled/other.js': "export default 'other'",
    'node_modules/source/package.json': conditional('./index.ts'),
    'node_modules/source/index.ts': "export default 'source' as string",
    'dist/stale.js': "export default 'old'",
    'dist/stale.d.ts': "export default 'old'",
    'bundled/typed.js': "export default 'old'",
    ...Object.fromEntries(
      ['stale', 'unbuilt', 'typed', 'custom'].map((name) => [`src/${name}.ts`, `export default '${name}'`]),
    ),
    'src/app.ts': `import stale from '#stale'
      import self from 'shop/stale'
      import typed from '#typed'
      import custom from '#custom'
      import compiled from 'compiled'
      import source from 'source'
      export const report = async () =>
        [stale, self, (await import('#unbuilt')).default, typed, custom, compiled, source] as const`,
  })
  const entry = 'src/app.ts'
  await expectReport(project, ['stale', 'stale', 'unbuilt', 'typed', 'custom', 'compiled', 'source'], { entry })

  project.write({ 'src/stale.ts': "export default 'changed'" })
  expect((await callReport(project, { entry })).slice(0, 2)).toEqual(['changed', 'changed'])
})

test('global declarations count wherever tsc sees them, and the cache follows them', async () => {
  const addField = (name) => `import 'users'\ndeclare module 'users' { interface User { ${name}: 1 } }\n`
  const project = createBareProject({
    ...createPackage('users', '', 'export interface User extends Audited { own: 1 }'),
    ...createPackage('plugin', '', addField('fromPlugin')),
    'tsconfig.json': createTsconfig({ module: 'commonjs' }, { include: ['src'], exclude: ['src/excluded'] }),
    'src/types/included.ts': `${addField('included')}throw new Error('This file must not run.')`,
    'src/types/script.ts': 'interface Audited { fromScript: 1 }',
    'src/excluded/user.ts': addField('excluded'),
    'outside/user.ts': addField('outside'),
    'src/main.ts': "import '../outside/user'",
    'src/app.ts': `import type { User } from 'users'
      const all = { own: 1, included: 1, fromScript: 1, excluded: 1, outside: 1, added: 1, fromPlugin: 1 } as const
      export const report = (): User => all`,
  })
  const listFields = async () => Object.keys(await callReport(project, { entry: 'src/app.ts' })).sort()
  expect(await listFields()).toEqual(['fromScript', 'included', 'outside', 'own'])

  project.write({ 'src/new/deep/added.ts': addField('added') })
  expect(await listFields()).toContain('added')

  project.write({ 'src/main.ts': "import { register } from 'plugin'" })
  expect(await listFields()).toEqual(['added', 'fromPlugin', 'fromScript', 'included', 'own'])
})

test("Yarn Plug'n'Play is refused, with the setting that fixes it", async () => {
  const project = createBareProject({ '.pnp.cjs': '', 'packages/api/app.ts': 'export const report = () => 1' })
  await expect(loadApp(project.path('packages/api/app.ts'))).rejects.toThrow('nodeLinker: node-modules')
})
