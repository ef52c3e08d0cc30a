import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { describe, expect, test } from 'vitest'
import { checkStrictly } from '../client/generated.ts'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { open, refusalOf } from './support.ts'

describe('a class as a result', async () => {
  const rows = [
    ['() => new User()', { id: 1, name: 'Ada' }],
    ['() => [new Admin()]', [{ id: 1, name: 'Ada', level: 2 }]],
    ['() => Reply.ok(new User())', { ok: true, value: { id: 1, name: 'Ada' } }],
    ['() => Reply.ok(new Date(0))', { ok: true, value: '1970-01-01T00:00:00.000Z' }],
    ["(): Omit<User, 'name' | 'label'> => new User()", { id: 1 }],
    ['(): Readonly<Account> => new Account()', { id: 1 }],
    ['() => Object.assign(new Account(), { token: 1 })', { id: 1, token: 1 }],
    ['() => Object.assign(new Post(), { id: 1 })', { id: 1 }],
    ['() => new Hidden()', { id: 1 }],
    ['() => new Exposed()', { id: 1 }],
    ['(): Greeter => ({ id: 1, greet() {} })', { id: 1 }],
    ['() => new Spread()', { id: 1, at: '1970-01-01T00:00:00.000Z' }],
    ['() => new Masked()', { id: 1, kind: 'masked' }],
    ['() => new Rest()', { id: 1 }],
    ['() => new Itself()', { id: 1 }],
    ['() => new Maybe()', { id: 1 }],
    ['() => new Tree()', { children: [{ children: [] }] }],
    ['() => new Overloaded()', { short: true }],
    ['() => new Defaulted()', { id: 1 }],
  ]
  const app = await open({
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "experimentalDecorators": true } }',
    'app.ts': `
      const Exclude = () => (..._: unknown[]) => {}, Expose = Exclude
      class User {
        id = 1
        private hash = 'secret'
        protected salt = 'secret'
        #key = 'secret'
        static count = 0
        onSave = () => this.#key
        constructor(readonly name = 'Ada', private token = 'secret') {}
        get label() { return this.hash }
        greet() {}
      }
      class Admin extends User { level = 2 }
      class Account { id = 1; private hash = 'secret' }
      class Reply<Value> {
        private constructor(readonly ok: boolean, readonly value: Value) {}
        static ok<Value>(value: Value) { return new Reply(true, value) }
      }
      class Post { id!: number; author!: User; readers!: Promise<User[]> }
      class Hidden { id = 1; @Exclude() hash = 'secret' }
      @Exclude() class Exposed { @Expose() id = 1; hash = 'secret' }
      interface Greeter { id: number; greet(): void }
      class Spread { id = 1; at = new Date(0); private hash = 'secret'; toJSON() { return { ...this } } }
      class Masked { id = 1; hash = 'secret'; toJSON() { return { ...this, hash: undefined, kind: 'masked' } } }
      class Rest { id = 1; hash = 'secret'; toJSON() { const { hash, ...rest } = this; return rest } }
      class Maybe { id = 1; toJSON() { return this.id ? { ...this } : null } }
      class Itself { id = 1; toJSON() { return this } }
      class Tree { children: Tree[]; constructor(deep = true) { this.children = deep ? [new Tree(false)] : [] } toJSON() { return { ...this } } }
      class Overloaded {
        toJSON(options: { long: true }): { long: true }
        toJSON(): { short: true }
        toJSON(options?: object) { return options ? { long: true } : { short: true } }
      }
      class Defaulted { toJSON<Json = { id: number }>(): Readonly<Json> { return { id: 1, hash: 'secret' } as Json } }
      ${rows.map(([source], index) => `export const f${index} = ${source}`).join('\n')}`,
  })

  test.each(rows.map((row, index) => [...row, index]))('%s', async (_, result, index) => {
    expect(await app.call(`f${index}`)).toEqual(result)
  })

  test("has the class's own types in the client", async () => {
    app.project.write({
      'use.ts': `import { createClient } from './client.ts'
        const api = createClient()
        export const values: [number, Date] = [(await api.f7()).id, (await api.f3()).value]
        // @ts-expect-error
        export const hash: string = (await api.f0()).hash`,
    })
    await run(app.project, ['generate', 'app.ts', '--client', 'client.ts'])
    expect(await checkStrictly(app.project, ['use.ts'])).toBe('')
  })
})

