import { expect, test } from 'vitest'
import { run } from '../support/command.ts'
import { callBuiltReport, callReport, callTscReport, createBareProject, expectReport } from './support.ts'

const packages = {
  'node_modules/hidden/package.json': {},
  'node_modules/reader/package.json': {},
  // Node's lexer cannot see these names.
  'node_modules/hidden/index.js': "module.exports = Object.assign(() => 'called', { sign: () => 'signed' })",
  'node_modules/hidden/index.d.ts':
    'declare function hidden(): string\ndeclare namespace hidden { function sign(): string }\nexport = hidden',
  'node_modules/marked/index.js': "exports.__esModule = true; exports.default = () => 'default'",
  'node_modules/marked/index.d.ts': 'export default function marked(): string',
  'node_modules/dual/package.json': { exports: { import: './index.mjs', require: './index.cjs' } },
  'node_modules/dual/index.mjs': "export const copy = 'import'",
  'node_modules/dual/index.d.mts': "export const copy: 'import'",
  'node_modules/dual/index.cjs': "exports.copy = 'require'",
  'node_modules/dual/index.d.cts': "export const copy: 'require'",
  'node_modules/reader/index.js': "exports.seen = process.env.FROM_SOURCE ?? 'nothing'",
  'node_modules/reader/index.d.ts': 'export const seen: string',
}
const commonJs = (more = {}) => ({ compilerOptions: { module: 'commonjs', target: 'es2020', strict: true, ...more } })

test.each(['commonjs', 'nodenext'])('a project with module %s runs as under tsc and Node', async (module) => {
  const project = createBareProject({
    ...packages,
    'tsconfig.json': commonJs({ module, esModuleInterop: true }),
    'assigned.ts': 'export = { answer: 42 }',
    'fields.ts': 'export class Fields { unset?: string; set = 1 }',
    'app.ts': `
      import * as all from 'hidden'
      import whole, { sign } from 'hidden'
      import required = require('hidden')
      import marked from 'marked'
      import { copy } from 'dual'
      import assigned from './assigned'
      process.env.FROM_SOURCE = 'set between imports'
      import { seen } from 'reader'
      import { Fields } from './fields'

      const tag = (method: () => string, context: ClassMethodDecoratorContext) => () => String(context.name) + method()
      class Tagged { @tag name(): string { return '!' } }

      export const report = () => [all.sign(), whole(), sign(), required(), marked(), copy, assigned.answer, seen,
        Object.keys(new Fields()).join(), new Tagged().name(), require.main === module]`,
  })
  const expected = ['signed', 'called', 'signed', 'called', 'default', 'require', 42, 'set between imports']

  expect(await callTscReport(project)).toEqual([...expected, 'set', 'name!', false])
  await expectReport(project, [...expected, 'set', 'name!', false])
})

test('without esModuleInterop, a namespace import is the module itself', async () => {
  const project = createBareProject({
    ...packages,
    'node_modules/unmarked/index.js': "exports.default = () => 'unmarked'",
    'node_modules/unmarked/index.d.ts': 'export default function unmarked(): string',
    'tsconfig.json': commonJs(),
    'app.ts': `
      import * as hidden from 'hidden'
      import unmarked from 'unmarked'
      export const report = (): string[] => [hidden(), hidden.sign(), unmarked()]`,
  })
  await expectReport(project, ['called', 'signed', 'unmarked'])
})

