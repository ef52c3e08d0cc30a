// A barrel with no side effects passes on the exports of a module that is also loaded lazily.
import { expect, test } from 'vitest'
import { bundleBrowserFiles } from '../../dist/tools/load/browser-files.js'
import { launch } from '../support/command.ts'
import { createBareProject, createPackage, expectReport } from './support.ts'

const manifest = { type: 'module', sideEffects: false }
const define = (name) => `export const ${name} = () => '${name}'`

test('its exports are defined, in packages and in the files of the app', async () => {
  const names = ['direct', 'nested', 'renamed', 'required', 'indirect']
  const types = names.map((name) => `export function ${name}(): string`).join('\n')
  const files = {
    direct: "export * from 'adapter'",
    nested: "export*from'./nested-inner.js'",
    'nested-inner': "export * from './nested-code.js'",
    'nested-code': define('nested'),
    renamed: "export { original as renamed } from './renamed-inner.js'",
    'renamed-inner': "export * from './renamed-code.js'",
    'renamed-code': define('original'),
    required: "export * from './required-code.js'",
    'required-code': define('required'),
    indirect: "export * from './indirect-code.js'\nexport * from './unused.js'",
    'indirect-code': define('indirect'),
    lazy: "export { indirect } from './indirect-code.js'",
    unused: "export const unused = (globalThis.hasUnusedCode = typeof __serverUrl === 'string')",
  }
  const lazily = `export const load = () => [import('adapter'), import('./nested-code.js'), import('./renamed-code.js'),
    import('./lazy.js'), require('./required-code.js')]`

  const project = createBareProject({
    ...createPackage('adapter', define('direct'), '', manifest),
    ...createPackage('auth', lazily, 'export function load(): unknown', manifest),
    ...Object.fromEntries(Object.entries(files).map(([name, code]) => [`node_modules/auth/${name}.js`, code])),
    ...Object.fromEntries(names.map((name) => [`node_modules/auth/${name}.d.ts`, types])),
    'package.json': manifest,
    'barrel.ts': "export * from './own.ts'",
    'own.ts': define('own'),
    'app.ts': `import { load } from 'auth'
      ${names.map((name) => `import * as ${name} from 'auth/${name}.js'`).join('\n')}
      import { own } from './barrel.ts'
      const values = [${names.map((name) => `${name}.${name}()`)}, own()]
      export const later = async () => void [load(), await import('./own.ts')]
      export const report = () => ({ values, hasUnusedCode: Reflect.get(globalThis, 'hasUnusedCode') === true })`,
  })
  await expectReport(project, {
    values: ['direct', 'nested', 'original', 'required', 'indirect', 'own'],
    hasUnusedCode: false,
  })
})

test('its exports are defined in a browser file', async () => {
  const project = createBareProject({
    ...createPackage('widget', "export * from './code.js'", 'export function draw(): string', manifest),
    'node_modules/widget/code.js': define('draw'),
    ...createPackage('legacy', "exports.load = () => require('widget/code.js')", 'export function load(): unknown'),
    'package.json': { type: 'module' },
    'chart.browser.ts': `import { load } from 'legacy'
      import { draw } from 'widget'
      console.log(draw(), typeof load)`,
  })
  const { scripts } = await bundleBrowserFiles(project.path('app.ts'), {
    code: '',
    files: [project.path('chart.browser.ts')],
  })
  project.write(scripts)

  const { stdout, stderr } = await launch(process.execPath, Object.keys(scripts), { cwd: project.folder }).finished
  expect(stdout + stderr).toBe('draw function\n')
})
