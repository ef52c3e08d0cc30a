import { Ajv2020 } from 'ajv/dist/2020.js'
import { loadApp } from 'kingpost/node'
import { describe, expect, test } from 'vitest'
import { checkStrictly } from '../client/generated.ts'
import { run } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { open } from './support.ts'

const shared = `
  import { fail, query } from 'kingpost'
  interface Row { id: number; prefs: { theme: string } | null }
  interface PublicUser { id: number }
  interface User extends PublicUser { hash: string }
  const row: Row = { id: 1, prefs: { theme: 'dark' } }
  const bare: Row = { id: 2, prefs: null }
  const rows = [row, bare]
  const user: User = { id: 1, hash: 'secret' }
  const publicUser: PublicUser = user
  const extra: Record<string, string> = { color: 'red' }
  const byId: Record<string, Row> = {}
  const big = { id: 1, name: 'Ada' }, small = { id: 1 }
  const yes: boolean = Date.now() > 0, no: boolean = !yes
  const none = async (): Promise<Row[]> => []
  const findRow = async () => { const [found] = await none(); return found ?? null }
  const first = <Item>(items: Item[]) => items[0] ?? null
  const toView = ({ id, prefs }: Row) => ({ id, prefs: prefs ?? {} })
  const transaction = <Result>(work: () => Promise<Result>): Promise<Result> => work()
  const ok = <Data>(data: Data) => ({ ok: true, data })
  class Envelope<Data> { constructor(readonly data: Data) {} }
  const json: { value: unknown } = { value: { a: 1 } }
  const guarded = <Values extends unknown[], Result>(work: (...values: Values) => Result) => (...values: Values) => work(...values)
`
const dark = { theme: 'dark' }
const big = { id: 1, name: 'Ada' }

function writeApp(functions) {
  return `${shared}\n${functions.map(([source], index) => `export const f${index} = ${source}`).join('\n')}`
}

