// The first release shares no state between copies, so its marks cannot be read.
import { pathToFileURL } from 'node:url'
import { createApp, mutation } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.ts'
import { bundleLibrary, listPackageFiles, listReleasedFiles } from './support.ts'

const project = createProject(listReleasedFiles('node_modules/kingpost'), { packages: false })
const types = 'export declare function wipe(): string'
const marked = `import { mutation } from 'kingpost'; export const wipe = mutation(() => 'wiped', { roles: ['admin'] })`
const tested = `import { isFailure } from 'kingpost'; export const wipe = (value) => isFailure(value)`
const provided = `import { provide } from 'kingpost'; const db = provide(() => 1); export const wipe = (ctx) => ctx.get(db)`
const bundle = (code, options) => bundleLibrary(code, project.folder, options)

function loadWith(name, path = name) {
  project.write({ [`${name}.ts`]: `export { wipe } from '${path}'` })
  return loadApp(project.path(`${name}.ts`))
}

test.each([
  ['installed', marked, 'query() or mutation()', undefined],
  ['minified', bundle(marked, { minify: true }), 'query() or mutation()', {}],
  ['testing', tested, 'isFailure()', undefined],
  ['minified-testing', bundle(tested, { minify: true }), 'isFailure()', {}],
  ['providing', bundle(provided), 'provide()', {}],
])('the package %s stops the start', async (name, code, part, manifest) => {
  project.write(listPackageFiles(name, code, types, manifest))
  const error = await loadWith(name).catch((error) => error)
  expect(error.message).toContain(`The package ${name} uses ${part} from another version of Kingpost`)
  expect(error.message).toMatch(/Fix: .*npm ls kingpost/)
})

test("a bundle among the user's own files stops the start", async () => {
  project.write({ 'vendor/library.js': bundle(marked), 'vendor/library.d.ts': types })
  await expect(loadWith('vendored', './vendor/library.js')).rejects.toThrow(/vendor.library.js uses query/)
})

test('a mark is recognized by itself, wherever it comes from', async () => {
  project.write({
    'app.ts': `import { createApp } from 'kingpost'; export default createApp({ api: { wipe: () => '' } })`,
    'plain.mjs': bundle(marked, { keepNames: true }),
    'small.mjs': bundle(marked, { minify: true }),
  })
  const load = (wipe) => loadApp(project.path('app.ts'), { module: { default: createApp({ api: { wipe } }) } })

  for (const file of ['plain.mjs', 'small.mjs']) {
    const { wipe } = await import(pathToFileURL(project.path(file)))
    for (const each of [wipe, mutation(wipe)])
      await expect(load(each)).rejects.toThrow('wipe was marked by query() or mutation() of another version')
  }

  const released = await import(pathToFileURL(project.path('node_modules/kingpost/index.js')))
  const module = { default: released.createApp({ api: { wipe: () => '' } }) }
  await expect(loadApp(project.path('app.ts'), { module })).rejects.toThrow('uses another version of Kingpost')
})

test('its apps, groups, failures and tracked values work', async () => {
  const code = `import { createApp, fail, group, tracked } from 'kingpost'
    export default createApp({
      authenticate: () => undefined,
      api: {
        admin: group({ wipe: () => 'wiped' }, { roles: ['admin'] }),
        take: () => fail('TAKEN'),
        async *rows() { yield tracked(1, 'row') },
      },
    })`
  const declarations = `import type { App, Failure, Group, Tracked } from 'kingpost'
    declare const app: App<{ admin: Group<{ wipe(): string }>; take(): Failure<'TAKEN'>; rows(): AsyncGenerator<Tracked<string>> }, {}>
    export default app`
  project.write({ ...listPackageFiles('whole', code, declarations), 'whole.ts': `export { default } from 'whole'` })
  const app = await loadApp(project.path('whole.ts'))

  await expect(app.call('admin.wipe')).rejects.toMatchObject({ code: 'UNAUTHORIZED' })
  await expect(app.call('take')).rejects.toMatchObject({ code: 'TAKEN' })
  expect((await (await app.call('rows'))[Symbol.asyncIterator]().next()).value).toBe('row')
})
