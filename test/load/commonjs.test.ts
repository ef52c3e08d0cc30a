// A build takes over a second, so each project here holds many cases.
import { loadApp } from 'kingpost/node'
import { expect, test } from 'vitest'
import { callReport, callTscReport, createBareProject, createPackage, createTsconfig, expectReport } from './support.ts'

const packages = {
  // Node's lexer cannot see the names of this package.
  ...createPackage(
    'hidden',
    "module.exports = Object.assign(() => 'called', { sign: () => 'signed', defaults: 'defaults' })",
    `declare function hidden(): string
    declare namespace hidden { function sign(): string; const defaults: string }
    export = hidden`,
  ),
  ...createPackage(
    'marked',
    "exports.__esModule = true; exports.default = () => 'default'",
    'export default function marked(): string',
  ),
  ...createPackage('reader', 'exports.seen = process.env.FROM_SOURCE', 'export const seen: string'),
  'node_modules/dual/package.json': { exports: { import: './index.mjs', require: './index.cjs' } },
  'node_modules/dual/index.mjs': "export const copy = 'import'",
  'node_modules/dual/index.d.mts': "export const copy: 'import'",
  'node_modules/dual/index.cjs': "exports.copy = 'require'",
  'node_modules/dual/index.d.cts': "export const copy: 'require'",
}

test.each(['commonjs', 'nodenext'])('a project with module %s runs as under tsc and Node', async (module) => {
  const project = createBareProject({
    ...packages,
    ...createPackage('levels', '', 'export const enum Level { low = 3 }'),
    'tsconfig.json': createTsconfig({ module, esModuleInterop: true }),
    'assigned.ts': 'export = { answer: 42 }',
    'fields.ts': 'export class Fields { unset?: string; set = 1 }',
    'first.ts': "export const early = 'early'\nexport { duringCycle } from './second'\nexport const late = 'late'",
    'second.ts': "import { early, late } from './first'\nexport const duringCycle: string = early + ' ' + late",
    'app.ts': `
      import * as all from 'hidden'
      import whole, { sign } from 'hidden'
      import required = require('hidden')
      import marked from 'marked'
      import { copy } from 'dual'
      import { Level } from 'levels'
      import assigned from './assigned'
      process.env.FROM_SOURCE = 'set between imports'
      import { seen } from 'reader'
      delete process.env.FROM_SOURCE
      import { Fields } from './fields'
      import { duringCycle } from './first'

      const tag = (method: () => string, context: ClassMethodDecoratorContext) => () => String(context.name) + method()
      class Tagged { @tag name(): string { return '!' } }

      export const report = () => ({
        imports: [all.sign(), whole(), sign(), required(), marked(), copy, assigned.answer, Level.low],
        seen, duringCycle, fields: Object.keys(new Fields()), decorated: new Tagged().name(), isMain: require.main === module,
      })`,
  })
  const expected = {
    imports: ['signed', 'called', 'signed', 'called', 'default', 'require', 42, 3],
    seen: 'set between imports',
    duringCycle: 'early undefined',
    fields: ['set'],
    decorated: 'name!',
    isMain: false,
  }

  expect(await callTscReport(project)).toEqual(expected)
  await expectReport(project, expected)
})

test('a project without esModuleInterop runs, and may use Kingpost, its JSX and a package that is an ES module', async () => {
  const project = createBareProject({
    ...packages,
    ...createPackage('unmarked', "exports.default = () => 'unmarked'", 'export default function unmarked(): string'),
    ...createPackage('modern', "export default 'modern'", "export default 'modern'", {
      type: 'module',
      exports: { import: './index.js' },
    }),
    'tsconfig.json': createTsconfig({ module: 'commonjs' }),
    'item.tsx': 'export const Item = ({ text }: { text: string }) => <li>{text}</li>',
    'app.tsx': `
      import * as hidden from 'hidden'
      import { createApp } from 'kingpost'
      import * as html from 'kingpost/html'
      import modern from 'modern'
      import unmarked from 'unmarked'
      import { Item } from './item'
      const report = async (): Promise<string[]> =>
        [hidden(), hidden.sign(), hidden.defaults, unmarked(), await html.render(<Item text={modern} />)]
      export default createApp({ api: { report } })`,
  })
  await expectReport(project, ['called', 'signed', 'defaults', 'unmarked', '<li>modern</li>'], { entry: 'app.tsx' })
})

