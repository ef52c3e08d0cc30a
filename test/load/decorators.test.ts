import { expect, test } from 'vitest'
import { run } from '../support/command.ts'
import {
  callBuiltReport,
  callReport,
  callTscReport,
  createBareProject,
  createPackage,
  createTsconfig,
  writeFiles,
} from './support.ts'

const withMetadata = { experimentalDecorators: true, emitDecoratorMetadata: true }

const metadata = `
  export const seen: Record<string, string> = {}
  const name = (type: unknown): string => (Array.isArray(type) ? type.map(name).join() : String((type as Function)?.name))
  Object.assign(Reflect, {
    metadata: (kind: string, type: unknown) => (_: object, key = 'new') => { seen[key + ' ' + kind.slice(7)] = name(type) },
  })
  export const Mark = (..._: unknown[]): void => {}`

const entities = {
  'metadata.ts': metadata,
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
}

const inputs = {
  'sign-up.ts': `
    const Field = (..._: unknown[]): void => {}
    const Subclass = (base: any): any => class extends base { isSubclass = true }
    @Subclass export class SignUp {
      @Field email!: string
      @Field plan = 'free'
    }`,
  'page.ts': 'export default class Page { size = 20 }',
}

const tracing = {
  ...createPackage('late', 'exports.isLoaded = true', 'export const isLoaded: boolean'),
  'lib/trace.ts': `interface Gone {
        x: 1
      }
      export class Tracer {
        @((..._: unknown[]) => {}) trace() {
          return new Error().stack
        }
      }`,
}

const app = `import { Tracer } from './lib/trace.js'
      import {
        isLoaded,
      } from 'late'
      const trace = () => isLoaded && new Tracer().trace()
      import { seen } from './metadata.js'
      import { first } from './user.js'
      import { SignUp } from './sign-up.js'
      import type Page from './page.js'
      class Local { id = 1 }

      export const report = (signUp?: SignUp, page?: Page, local?: Local): Record<string, unknown> => ({
        seen,
        fields: Object.keys(first()),
        trace: trace(),
        inputs: [signUp instanceof SignUp, { ...signUp }, page?.constructor.name, page?.size, local instanceof Local],
      })`

test.each([
  { type: 'commonjs', strict: true, target: 'es2020', fields: [] },
  { type: 'module', strict: false, target: 'es2022', fields: ['author'] },
])('decorators, input classes and stack traces work with $type, $target and strict $strict', async (settings) => {
  const { type, strict, target, fields } = settings
  const project = createBareProject({
    ...entities,
    ...inputs,
    ...tracing,
    // Only CommonJS lets the metadata name a class that is still loading.
    ...(type === 'commonjs' && { 'post.ts': entities['post.ts'].replace('Relation<User>', 'User') }),
    'app.ts': app,
    'package.json': { type },
    'base.json': { compilerOptions: withMetadata },
    'tsconfig.json': createTsconfig({ module: 'nodenext', strict, target }, { extends: './base.json' }),
  })
  const fromTsc = await callTscReport(project)
  expect(fromTsc.seen).toMatchObject({ 'id type': 'Number', 'role type': 'String', 'new paramtypes': 'Clock,Date' })
  expect(fromTsc.seen['nick type']).toBe(strict ? 'Object' : 'String')
  expect(fromTsc.fields).toEqual(fields)

  // Vitest rewrites stack traces, so this app runs in a process of its own.
  const params = [{ email: 'ada@example.com' }, {}, {}]
  const { stdout, stderr } = await run(project, ['call', 'app.ts', 'report', '--json', JSON.stringify(params)])
  const expected = {
    seen: fromTsc.seen,
    fields,
    trace: expect.stringMatching(/lib[\\/]trace\.ts:6:18.*app\.ts:5:52/s),
    inputs: [true, { email: 'ada@example.com', plan: 'free', isSubclass: true }, 'Page', 20, true],
  }
  expect(stdout && JSON.parse(stdout), stderr).toEqual(expected)
  expect(stdout).toContain(project.path('lib/trace.ts'))
  expect(await callBuiltReport(project, { params, env: { NODE_OPTIONS: '--enable-source-maps' } })).toEqual(expected)
})

test('a back end in another folder gets its metadata as soon as its own tsconfig asks for metadata', async () => {
  const options = { module: 'commonjs', experimentalDecorators: true }
  const project = createBareProject({
    'server/tsconfig.json': createTsconfig(options),
    'server/metadata.ts': metadata,
    'server/user.ts': "import { Mark } from './metadata'\nexport class User { @Mark id!: number }",
    'app.ts': "import { seen } from './server/metadata'\nimport './server/user'\nexport const report = () => seen",
  })
  expect(await callReport(project)).toEqual({})

  writeFiles(project, { 'server/tsconfig.json': createTsconfig({ ...options, ...withMetadata }) })
  expect(await callReport(project)).toEqual({ 'id type': 'Number' })
})
