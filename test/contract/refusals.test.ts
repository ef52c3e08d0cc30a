import { describe, expect, test } from 'vitest'
import { open, refusalOf } from './support.ts'

describe('a type with no wire form stops the start, with place, function, path and fix', async () => {
  const rows = [
    ['(job: { steps: { run: () => void }[] }) => 1', 'job.steps[].run', 'is a function'],
    ['(key: symbol) => 1', 'key', 'is a symbol'],
    ['(value: Money) => 1', 'value', 'is an instance of the class Money'],
    ['(value: Stamp) => 1', 'value', 'cannot be created from JSON'],
    ['() => ({ later: Promise.resolve(1) })', 'result.later', 'is a promise'],
    ['() => new Error()', 'result', 'is an Error'],
    ['(text: String) => 1', 'text', 'is the wrapper type String'],
    ['(pattern: RegExp) => 1', 'pattern', 'is a RegExp'],
    ['(bytes: ArrayBuffer) => 1', 'bytes', 'is an ArrayBuffer'],
    ['(items: Iterable<1>) => 1', 'items', 'is an iterable'],
    ['(value: { run(): void }) => 1', 'value', 'is an object with the method run'],
    ['(file: File) => [file]', 'result[]', 'is a file'],
    ['(id: 1, ctx: k.Context) => 1', 'ctx', 'is a Context'],
    ["(id: 1, ctx: Pick<k.Context, 'ip'>) => 1", 'ctx', 'is a Context'],
    ['(value: string & number) => 1', 'value', 'never'],
    ['(value: number & k.MinLength<1>) => 1', 'value', 'applies only to a string or an array'],
    ['(value: k.Int & k.Min<2> & k.Max<1>) => 1', 'value', '2 is above 1'],
    ["(value: k.Pattern<'('>) => 1", 'value', 'invalid pattern'],
    ['(value: number & k.Min<number>) => 1', 'value', 'not a literal'],
  ]
  const message = await refusalOf(
    [
      ...rows.map(([source], index) => `export const f${index} = ${source}`),
      "import type * as k from 'kingpost'",
      'class Money { constructor(cents: number) {} }',
      'class Stamp { toJSON() { return 1 } }',
    ].join('\n'),
  )
  const lines = message.split('\n')

  test.each(rows.map((row, index) => [...row, index]))('%s', (_, path, what, index) => {
    const at = lines.findIndex((line) => line.startsWith(`app.ts:${index + 1}: f${index} cannot be served: ${path} `))

    expect(lines[at], message).toContain(what)
    expect(lines[at + 1]).toMatch(/^ {2}Fix: \w/)
  })
})

test('a type that expands for ever is refused in a few lines', async () => {
  const message = await refusalOf(`
    interface Deep<T> { next: Deep<T[]> }
    interface Wide<T> { a: Wide<[T, 1]>; b: Wide<[T, 2]>; c: Wide<[T, 3]>; d: Wide<[T, 4]> }
    type Bare<T> = T extends unknown ? [Bare<[T]>] : never
    export const deep = (value: Deep<1>) => 1, wide = (value: Wide<1>) => 1, bare = (value: Bare<1>) => 1
  `)

  for (const name of ['deep', 'wide', 'bare'])
    expect(message).toMatch(new RegExp(`${name} cannot be served: .* infinitely`))
  expect(message.length).toBeLessThan(1000)
})

test('a long chain of plain types is not taken for an endless one', async () => {
  const chain = Array.from({ length: 150 }, (_, index) => `interface T${index} { next: T${index + 1}[] }`)
  const app = await open(`${chain.join('\n')}\ntype T150 = string\nexport const take = (value: T0) => 1`)
  expect(await app.call('take', { next: [{ next: [] }] })).toBe(1)
})

test('a type error in a signature, or in a type that it uses, stops the start', async () => {
  const message = await refusalOf({
    'types.ts': "interface User { id: number }\nexport type Key = Pick<User, 'di'>\nexport type Unused = Nowhere",
    'app.ts':
      "import type { Key } from './types'\nexport const a = (key: Key) => 1\nexport const b = (value) => 1\nexport const c = (value: Strng) => 1",
  })

  expect(message).toMatch(/^types.ts:2: Type '"di"'.*\n {2}Fix: /m)
  expect(message).toMatch(/^app.ts:3: Parameter 'value'.*\n {2}Fix: Give the parameter a type/m)
  expect(message).toContain("app.ts:4: Cannot find name 'Strng'")
  expect(message).not.toContain('Nowhere')
})