describe('a value that the inferred type would lose arrives', async () => {
  const rows = [
    ['() => ({ prefs: row.prefs ?? {} })', { prefs: dark }],
    ['() => ({ prefs: bare.prefs ?? {} })', { prefs: {} }],
    ['() => ({ prefs: row.prefs || {} })', { prefs: dark }],
    ['() => ({ prefs: row.prefs ? row.prefs : {} })', { prefs: dark }],
    ['() => row.prefs ?? {}', dark],
    ['() => { const prefs = row.prefs ?? {}; return { prefs } }', { prefs: dark }],
    ['() => { const { prefs = {} } = row as { prefs?: { theme: string } }; return { prefs } }', { prefs: dark }],
    ['() => { if (!row.prefs) return {}; const { prefs } = row; return prefs }', dark],
    ['() => toView(row)', { id: 1, prefs: dark }],
    ['() => toView(row).prefs', dark],
    ['() => ({ ...toView(row), more: 1 })', { id: 1, prefs: dark, more: 1 }],
    ['() => { const { id, ...rest } = toView(row); return rest }', { prefs: dark }],
    [
      '() => rows.map(toView)',
      [
        { id: 1, prefs: dark },
        { id: 2, prefs: {} },
      ],
    ],
    ['() => rows.map((each) => each.prefs ?? {})', [dark, {}]],
    ['() => Promise.all(rows.map(async (each) => each.prefs ?? {}))', [dark, {}]],
    ['() => rows.map((each) => each.prefs ?? {}).slice(0, 1)', [dark]],
    ['() => ({ deep: { list: [{ prefs: row.prefs ?? {} }] } })', { deep: { list: [{ prefs: dark }] } }],
    ['() => ({ meta: ({ a: [1] } as unknown) ?? {} })', { meta: { a: [1] } }],
    ["() => ({ meta: ('text' as string | { a: 1 } | null) ?? {} })", { meta: 'text' }],
    ['() => ({ tags: (extra as Record<string, string> | null) ?? {} })', { tags: { color: 'red' } }],
    ['() => ({ ...extra, id: 1 })', { color: 'red', id: 1 }],
    ['() => ({ id: 1, ...extra })', { color: 'red', id: 1 }],
    ['() => ({ ...small, ...(yes ? extra : {}) })', { color: 'red', id: 1 }],
    ['() => { const base = { ...extra, id: 1 }; return { ...base, more: 2 } }', { color: 'red', id: 1, more: 2 }],
    ['() => ({ ...small, [extra.color]: true })', { id: 1, red: true }],
    ['() => ({ ...(big as object), more: 2 })', { id: 1, name: 'Ada', more: 2 }],
    ['() => rows.reduce((all, each) => ({ ...all, [`row${each.id}`]: each.id }), {})', { row1: 1, row2: 2 }],
    ['() => (yes ? big : small)', { id: 1, name: 'Ada' }],
    ['() => (no ? big : small)', { id: 1 }],
    ['() => { if (yes) return big; return small }', { id: 1, name: 'Ada' }],
    ['() => [big, small]', [{ id: 1, name: 'Ada' }, { id: 1 }]],
    ['() => { const list = [small]; list.push(big); return list }', [{ id: 1 }, { id: 1, name: 'Ada' }]],
    ['() => { let result = small; if (yes) result = big; return result }', { id: 1, name: 'Ada' }],
    ['async () => { const [found] = await none(); return found ?? null }', null],
    ['async () => (await none())[0] || null', null],
    ['async () => ({ found: (await none())[0] ?? null })', { found: null }],
    ['async () => { const [found] = await none(); return { id: found?.id } }', {}],
    ['async () => { const [found] = await none(); return found?.id ?? null }', null],
    ['async () => { const [found] = await none(); return found && toView(found) }', null],
    ['async () => { const [found] = await none(); return found ?? undefined }', null],
    ['() => byId.missing ?? null', null],
    ['() => none().then((found) => found[0] ?? null)', null],
    ['() => none().then(([found]) => found ?? null)', null],
    ['() => transaction(async () => (await none())[0] ?? null)', null],
    ['() => findRow()', null],
    ['async () => { const found = await findRow(); if (found) console.log(found); return found }', null],
    ['async () => ({ found: await findRow() })', { found: null }],
    ['async () => { const [found] = await Promise.all([findRow(), none()]); return found }', null],
    ['async () => first(await none())', null],
    ['() => [7].map((id) => byId[id] ?? null)', [null]],
    ['query(async () => (await none())[0] ?? null)', null],
    ['guarded(async () => (await none())[0] ?? null)', null],
    ['guarded(findRow)', null],
    ['() => Object.fromEntries(rows.map((each) => [each.id, each.prefs ?? {}]))', { 1: dark, 2: {} }],
    ['() => new Map([[1, row.prefs ?? {}]])', [[1, dark]]],
    ['() => [1, row.prefs ?? {}] as const', [1, dark]],
    ['() => [big, small][0]', { id: 1, name: 'Ada' }],
    ['async () => ok((await none())[0] ?? null)', { ok: true, data: null }],
    ['() => ok(yes ? big : small)', { ok: true, data: big }],
    ['async () => new Envelope(await findRow())', { data: null }],
    ['() => (json.value ? json.value : null)', { a: 1 }],
    ['() => ({ value: json.value! })', { value: { a: 1 } }],
    ['() => ({ toJSON: () => (yes ? big : small) })', big],
    ['() => { const out = { in: { prefs: {} } }; out.in.prefs = row.prefs!; return out }', { in: { prefs: dark } }],
    ['() => { const out = { list: [small] }; out.list.push(big); return out }', { list: [{ id: 1 }, big] }],
  ]
  const app = await open(writeApp(rows))

  test.each(rows.map((row, index) => [...row, index]))('%s', async (_, result, index) => {
    expect(await app.call(`f${index}`)).toEqual(result)
  })

  test('with no warning', async () => {
    expect((await run(app.project, ['routes', 'app.ts'])).stderr).toBe('')
  })

  test('and the client has its type', async () => {
    app.project.write({
      'use.ts': `import { createClient } from './client.ts'
        const api = createClient()
        export const theme: string | undefined = (await api.f0()).prefs.theme
        // @ts-expect-error
        export const id: number = (await api.f33()).id`,
    })
    await run(app.project, ['generate', 'app.ts', '--client', 'client.ts'])
    expect(await checkStrictly(app.project, ['use.ts'])).toBe('')
  })
})

