import { describe, expect, test } from 'vitest'
import { open } from './support.ts'

const app = await open({
  'store.ts': `
    import Database from 'libsql'
    import { EventEmitter } from 'node:events'
    import { connect } from './vendor/node_modules/sql'
    class Own { wipe() {} }
    export const db = new Database(':memory:'), own = new Own(), events = new EventEmitter(), sql = connect()
    export const settings = { db, own }, limit = 5
    export const count = () => 1
    export const nested = { deep: () => 2 }
    export { Own }
  `,
  'vendor/node_modules/sql/index.js': 'exports.connect = () => () => "ran"',
  'vendor/node_modules/sql/index.d.ts':
    'interface Sql { (text: string): string; end(): void }\nexport function connect(): Sql',
  'app.ts': `
    import { EventEmitter } from 'node:events'
    import { type Context, createApp, fail, group, query, wireType } from 'kingpost'
    import * as store from './store'
    import { connect } from './vendor/node_modules/sql'

    class Base extends EventEmitter { inherited() { return 'base' } }
    class Service extends Base {
      total = 1
      db = { wipe() {} }
      sql = connect()
      notify: (text: string) => void
      constructor(public send: (text: string) => void) { super(); this.notify = send }
      add(amount: number) { return this.total + amount + this.#secret() }
      arrow = () => this.total
      marked = query(() => this.total)
      get getter() { return () => 1 }
      private hidden() {}
      protected guarded() {}
      #secret() { return 10 }
    }
    class Plain { db = { wipe() {} }; ping() { return 1 } }
    interface MemberContext extends Context { readonly user: { id: string } | undefined }
    class Money { constructor(readonly cents: number) {} }
    class Stamp { secret = 1; toJSON() { return { at: new Date(0) } } }

    function parse(value: string): number
    /** @deprecated Send text. */
    function parse(value: number, radix: number): string
    function parse(value: string | number, radix?: number) { return typeof value === 'string' ? Number(value) : value.toString(radix) }

    /**
     * Greets somebody.
     * @param name - Who it is.
     * @deprecated Use wave.
     */
    function greet(name: string, mark = '!', title?: string) { return [title, name, mark].join('') }

    export default createApp({
      wireTypes: { money: wireType(Money, { encode: (money) => money.cents, decode: (cents) => new Money(cents) }) },
      api: {
        greet, parse, store,
        service: new Service(() => {}),
        frozen: Object.freeze(new Plain()),
        mixed: Object.assign(new Plain(), { extra: () => 1 }),
        grouped: group({
          /** Lists them. */
          list: query(() => [1]),
        }),
        sum: (...numbers: number[]) => numbers.reduce((a, b) => a + b, 0),
        area: ({ width, height = 2 }: { width: number; height?: number }) => width * height,
        wrapped: (...values: Parameters<typeof greet>) => greet(...values),
        first: <Item extends { id: number }>(items: Item[]) => items[0],
        same: async <Value,>(value: Value) => value,
        field: <Row extends { id: number }, Key extends keyof Row & 'id'>(row: Row, key: Key) => row[key],
        inferred: async (id: number) => ({ id, at: new Date(0), tags: new Set(['a']) }),
        whoAmI: (ctx: Context, suffix: string) => ctx.name + suffix,
        picked: (ctx: Pick<Context, 'name'>) => ctx.name,
        narrowed: (ctx: Pick<MemberContext, 'user'>) => ctx.user?.id ?? 'nobody',
        double: (prices: Money[]) => prices.map(({ cents }) => new Money(cents * 2)),
        stamp: () => new Stamp(),
        async take(title: string) {
          if (title === 'a') return fail('TAKEN', { status: 409, data: { since: new Date(0) } })
          if (title === '') return fail('EMPTY')
          return { message: title }
        },
        async *ticks() { yield 1; return fail('ENDED') },
        feed: (): AsyncIterable<Date> => (async function* () {})(),
        sloppy() { const count: number = 'one'; return { ok: true, size: Math.abs('1'), count } },
      },
    })
  `,
})

const below = (prefix) =>
  app.names.filter((name) => name.startsWith(`${prefix}.`)).map((name) => name.slice(prefix.length + 1))

describe('parameters', () => {
  test('may be optional or have a default', async () => {
    expect(await app.call('greet', 'Ann')).toBe('Ann!')
    expect(await app.call('greet', 'Ann', '?', 'Dr ')).toBe('Dr Ann?')
    expect(await app.call('greet')).toBe('INVALID_INPUT')
  })

  test('may be a rest', async () => {
    expect(await app.call('sum', 1, 2, 3)).toBe(6)
    expect(await app.call('sum', 1, '2')).toBe('INVALID_INPUT')
  })

  test('may be destructured', async () => {
    expect((await app.rpc('area', { width: 3 })).result).toBe(6)
    expect(app.signature('area').parameters[0].name).toBe('input')
  })

  test('keep their names through a tuple rest', async () => {
    expect((await app.rpc('wrapped', { name: 'Ann', title: 'Dr ' })).result).toBe('Dr Ann!')
  })

  test('of a generic function take what the constraint allows', async () => {
    expect(await app.call('first', [{ id: 1 }])).toEqual({ id: 1 })
    expect(await app.call('same', { a: [1] })).toEqual({ a: [1] })
    expect(await app.call('field', { id: 1 }, 'id')).toBe(1)
    expect(await app.call('first', [{}])).toBe('INVALID_INPUT')
  })

  test('leave out a Context, or a part of one', async () => {
    expect(await app.call('whoAmI', '!')).toBe('whoAmI!')
    expect(await app.call('picked')).toBe('picked')
    expect(await app.call('narrowed')).toBe('nobody')
    expect(await app.call('narrowed', { user: { id: 'root' } })).toBe('INVALID_INPUT')
  })
})

