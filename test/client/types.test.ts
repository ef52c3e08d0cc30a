import { gzipSync } from 'node:zlib'
import { buildSync, transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { emitClient } from '../../dist/contract/emit/client.js'
import { createProject } from '../support/project.ts'
import { bigint, date, nothing, object, string, union } from '../support/shapes.ts'
import { checkStrictly, platforms, serveWithClient } from './generated.ts'

const { project, source, connect } = await serveWithClient({
  'clashes.ts': `
    export interface Response { a: globalThis.Date }
    export interface Date { day: number }
    export interface Error { b: string }
    export interface Plan { c: string }
    export interface Api { d: string }
    export interface CallError { e: string }
    export interface request { f: string }
    export interface createClient { g: string }
  `,
  'app.ts': String.raw`
    import { createApp, fail, type MinLength } from 'kingpost'
    import type * as own from './clashes.ts'

    /** Something to do. */
    interface Todo {
      /** What to do. */
      title: string & MinLength<1>
      at: Date
      parts?: Todo[]
      mark: Date | bigint
    }
    interface Odd { '*/ throw 1 /*': string; '"\n': Date; __proto__: Date; new: 'a\u2028"' }

    /**
     * Adds a todo.
     * @deprecated Use put.
     */
    function add(todo: Todo) {
      return todo.title === 'x' ? fail('TAKEN', { data: { since: todo.at } }) : todo.title === 'y' ? fail('*/ FULL') : todo
    }
    const clash = (all: [own.Response, own.Date, own.Error, own.Plan, own.Api, own.CallError, own.request, own.createClient]) => all

    export default createApp({ api: { todos: { add }, clash, 'a "b"': (odd: Odd) => odd, new: () => 1 } })
  `,
})

test.each(Object.keys(platforms))('the client stands alone and compiles at the strictest for %s', async (platform) => {
  expect(source).not.toMatch(/^import /m)
  expect(await checkStrictly(project, ['client.ts'], { platform })).toBe('')
})

test('wrong calls do not compile, and failure codes narrow', async () => {
  project.write({
    'use.ts': `
      import { createClient, type Todo } from './client.ts'
      declare const todo: Todo
      const api = createClient({ signal: undefined })
      export const at: Date = (await api.$with({ timeout: 1 }).todos.add(todo)).at
      // @ts-expect-error
      api.todos.add({ ...todo, at: 'today' })
      // @ts-expect-error
      api.todos.add()
      // @ts-expect-error
      api.todos.remove(todo)

      const result = await createClient({ throws: false }).todos.add(todo)
      // @ts-expect-error
      result.data
      if (result.ok) result.data.at.getTime()
      else if (result.error.code === 'TAKEN') result.error.data.since.getTime()
      // @ts-expect-error
      else if (result.error.code === 'TIMEOUT') result.error.data.since
      // @ts-expect-error
      else if (result.error.code === 'TYPO') result.error
    `,
  })
  expect(await checkStrictly(project, ['use.ts'])).toBe('')
})

test('types are plain named interfaces with their JSDoc', () => {
  expect(source).toContain(
    '/** Something to do. */\nexport interface Todo {\n  /**\n   * What to do.\n   * @minLength 1',
  )
  expect(source).toMatch(/Adds a todo\.[\s\S]{0,80}@deprecated Use put\.\s+\*\/\s+add\(todo: Todo\): Promise<Todo>/)
})

test("a user's type may have the name of a global or of a part of the client", async () => {
  project.write({
    'names.ts': `
      import type * as own from './client.ts'
      export const all: Parameters<own.Api['clash']>[0] = [
        { a: new Date() } satisfies own.Response, { day: 1 } satisfies own.Date, { b: '' } satisfies own.Error,
        { c: '' } satisfies own.Plan, { d: '' } satisfies own.Api_, { e: '' } satisfies own.CallError_,
        { f: '' } satisfies own.request, { g: '' } satisfies own.createClient_,
      ]
    `,
  })
  expect(await checkStrictly(project, ['names.ts'])).toBe('')
})

test('awkward keys travel as they are', async () => {
  const odd = { '*/ throw 1 /*': 'a', '"\n': new Date(0), ['__proto__']: new Date(1), new: 'a\u2028"' }
  expect(Object.entries(await connect()['a "b"'](odd))).toEqual(Object.entries(odd))
})

test('--types writes the types and no code', async () => {
  project.write({
    'typed.ts':
      "import type { Api, Todo } from './api.js'\nexport const add = (api: Api, todo: Todo): Promise<Todo> => api.todos.add(todo)",
  })
  expect(await checkStrictly(project, ['typed.ts'])).toBe('')
  expect(transformSync(project.read('api.d.ts'), { loader: 'ts', minify: true }).code).toBe('')
})

const contractOf = (result, docs) => ({
  rpcPath: '/rpc',
  limits: { batch: 100, body: 2 ** 20, inFlight: 256 },
  heartbeat: 15_000,
  types: {},
  functions: [{ name: 'get', ...docs, signatures: [{ parameters: [], failures: [], result }] }],
})

test('hostile text in docs and patterns stays text', async () => {
  const text = '*/ }; escaped(); /*\n*/ escaped()\u2028*/ escaped() `${escaped()}`'
  const client = emitClient(
    contractOf(object({ a: { ...string, patterns: [text] } }), { description: text, deprecated: text }),
  )

  expect(client).toContain('escaped()')
  expect(transformSync(client, { loader: 'ts', minify: true }).code).not.toContain('escaped')
  expect(await checkStrictly(createProject({ 'client.ts': client }), ['client.ts'])).toBe('')
})

/** An API of a call and a stream, which both take and give the shape. */
function clientFor(shape) {
  const signature = { parameters: [{ name: 'value', shape }], failures: [], result: shape }
  const functions = [
    { name: 'get', signatures: [signature] },
    { name: 'watch', signatures: [{ ...signature, stream: true }] },
  ]
  return createProject({ 'client.ts': emitClient({ ...contractOf(shape), functions }) })
}

function bundledSize({ folder }, names) {
  const stdin = { contents: `export { ${names} } from './client.ts'`, resolveDir: folder }
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false })
  return gzipSync(outputFiles[0].contents).length
}

const everyKind = object({
  choice: union(date, bigint),
  link: { kind: 'url' },
  data: { kind: 'bytes' },
  totals: { kind: 'map', keys: string, values: date },
})

test.each([
  ['plain JSON', string, 2900],
  ['dates', union(object({ at: date }), nothing), 3000],
  ['unions to tell apart', union(date, bigint), 3400],
  ['every kind of value', everyKind, 3650],
])('the HTTP client of an API with streams and %s compiles, and stays small', async (_, shape, limit) => {
  const project = clientFor(shape)
  expect(bundledSize(project, 'createClient')).toBeLessThan(limit)
  expect(await checkStrictly(project, ['client.ts'])).toBe('')
})

test('the socket transport is in a bundle only where it is imported', () => {
  const project = clientFor(string)
  const added = bundledSize(project, 'createClient, webSocket') - bundledSize(project, 'createClient')
  expect(added).toBeGreaterThan(1000)
  expect(added).toBeLessThan(2100)
})

test('the hook is in a bundle only where it is imported', () => {
  const project = clientFor(string)
  const added = bundledSize(project, 'createClient, createClientWithHook') - bundledSize(project, 'createClient')
  expect(added).toBeGreaterThan(400)
  expect(added).toBeLessThan(800)
})