test('an entry with a top-level await shares its packages with the CommonJS files that it exports', async () => {
  const project = createBareProject({
    ...packages,
    'tsconfig.json': createTsconfig({ module: 'commonjs', esModuleInterop: true }),
    'state.ts': 'export const state: string[] = []',
    'service.ts': `import { copy } from 'dual'
      import { state } from './state'
      export const report = () => [...state, copy]`,
    'connect.ts': "import { state } from './state'\nstate.push(await Promise.resolve('connected'))",
    'app.ts': `
      import * as hidden from 'hidden'
      import { copy } from 'dual'
      import './connect'
      import { state } from './state'
      state.push(hidden.sign(), copy, typeof import.meta.url)
      export * from './service'`,
  })
  await expectReport(project, ['connected', 'signed', 'require', 'string', 'require'])
})

test('.cts and .mts keep their format in any project', async () => {
  const project = createBareProject({
    ...packages,
    'package.json': { type: 'module' },
    'tsconfig.json': createTsconfig({ module: 'nodenext' }),
    'old.cts':
      "import * as hidden from 'hidden'\nimport { copy } from 'dual'\nexport const old = [hidden.sign(), copy]",
    'app.mts':
      "import { copy } from 'dual'\nimport { old } from './old.cjs'\nexport const report = () => [...old, copy]",
  })

  expect(await callTscReport(project, 'out/app.mjs')).toEqual(['signed', 'require', 'import'])
  await expectReport(project, ['signed', 'require', 'import'], { entry: 'app.mts' })
})

test('an entry may assign its exports, and require works in all its forms', async () => {
  const project = createBareProject({
    // NestJS loads its optional peers in this way.
    ...createPackage('framework', "exports.load = () => require('missing-peer')", 'export function load(): void'),
    'tsconfig.json': createTsconfig({ module: 'commonjs', baseUrl: '.' }),
    'jobs/mail.ts': "export const id = 'mail'",
    'words/en.json': { id: 'en' },
    'lib/legacy.cjs': `module.exports = {
      load: (name) => require('../jobs/' + name),
      isRequired: Boolean(module.parent) && module.filename === __filename,
    }`,
    'package.json': {},
    'lib/sibling.ts':
      "export const findManifest = () => require('node:path').relative(__dirname, require.resolve('../package.json'))",
    'app.ts': `
      import { join } from 'node:path'
      import { load } from 'framework'
      import { findManifest } from './lib/sibling'
      const legacy = require('./lib/legacy.cjs')
      if (process.env.NEVER_SET) require('./local-settings')

      function readCode(run: () => unknown): string {
        try { return String(run()) } catch (error) { return (error as { code: string }).code }
      }
      class Service {
        private name = 'mail'
        async report(): Promise<Record<string, unknown>> {
          const { name } = this
          const loaded = [await import(\`./jobs/\${name}\`), await import(\`jobs/\${name}\`),
            require(join(__dirname, 'jobs', name)), legacy.load(name), require(\`./words/\${'en'}\`)]
          return {
            ids: loaded.map(({ id }) => id),
            missing: [readCode(load), readCode(() => require('not-installed'))],
            manifest: findManifest(),
            isRequired: legacy.isRequired,
          }
        }
      }
      export = new Service()`,
  })
  await expectReport(project, {
    ids: ['mail', 'mail', 'mail', 'mail', 'en'],
    missing: ['MODULE_NOT_FOUND', 'MODULE_NOT_FOUND'],
    manifest: '../package.json',
    isRequired: true,
  })
})

test('a missing file is named with its line', async () => {
  const project = createBareProject({
    'tsconfig.json': createTsconfig({ module: 'commonjs' }),
    'app.ts': "interface A {}\n\nimport { gone } from './gone'\nexport const report = (): string => gone",
  })
  await expect(loadApp(project.path('app.ts'))).rejects.toThrow('app.ts:3: Could not resolve "./gone"')
})

test('a new package.json changes the module format of the files below it', async () => {
  const project = createBareProject({
    ...packages,
    'tsconfig.json': createTsconfig({ module: 'nodenext' }),
    'app.ts': "import { copy } from 'dual'\nexport const report = () => copy",
  })
  expect(await callReport(project)).toBe('require')

  project.write({ 'package.json': '{ "type": "module" }' })
  expect(await callReport(project)).toBe('import')
})