test('a result is inferred', async () => {
  expect(await app.call('inferred', 1)).toEqual({ id: 1, at: '1970-01-01T00:00:00.000Z', tags: ['a'] })
})

test('a type error in a body does not stop the start', () => {
  expect(app.names).toContain('sloppy')
})

test('each overload has its own input and result', async () => {
  expect(await app.call('parse', '12')).toBe(12)
  expect(await app.call('parse', 255, 16)).toBe('ff')
  expect(await app.call('parse', 255)).toBe('INVALID_INPUT')
  expect(app.find('parse').deprecated).toBeUndefined()
  expect(app.find('parse').signatures[1].deprecated).toBe('Send text.')
})

test('JSDoc describes functions and parameters', () => {
  expect(app.find('greet')).toMatchObject({ description: 'Greets somebody.', deprecated: 'Use wave.' })
  expect(app.signature('greet').parameters[0].description).toBe('Who it is.')
  expect(app.find('grouped.list').description).toBe('Lists them.')
})

test('an instance gives its public methods, and no field', async () => {
  expect(below('service')).toEqual(['add', 'arrow', 'inherited', 'marked'])
  expect(await app.call('service.add', 2)).toBe(13)
  expect(await app.call('service.db.wipe')).toBe('METHOD_NOT_FOUND')
})

test('a frozen or extended instance gives no field either', () => {
  expect(below('frozen')).toEqual(['ping'])
  expect(below('mixed')).toEqual(['extra', 'ping'])
})

test('a module gives its functions and plain objects, and no database', () => {
  expect(below('store')).toEqual(['count', 'nested.deep'])
})

test('a class travels both ways with a wireType, and out with toJSON', async () => {
  expect(await app.call('double', [2])).toEqual([4])
  expect(await app.call('double', ['2'])).toBe('INVALID_INPUT')
  expect(await app.call('stamp')).toEqual({ at: '1970-01-01T00:00:00.000Z' })
})

test('returned failures are recorded, even beside a result with a message', async () => {
  expect(
    app
      .signature('take')
      .failures.map(({ code, status }) => [code, status])
      .sort(),
  ).toEqual([
    ['EMPTY', undefined],
    ['TAKEN', 409],
  ])
  expect((await app.rpc('take', ['a'])).error.data.data).toEqual({ since: '1970-01-01T00:00:00.000Z' })
  expect(await app.call('take', 'b')).toEqual({ message: 'b' })
})

test('streams are recorded with their values and failures', () => {
  expect(app.signature('ticks')).toMatchObject({ stream: true, failures: [{ code: 'ENDED' }] })
  expect(app.signature('feed')).toMatchObject({ stream: true, result: { kind: 'date' } })
})

test("a package's function whose types cannot travel is left out, with a warning", async () => {
  const app = await open({
    'app.ts': `import { createApp } from 'kingpost'
      import * as util from 'node:util'
      export const warnings: string[] = []
      const logger = { info() {}, error() {}, warn: (_: object, text: string) => void warnings.push(text) }
      export default createApp({ logger, api: { util, warnings: () => warnings } })`,
  })

  expect(await app.call('util.promisify')).toBe('METHOD_NOT_FOUND')
  expect(await app.call('warnings')).toContainEqual(
    expect.stringMatching(/^util.promisify is left out: fn is .*function/),
  )
})

test('semver is served whole', async () => {
  const semver = await open(`
    import { createApp } from 'kingpost'
    import * as semver from 'semver'
    export const warnings: string[] = []
    const logger = { info() {}, error() {}, warn: (_: object, text: string) => void warnings.push(text) }
    export default createApp({ logger, api: { semver, warnings: () => warnings } })
  `)

  expect(await semver.call('semver.satisfies', '1.2.3', '^1.0.0')).toBe(true)
  expect(await semver.call('semver.inc', '1.2.3', 'minor')).toBe('1.3.0')
  expect(await semver.call('semver.maxSatisfying', ['1.0.0', '1.1.0'], '^1')).toBe('1.1.0')
  expect(await semver.call('semver.gt', 1, 2)).toBe('INVALID_INPUT')
  expect(await semver.call('semver.parse', '1.2.3')).toMatchObject({ major: 1, minor: 2, patch: 3 })
})