test('an entry with a top-level await shares its packages with the CommonJS files that it exports', async () => {
  const project = createBareProject({
    ...packages,
    'tsconfig.json': commonJs({ esModuleInterop: true }),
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

test('a CommonJS project may use Kingpost, its JSX, and a package that has only an ES module', async () => {
  const project = createBareProject({
    'node_modules/modern/package.json': { type: 'module', exports: { import: './index.js' } },
    'node_modules/modern/index.js': "export default 'modern'",
    'node_modules/modern/index.d.ts': "export default 'modern'",
    'tsconfig.json': commonJs(),
    'item.tsx': 'export const Item = ({ text }: { text: string }) => <li>{text}</li>',
    'app.tsx': `
      import { createApp } from 'kingpost'
      import * as html from 'kingpost/html'
      import modern from 'modern'
      import { Item } from './item'
      export default createApp({ api: { report: () => html.render(<Item text={modern} />) } })`,
  })
  await expectReport(project, '<li>modern</li>', 'app.tsx')
})

test('.cts and .mts keep their format in any project', async () => {
  const project = createBareProject({
    ...packages,
    'package.json': { type: 'module' },
    'tsconfig.json': commonJs({ module: 'nodenext' }),
    'old.cts':
      "import * as hidden from 'hidden'\nimport { copy } from 'dual'\nexport const old = [hidden.sign(), copy]",
    'app.mts':
      "import { copy } from 'dual'\nimport { old } from './old.cjs'\nexport const report = () => [...old, copy]",
  })

  expect(await callTscReport(project, 'out/app.mjs')).toEqual(['signed', 'require', 'import'])
  await expectReport(project, ['signed', 'require', 'import'], 'app.mts')
})

test('an entry may assign its exports', async () => {
  const project = createBareProject({
    'tsconfig.json': commonJs(),
    'app.ts': 'class Counter { private count = 0; report() { return ++this.count } }\nexport = new Counter()',
  })
  await expectReport(project, 1)
})

const entities = {
  'metadata.ts': `
    export const seen: Record<string, string> = {}
    const name = (type: unknown): string => (Array.isArray(type) ? type.map(name).join() : String((type as Function)?.name))
    Object.assign(Reflect, {
      metadata: (kind: string, type: unknown) => (_: object, key = 'new') => { seen[key + ' ' + kind.slice(7)] = name(type) },
    })
    export const Mark = (..._: unknown[]): void => {}`,
  'types.ts':
    "export interface Shape { x: number }\nexport enum Role { admin = 'admin' }\nexport type Id = number\nexport class Clock {}",
  'user.ts': `
    import { Mark } from './metadata.js'
    import { Clock, Id, Role, Shape } from './types.js'
    import type { Clock as OnlyType } from './types.js'
    import { Post } from './post.js'
    export { Shape } from './types.js'
    @Mark export class User {
      @Mark id!: Id
      @Mark role!: Role
      @Mark shape!: Shape
      @Mark nick!: string | null
      @Mark only!: OnlyType
      @Mark posts!: Post[]
      constructor(clock: Clock, since: Date) {}
    }
    export const first = () => new Post()`,
  'post.ts': `import { Mark } from './metadata.js'
    import { User } from './user.js'
    type Relation<T> = T
    export class Post { @Mark author!: Relation<User> }`,
  'app.ts': "import { seen } from './metadata.js'\nimport './user.js'\nexport const report = () => seen",
}

test.each([
  ['commonjs', true],
  ['module', false],
])('decorator metadata is what tsc writes, in a package of type %s with strict %s', async (type, strict) => {
  const project = createBareProject({
    ...entities,
    ...(type === 'commonjs' && { 'post.ts': entities['post.ts'].replace('Relation<User>', 'User') }),
    'package.json': { type },
    'tsconfig.json': commonJs({
      module: 'nodenext',
      strict,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    }),
  })
  const expected = await callTscReport(project)

  expect(expected).toMatchObject({ 'id type': 'Number', 'role type': 'String', 'new paramtypes': 'Clock,Date' })
  expect(expected['nick type']).toBe(strict ? 'Object' : 'String')
  await expectReport(project, expected)
})

test.each(['commonjs', 'module'])('a stack trace names the line in the source, with type %s', async (type) => {
  const project = createBareProject({
    ...packages,
    'package.json': { type },
    'tsconfig.json': commonJs({ module: 'nodenext', experimentalDecorators: true, emitDecoratorMetadata: true }),
    'lib/trace.ts': `interface Gone {
        x: 1
      }
      export class Tracer {
        @((..._: unknown[]) => {}) trace() {
          return [__dirname, new Error().stack]
        }
      }`,
    'app.ts': `import { Tracer } from './lib/trace.js'
      import {
        seen,
      } from 'reader'
      export const report = () => seen && new Tracer().trace().join()`,
  })
  const trace = await callReport(project)

  expect(trace).toContain(`${project.path('lib/trace.ts')}:6:30`)
  expect(trace).toContain(`${project.path('app.ts')}:5:56`)

  const env = { NODE_OPTIONS: '--enable-source-maps' }
  expect(await callBuiltReport(project, 'app.ts', { env })).toMatch(/lib[\\/]trace\.ts:6:30.*app\.ts:5:56/s)
})

test('a missing file is named with its line', async () => {
  const project = createBareProject({
    'tsconfig.json': commonJs(),
    'app.ts': "interface A {}\n\nimport { gone } from './gone'\nexport const report = (): string => gone",
  })
  expect((await run(project, ['call', 'app.ts', 'report'])).stderr).toContain('app.ts:3: Could not resolve "./gone"')
})