describe('a type that is right is not widened', async () => {
  const rows = [
    ['() => rows[0]'],
    ['async () => { const found = await findRow(); if (!found) throw new Error(); return found }'],
    ['async () => { const found = await findRow(); return found ? found : row }'],
    ['async () => (await findRow())!'],
    ['async () => (await findRow()) ?? row'],
    ['async () => { let found = await findRow(); if (!found) found = row; return found }'],
    ['(): Row => rows[0] ?? null'],
  ]
  const app = await open(`${writeApp(rows)}
    export const orFail = () => byId.missing ?? fail('NO_ROW', { status: 404 })
    export const take = (view: ReturnType<typeof toView>) => view.id
    export async function* watch() { yield row.prefs ?? {} }`)

  test.each(rows.map((row, index) => [...row, index]))('%s', (_, index) => {
    expect(app.signature(`f${index}`).result).toEqual({ kind: 'ref', name: 'Row' })
  })

  test('a failure after ?? is declared', () => {
    expect(app.signature('orFail')).toMatchObject({ result: { name: 'Row' }, failures: [{ code: 'NO_ROW' }] })
  })

  test('an input keeps the type that the checker gives it', () => {
    expect(app.signature('take').parameters[0].shape.properties[1].shape).toEqual({ kind: 'object', properties: [] })
  })

  test('a stream is recovered too', async () => {
    expect((await app.send('/api/watch', { method: 'POST' })).text).toContain('{"theme":"dark"}')
  })
})

describe('where a wider type could reveal a hidden field, the start warns instead', async () => {
  const rows = [
    ['() => (no ? user : publicUser)', { id: 1 }, /lacks hash of `user`.*User \| PublicUser/],
    ['() => { if (no) return user; return publicUser }', { id: 1 }, /lacks hash/],
    [
      '() => { const one = { who: user }, other = { who: publicUser }; return no ? one : other }',
      { who: { id: 1 } },
      /lacks who.hash/,
    ],
    ['() => { const copy = { ...publicUser }; return no ? user : copy }', { id: 1 }, /lacks hash/],
    ['() => [publicUser, user]', [{ id: 1 }, { id: 1 }], /lacks hash/],
    ['() => (no ? [user] : [publicUser])', [{ id: 1 }], /lacks \[\].hash/],
    ['() => ({ ...publicUser, ...extra })', { id: 1 }, /lacks the keys of `...extra`.*Record<string, string>/],
    ['() => ({ ...(yes ? big : small), more: 1 })', { id: 1, more: 1 }, /spread lacks name/],
    ['() => ok(no ? user : publicUser)', { ok: true, data: { id: 1 } }, /lacks hash/],
    ['() => { const out = { who: publicUser }; if (no) out.who = user; return out }', { who: { id: 1 } }, /lacks hash/],
    ['() => Object.assign({ id: 1 }, row.prefs ?? {})', { id: 1 }, /adds fields/],
    ['() => { const out = { in: {} }; Object.assign(out.in, extra); return out }', { in: {} }, /adds fields/],
    ['() => { const out = { id: 1 }; Object.assign(out, extra); return out }', { id: 1 }, /adds fields/],
    ['() => { const out = { id: 1 }; (out as any).more = 1; return { out } }', { out: { id: 1 } }, /adds fields/],
    ['() => rows.reduce((all, each) => { (all as any)[each.id] = 1; return all }, {})', {}, /adds fields/],
  ]
  const source = writeApp(rows)
  const app = await open(source)
  const { stderr } = await run(app.project, ['routes', 'app.ts'])

  test.each(rows.map((row, index) => [...row, index]))('%s', async (_, result, warning, index) => {
    const line = source.split('\n').findIndex((text) => text.startsWith(`export const f${index} `)) + 1

    expect(await app.call(`f${index}`)).toEqual(result)
    expect(stderr.split('\n').find((text) => text.includes(`app.ts:${line}: `))).toMatch(warning)
  })
})

