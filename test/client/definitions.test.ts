import { readdirSync, statSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { linkPackages } from '../mounting/support.ts'
import { run, startServer, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { openLanguageServer, openTsserver } from './editors.ts'

const sources = {
  'server/app.ts': `import { createApp, group, mutation, query as read } from 'kingpost'
import { valid } from 'semver'
import * as barrel from './barrel.ts'
import { Shelf, logged, made, notes, remove as drop, typed } from './others.ts'
import * as todos from './todos.ts'
import { grüßen } from './wé ird.ts'

const shelf = new Shelf()

export default createApp({
  docs: true,
  api: {
    todos,
    barrel,
    admin: group({ deep: { list: read(todos.list), drop: mutation(logged(drop)) } }),
    shelf,
    bound: shelf.count.bind(shelf),
    notes: group(notes),
    inline: read((): number => 1),
    method(): void {},
    'dotted.name': todos.list,
    made,
    typed,
    grüßen,
    valid: (text: string) => valid(text),
  },
})
`,
  'server/todos.ts': `import { fail, mutation, query } from 'kingpost'

export interface Todo { title: string }
export interface Api { clashes: true }

/** Lists them. */
export function list(): Todo[] { return [] }
export const add = mutation(async (input: { title: string }) => (input.title ? input : fail('EMPTY')))
function search(text: '\\u2028'): Api[] { return [] }
export const find = query(search)
export function get(id: number): Todo
export function get(title: string): Todo[]
export function get(key: number | string): Todo | Todo[] { return [] }
export async function* watch(): AsyncGenerator<Todo> {}
export namespace tags {
  export function rename(): void {}
}
`,
  'server/barrel.ts': "export { list as all } from './todos.ts'\nexport * from './star.ts'\n",
  'server/star.ts': 'export const starred = (): void => {}\n',
  'server/others.ts': `export class Shelf {
  count(): number { return 0 }
  clear = (): void => {}
}
export function logged<Args extends unknown[], Result>(inner: (...values: Args) => Result) {
  return function wrapper(...values: Args): Result { return inner(...values) }
}
export function remove(id: number): void {}
interface Notes { write(text: string): void }
export const notes: Notes = {
  write(text) {},
}
function make() {
  return { made(): void {} }
}
export const { made } = make()
type Handler = () => void
export const typed: Handler = () => {}
`,
  'server/wé ird.ts': '\ufeff// 日本語 😀\r\n\r\n/* é😀 */ export function grüßen(): void {}\r\n',
}

/** A `|` is the cursor. The other columns are the file, the name and a part of the line where the jump must land. */
const jumps = [
  ['api.todos.|list()', 'server/todos.ts', 'list', 'function list'],
  ['api.todos.|add({ title: "" })', 'server/todos.ts', 'add', 'const add'],
  ['api.todos.|find', 'server/todos.ts', 'search', 'function search'],
  ['api.todos.|get(1)', 'server/todos.ts', 'get', '(id: number)'],
  ['api.todos.|get("")', 'server/todos.ts', 'get', '(title: string)'],
  ['api.todos.|watch()', 'server/todos.ts', 'watch', 'function* watch'],
  ['api.todos.tags.|rename()', 'server/todos.ts', 'rename', 'function rename'],
  ['api.todos.|tags', 'server/todos.ts', 'tags', 'namespace tags'],
  ['api.barrel.|all()', 'server/todos.ts', 'list', 'function list'],
  ['api.barrel.|starred()', 'server/star.ts', 'starred', 'const starred'],
  ['api.|admin', 'server/app.ts', 'admin', 'admin: group'],
  ['api.admin.deep.|list()', 'server/todos.ts', 'list', 'function list'],
  ['api.admin.deep.|drop(1)', 'server/others.ts', 'remove', 'function remove'],
  ['api.shelf.|count()', 'server/others.ts', 'count', 'count(): number'],
  ['api.shelf.|clear()', 'server/others.ts', 'clear', 'clear ='],
  ['api.|bound()', 'server/others.ts', 'count', 'count(): number'],
  ['api.notes.|write("")', 'server/others.ts', 'write', 'write(text) {}'],
  ['api.|inline()', 'server/app.ts', 'inline', 'inline: read'],
  ['api.|method()', 'server/app.ts', 'method', 'method(): void'],
  ['api.dotted.|name()', 'server/todos.ts', 'list', 'function list'],
  ['api.|made()', 'server/others.ts', 'made', 'return { made'],
  ['api.|typed()', 'server/others.ts', 'typed', 'const typed'],
  ['api.|grüßen()', 'server/wé ird.ts', 'grüßen', 'function grüßen'],
  ['api.$with({}).todos.|list()', 'server/todos.ts', 'list', 'function list'],
  ['createClient({ throws: false }).todos.|list()', 'server/todos.ts', 'list', 'function list'],
  ['queries.todos.|find.queryKey', 'server/todos.ts', 'search', 'function search'],
  ['queries.todos.|add.mutationOptions()', 'server/todos.ts', 'add', 'const add'],
  ['api.|$with({})', 'web/client.ts', '$with', '$with(options'],
  ['todo.|title', 'web/client.ts', 'title', 'title: string'],
]

const preamble = [
  "import { type Api_, createClient } from './client.ts'",
  "import { createQueries } from './queries.ts'",
  'const api = createClient()',
  'const queries = createQueries(api)',
  'const [todo] = await api.todos.list()',
]

const compilerOptions = { strict: true, module: 'preserve', allowImportingTsExtensions: true, noEmit: true, types: [] }
const project = createProject(
  {
    ...sources,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'web/caller.ts': [...preamble, ...jumps.map(([code]) => code.replace('|', ''))].join('\n'),
  },
  { packages: false },
)
linkPackages(project, '.', ['semver', '@types/semver'])
linkPackages(project, 'examples/react', ['@tanstack/query-core'])

const flags = ['--client', 'web/client.ts', '--tanstack', 'web/queries.ts', '--client-map']
const generate = (...more) => run(project, ['generate', 'server/app.ts', ...flags, ...more])
expect(await generate()).toMatchObject({ code: 0 })

describe.each([
  ['the language server of TypeScript 7', openLanguageServer],
  ['tsserver 6', openTsserver],
])('in %s', async (_, open) => {
  const findDefinitions = await open(project, 'web/caller.ts')

  test.each(jumps.map((jump, index) => [...jump, index]))('%s is in %s', async (code, file, name, line, index) => {
    const found = await findDefinitions(preamble.length + index, code.indexOf('|') + 1)
    expect(found).toEqual([{ file, name, line: expect.stringContaining(line) }])
  })

  test('a field of an inline type leads to its own function', async () => {
    const [found] = await findDefinitions(preamble.length + 1, 'api.todos.add({ ti'.length)
    expect(found).toMatchObject({ file: 'server/todos.ts', line: expect.stringContaining('const add') })
  })
})

test('the calls keep their types', async () => {
  project.write({
    'web/typed.ts': `${preamble.join('\n')}
      type Is<One, Other> = 0 extends 1 & One ? false : [One, Other] extends [Other, One] ? true : false
      const found = await api.todos.find('\\u2028')
      const result = await createClient({ throws: false }).$with({}).todos.add({ title: '' })
      const options = queries.todos.find.queryOptions('\\u2028')
      true satisfies Is<typeof found, Api_[]>
      true satisfies Is<Awaited<ReturnType<typeof options.queryFn>>, Api_[]>
      if (!result.ok && result.error.code === 'EMPTY') true satisfies Is<typeof result.error.data, undefined>
      queries.$key()
      // @ts-expect-error
      api.todos.add({ title: 1 })
      // @ts-expect-error
      queries.todos.missing`,
  })
  const options = { allowImportingTsExtensions: true, skipLibCheck: false }
  expect(await typeCheck(project, ['web/typed.ts', 'web/caller.ts'], options)).toBe('')
})

test('the map has relative paths, and its files do not make the cache stale', async () => {
  const { sources } = JSON.parse(project.read('web/client.mapped.d.ts.map'))
  expect(sources).toContain('../server/todos.ts')
  expect(sources.filter((path) => !path.startsWith('../server/'))).toEqual([])

  // The cache was written before the generated files existed.
  const written = () => statSync(project.path('server/.kingpost/app.ts/manifest.json')).mtimeMs
  const before = written()
  expect(await generate('--check')).toMatchObject({ code: 0 })
  expect(written()).toBe(before)
})

test('after an edit that only moves lines, --check finds the stale maps, and dev renews them', async () => {
  project.write({ 'server/todos.ts': `\n\n${sources['server/todos.ts']}` })
  const { code, stderr } = await generate('--check')
  expect([code, stderr.match(/^\S+(?= is stale)/gm)]).toEqual([
    1,
    ['web/client.mapped.d.ts.map', 'web/queries.mapped.d.ts.map'],
  ])
  expect(stderr).toContain('kingpost generate server/app.ts --client web/client.ts --client-map')

  const server = await startServer(project, ['dev', 'server/app.ts', ...flags])
  const before = project.read('web/client.mapped.d.ts.map')
  project.write({ 'server/todos.ts': `\n\n\n\n\n${sources['server/todos.ts']}` })
  await vi.waitFor(() => expect(project.read('web/client.mapped.d.ts.map')).not.toBe(before), { timeout: 30_000 })

  const findDefinitions = await openLanguageServer(project, 'web/caller.ts')
  expect(await findDefinitions(preamble.length, 'api.todos.li'.length)).toMatchObject([{ name: 'list' }])
  expect(await (await fetch(`${server.url}/_kingpost/contract.json`)).text()).not.toMatch(/todos\.ts|column/)
})

test('without the flag, the client is one file', async () => {
  await run(project, ['generate', 'server/app.ts', '--client', 'alone/client.ts'])
  expect(readdirSync(project.path('alone'))).toEqual(['client.ts'])
  expect(project.read('alone/client.ts')).not.toMatch(/^import /m)
})

test.each([
  [['server/app.ts'], 2, '--client-map needs a TypeScript client'],
  [['server/app.ts', '--client', 'client.js'], 2, '--client-map needs a TypeScript client'],
  [['contract.json', '--client', 'client.ts'], 2, '--client-map needs the entry file'],
  [['server/app.ts', '--client', 'a.ts', '--types', 'a.mapped.d.ts'], 2, 'Two outputs name the same file'],
  [['server/app.ts', '--client', 'own/client.ts'], 1, 'own/client.mapped.d.ts was not written by Kingpost'],
])('generate %j --client-map is refused', async (words, code, message) => {
  project.write({ 'own/client.mapped.d.ts': 'export {}' })
  expect(await run(project, ['generate', ...words, '--client-map'])).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  })
})