describe('a class as an input', async () => {
  const files = {
    'dto/sign-up.ts': `
      class Address { zip!: string; country = 'DE' }
      class Base { createdAt?: Date }
      export class SignUp extends Base {
        email!: string
        role: 'user' | 'admin' = 'user'
        addresses: Address[] = []
        private source = 'api'
        describe() { return [this.email, this.source, ...this.addresses.map((each) => each instanceof Address)].join() }
      }`,
    'other.ts': "export default class SignUp { other = 'other' }",
    'app.ts': `
      import { mutation } from 'kingpost'
      import { z } from 'zod'
      import type { SignUp } from './dto/sign-up'
      import type Other from './other'
      class Point { constructor(readonly x: number, readonly y = 7) {} }
      class Page<Item> { items!: Item[] }
      class Filled { email!: string; role = 'user'; constructor(fields: Partial<Filled>) { Object.assign(this, fields) } }
      class Copied { email: string; constructor({ email }: { email: string }) { this.email = email } }
      export const filled = (one: Filled, other: Copied) => [one instanceof Filled && other instanceof Copied, one, other.email]
      export const echo = (input: SignUp) => input
      export const describe = (input: SignUp) => input.describe()
      export const other = (input: Other) => input.other
      export const point = (id: number, input: Point | null) => [input instanceof Point, input?.x, input?.y]
      export const page = (input: Page<Date>) => input instanceof Page && input.items[0] instanceof Date
      export const trimmed = mutation((input: SignUp) => input.describe() + input.role, { validate: z.object({ email: z.string().trim() }) })`,
  }
  const app = await open(files)

  test('is validated, and passed as an instance with its defaults', async () => {
    const input = { email: 'a', addresses: [{ zip: '1' }], source: 'caller', describe: 1 }

    expect(await app.call('echo', input)).toEqual({
      email: 'a',
      role: 'user',
      addresses: [{ zip: '1', country: 'DE' }],
    })
    expect(await app.call('describe', input)).toBe('a,api,true')
    expect(await app.call('echo', {})).toBe('INVALID_INPUT')
    expect(await app.call('echo', { email: 'a', role: 'root' })).toBe('INVALID_INPUT')
  })

  test('is told apart from another of its name', async () => {
    expect(await app.call('other', {})).toBe('other')
  })

  test('gets its fields through its constructor, and its type arguments', async () => {
    expect(await app.call('point', 1, { x: 1 })).toEqual([true, 1, 7])
    expect(await app.call('page', { items: ['2026-01-01T00:00:00Z'] })).toBe(true)
  })

  test('gets its fields as one object, if its constructor takes that', async () => {
    expect(await app.call('filled', { email: 'a' }, { email: 'b' })).toEqual([true, { email: 'a', role: 'user' }, 'b'])
  })

  test('stays an instance after a schema has validated it', async () => {
    expect(await app.call('trimmed', { email: ' a ', role: 'admin' })).toBe('a,apiadmin')
  })

  test('comes from a form', async () => {
    const body = new URLSearchParams({ email: 'a', 'addresses[0][zip]': '1' })
    expect((await app.send('/api/describe', { method: 'POST', body })).body).toBe('a,api,true')
  })

  test('is there in a built server', async () => {
    await run(app.project, ['build', 'app.ts'])
    const built = await (await import(app.project.path('dist/app.js'))).loadApp()
    const request = new Request('http://localhost/api/describe', { method: 'POST', body: '[{"email":"a"}]' })

    expect(await (await built.fetch(request)).json()).toBe('a,api')
    await built.close()
  })

  test('is taken from the exports of a module that the user imported', async () => {
    class Note {
      text = 'default'
    }
    const entry = createProject({
      'app.ts': `import { createApp } from 'kingpost'
        export class Note { text = 'default' }
        export default createApp({ api: { read: (note: Note) => note.text } })`,
    }).path('app.ts')
    const module = { default: createApp({ api: { read: (note) => (note instanceof Note ? note.text : '') } }) }

    await expect(loadApp(entry, { module })).rejects.toThrow('Export Note from the entry file')
    const loaded = await loadApp(entry, { module: { ...module, Note } })
    expect(await (await loaded.fetch(new Request('http://localhost/api/read', { method: 'POST' }))).json()).toBe(
      'default',
    )
    await loaded.close()
  })
})