describe('without strictNullChecks, null and [] stand for any value, as they do for tsc', async () => {
  const rows = [
    [
      '() => { const out = { items: [], who: null }; out.items.push(1); out.who = big; return out }',
      { items: [1], who: big },
    ],
    ['() => { let out = []; out = out.concat(big); return out }', [big]],
    ['() => { const out = []; const fill = (list) => list.push(1); fill(out); return out }', [1]],
    ['() => rows.reduce((all, each) => all.concat(each.id), [])', [1, 2]],
    ['() => { const out = []; out.push(publicUser); return out }', [{ id: 1 }]],
    [
      '() => Object.assign(new (class { items = []; who = null })(), { items: [1], who: 2 } as {})',
      { items: [1], who: 2 },
    ],
    ['(list = [], who = null) => ({ list, who })', { list: [1], who: 2 }, [[1], 2]],
  ]
  const app = await open({ 'tsconfig.json': '{ "compilerOptions": { "strict": false } }', 'app.ts': writeApp(rows) })

  test.each(rows.map(([source, result, input = []], index) => [source, result, input, index]))(
    '%s',
    async (_, result, input, index) => {
      expect(await app.call(`f${index}`, ...input)).toEqual(result)
    },
  )
})

test('a parameter that is typed by its default of {} refuses fields, and the start warns', async () => {
  const app = await open('export const patch = (id: number, changes = {}) => id')

  expect(await app.call('patch', 1, {})).toBe(1)
  expect(await app.call('patch', 1, { title: 'New' })).toBe('INVALID_INPUT')
  expect((await run(app.project, ['routes', 'app.ts'])).stderr).toMatch(/app.ts:1: changes has no type/)
})

describe('a field that an inferred result drops at run time', () => {
  const project = createProject({
    'app.ts': `import { createApp } from 'kingpost'
      export const warnings: string[] = (globalThis as any).warnings = []
      const logger = { ...console, warn: (_: object, message: string) => warnings.push(message) }
      const widen = <Value extends object>(value: Value): Value => Object.assign(value, { late: 'secret' })
      class Account { id = 1; private hash = 'secret' }
      export default createApp({ logger, api: {
        inferred: () => ({ items: [widen({ id: 1 }), widen({ id: 2 })] }),
        written: (): { id: number } => widen({ id: 1 }),
        account: () => new Account(),
      } })`,
  })

  async function collectWarnings(dev) {
    const app = await loadApp(project.path('app.ts'), { dev })
    globalThis.warnings.length = 0
    for (const name of ['inferred', 'inferred', 'written', 'account']) {
      const response = await app.fetch(new Request(`http://localhost/api/${name}`, { method: 'POST' }))
      expect(await response.text()).toMatch(/^(?!.*secret).*"id":1/)
    }
    await app.close()
    return globalThis.warnings
  }

  test('is logged once in development, without its value', async () => {
    expect(await collectWarnings(true)).toEqual([
      expect.stringMatching(/^inferred returned result.items\[\].late, (?!.*secret)/),
    ])
  })

  test('is not looked for in production', async () => {
    expect(await collectWarnings(false)).toEqual([])
  })
})

describe('without strictNullChecks', async () => {
  const app = await open({
    'tsconfig.json': '{ "compilerOptions": {} }',
    'app.ts': `
      interface Post { title: string; at: Date; tags: string[]; kind: 'a' | 'b'; author: { name: string } }
      export const missing = async (): Promise<Post> => null
      export const partial = (): Post => ({ title: null, at: null, tags: [null, 'a'], kind: null, author: undefined })
      export const wrong = (): Post => ({ title: 1 } as any)
      export const take = (post: Post) => 1`,
  })
  const partial = { title: null, at: null, tags: [null, 'a'], kind: null }

  test('null and undefined may stand anywhere in a result', async () => {
    expect(await app.call('missing')).toBe(null)
    expect(await app.call('partial')).toEqual(partial)
    expect(await app.call('wrong')).toBe('INTERNAL')
  })

  test('an input still takes null only where it is written', async () => {
    expect(await app.call('take', { ...partial, author: { name: 'a' } })).toBe('INVALID_INPUT')
  })

  test('the OpenAPI document says so', async () => {
    const { components } = (await app.send('/_kingpost/openapi.json')).body
    const fits = (name, value) =>
      new Ajv2020({ strict: false, validateFormats: false }).validate(
        { components, $ref: `#/components/schemas/${name}` },
        value,
      )

    expect([fits('Post', null), fits('Post', partial), fits('Post', { title: 1 })]).toEqual([true, true, false])
    expect(fits('PostInput', partial)).toBe(false)
  })
})