describe.each([true, false])('with strict %s, an unresolved import stops the start', async (strict) => {
  const missing = "import type { Missing } from './nowhere'\n"
  const written = {
    direct: `${missing}export const f = (value: Missing) => 1`,
    pick: `${missing}export const f = (value: Pick<Missing, 'a'>) => 1`,
    extended: `${missing}interface Own extends Missing { a: 1 }\nexport const f = (value: Own) => 1`,
    keys: `${missing}export const f = (value: keyof Missing) => 1`,
    conditional: `${missing}export const f = (value: Missing extends string ? 1 : 2) => 1`,
    inferred: `${missing}export function f() { const row = {} as Partial<Missing>; return { row } }`,
    called: `${missing}const load = (): Omit<Missing, 'a'> => ({})\nexport const f = () => load()`,
    method: `${missing}class Rows { all(): (keyof Missing)[] { return [] } }\nexport const f = () => new Rows().all()`,
    reexported: "import type { Missing } from './reexported-index'\nexport const f = (value: Partial<Missing>) => 1",
    ignored: `// @ts-ignore\n${missing}export const f = (value: Partial<Missing>) => 1`,
    namespace: "import type * as all from './nowhere'\nexport const f = (value: Partial<all.Missing>) => 1",
    inline: "export const f = (value: Partial<import('./nowhere').Missing>) => 1",
    wrapped: `${missing}const wrap = <A extends unknown[]>(fn: (...all: A) => 1) => (...all: A) => fn(...all)
      export const f = wrap((value: Missing extends string ? 1 : 2) => 1)`,
    passedOn: "import type { Missing } from 'typed'\nexport const f = (value: Missing extends 1 ? 1 : 2) => 1",
    untypedType: "import type { Thing } from 'untyped'\nexport const f = (value: Partial<Thing>) => 1",
  }
  const brought = {
    untypedValue: "import { make } from 'untyped'\nexport const f = () => make()",
    untypedMember: "import all from 'untyped'\nexport const f = async () => ({ a: (await all.make()).a })",
    packaged: "import type { Broken } from 'typed'\nexport const f = (value: Broken) => 1",
    packagedBase: "import type { Child } from 'typed'\nexport const f = (value: Child) => 1",
  }

  for (const roads of [written, brought]) {
    const names = Object.keys(roads)
    const message = await refusalOf(
      {
        ...Object.fromEntries(names.map((name) => [`${name}.ts`, roads[name]])),
        'tsconfig.json': JSON.stringify({ compilerOptions: { strict } }),
        'reexported-index.ts': "export type { Missing } from './nowhere'",
        'node_modules/untyped/index.js': 'exports.make = () => 1',
        'node_modules/typed/index.d.ts': `${missing}export interface Broken { a: Missing }
          export type { Missing }
          interface Parent extends Missing {}
          export interface Child extends Parent { a: 1 }`,
        'app.ts': names.map((name) => `export { f as ${name} } from './${name}'`).join('\n'),
      },
      { packages: false },
    )

    test.each(names)('%s', (name) => {
      expect(message).toMatch(new RegExp(`^${name}(-index)?\\.ts:\\d+: .*\\n {2}Fix: Correct the import`, 'm'))
    })
  }
})

test('names that clash, and trees that cannot be read, stop the start', async () => {
  const message = await refusalOf(`import { createApp } from 'kingpost'
    const f = () => 1, record: Record<string, () => 1> = {}
    class Service { run() {} }
    export default createApp({ api: { 'a.b': f, a: { b: f }, c: f, 'c.d': f, rpc: { x: f }, record, Service, loose: f as any } })`)

  expect(message).toContain('app.ts:4: Two functions are named a.b.')
  expect(message).toContain('c is a function, so it cannot also hold c.d.')
  expect(message).toContain('cannot be named "rpc.x"')
  expect(message).toContain('record is a record')
  expect(message).toContain('Service is a class.')
  expect(message).toContain('loose has the type any')
})