describe('a type that is made from a built-in travels as the built-in', async () => {
  const date = '2026-01-02T03:04:05.000Z'
  const rows = [
    ['Readonly<Date>', date, 'x'],
    ['Frozen<{ at: Date }>', { at: date }, { at: 1 }],
    ['Frozen<Set<number>>', [1], ['a']],
    ['Readonly<Set<Date>>', [date], [1]],
    ['Readonly<ReadonlyMap<string, Date>>', [['a', date]], [['a', 1]]],
    ['{} & Readonly<ReadonlySet<number>>', [1], ['a']],
    ['Readonly<URL>', 'https://example.com/', 'x'],
    ['Readonly<Buffer>', 'AQID', 1],
    ['Moment', date, 'x'],
    ['Rows<{ id: number }>', [{ id: 1 }], [{}]],
    ['Lookup', [['a', 1]], [[1, 1]]],
    ["Omit<number[], 'push'>", [1], ['a']],
    ['{ x: number }[] & { y: string }[]', [{ x: 1, y: 'a' }], [{ x: 1 }]],
    ['readonly { x: number }[] & Array<{ y?: string }>', [{ x: 1, y: 'a' }], [{ x: 1, y: 1 }]],
    ['{ list: { x: number }[] } & { list: { y: string }[] }', { list: [{ x: 1, y: 'a' }] }, { list: [{ y: 'a' }] }],
    ['[{ x: number }] & [{ y: string }]', [{ x: 1, y: 'a' }], [{ x: 1 }]],
    ['[{ x: number }] & { y: string }[]', [{ x: 1, y: 'a' }], [{ x: 1 }]],
    ['Set<{ x: number }> & Set<{ y: string }>', [{ x: 1, y: 'a' }], [{ x: 1 }]],
    ['string[] & [string, ...string[]]', ['a'], []],
    ["{ x: number } & { readonly ' brand': [unknown, 'Point'] }", { x: 1 }, {}],
    ["Readonly<{ x: number } & { __brand: 'Point' }>", { x: 1 }, {}],
    ["{ x: number } & { __typename: 'Point' }", { x: 1, __typename: 'Point' }, { x: 1 }],
  ]
  const app = await open(`
    type Frozen<Value> = { readonly [Key in keyof Value]: Frozen<Value[Key]> }
    class Moment extends Date {}
    class Rows<Row> extends Array<Row> {}
    class Lookup extends Map<string, number> {}
    class Stack extends Array<number> { total = 1; peek() { return this.at(-1) } }
    export const stack = () => Stack.from([1]) as Stack
    ${rows.map(([type], index) => `export const echo${index} = (value: ${type}) => value`).join('\n')}`)

  test.each(rows.map((row, index) => [...row, index]))('%s', async (_, good, bad, index) => {
    expect(await app.call(`echo${index}`, good)).toEqual(good)
    expect(await app.call(`echo${index}`, bad)).toBe('INVALID_INPUT')
  })

  test('a field that a subclass adds earns a warning', async () => {
    expect(await app.call('stack')).toEqual([1])
    expect((await run(app.project, ['routes', 'app.ts'])).stderr).toMatch(
      /^warning: \S*app.ts:6: total is not sent.*\n$/,
    )
  })
})

describe('a class that cannot travel is refused, with the reason', async () => {
  const rows = [
    ['(value: Money) => 1', /needs arguments.*\n.*wireTypes: { money: wireType\(Money/],
    ['(value: Named) => 1', /needs arguments/],
    ['(value: Day) => 1', /\n.*wireType<Day, string>\(/],
    ['(value: Mailer) => 1', /private field transport/],
    ['(value: Shape) => 1', /abstract/],
    [
      '(value: Id) => 1',
      /\n.*wireType\(Id, { encode: \(value\) => value.toJSON\(\), decode: \(wire\) => new Id\(wire\) }\)/,
    ],
    ['(value: Stack) => 1', /subtype of Array with the member peek/],
    ['() => new Secret()', /no public data fields/],
    ['() => new Problem()', /an Error \(Problem\)/],
    ['() => new Bus()', /not plain data/],
    ['() => new Ping()', /leads back to the same type/],
  ]
  const message = await refusalOf(`${rows.map(([source], index) => `export const f${index} = ${source}`).join('\n')}
    import { EventEmitter } from 'node:events'
    class Money { cents: number; constructor(cents: number) { this.cents = cents } }
    class Mailer { from = ''; private transport!: string }
    class Named { name: string; constructor(row: { first: string }) { this.name = row.first } }
    interface Day { toJSON(): string }
    abstract class Shape { sides = 1 }
    class Id { toJSON() { return '' } }
    class Stack extends Array<number> { peek() {} }
    class Secret { #value = 1; get value() { return this.#value } }
    class Problem extends Error { code = 1 }
    class Bus extends EventEmitter { id = 1 }
    class Ping { toJSON(): Pong | null { return null } }
    class Pong { toJSON(): Ping { return new Ping() } }`)

  test.each(rows.map((row, index) => [...row, index]))('%s', (_, reason, index) => {
    expect(message.split(/^(?=app.ts)/m).find((part) => part.includes(` f${index} `))).toMatch(reason)
  })
})

test('a refusal says so if a wire type is not used', async () => {
  const message = await refusalOf(`import { createApp, wireType } from 'kingpost'
    interface Day { toJSON(): string }
    const day = wireType(Object as any, { encode: String, decode: (): any => ({}) })
    export default createApp({ wireTypes: { day }, api: { take: (day: Day) => 1 } })`)

  expect(message).toMatch(/wireTypes.day is not used.*\n.*take cannot be served/)
})

test('a wire type whose class is undefined when the app runs stops the start', async () => {
  const message = await refusalOf(
    {
      'node_modules/days/index.js': 'module.exports = () => ({})',
      'node_modules/days/index.d.ts':
        'declare function days(): days.Day\ndeclare namespace days { class Day { format(): string } }\nexport = days',
      'app.ts': `import { createApp, wireType } from 'kingpost'
        import days from 'days'
        const day = wireType(days.Day, { encode: (day) => day.format(), decode: () => days() })
        export default createApp({ wireTypes: { day }, api: { today: () => days() } })`,
    },
    { packages: false },
  )
  expect(message).toMatch(/wireTypes.day is undefined when the app runs.*\n {2}Fix: .*constructor/)
})
