// What `authorize` receives, and how it combines with validators. table.test.ts tries it on every transport.
import { createApp, fail, group, mutation } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { expect, test, vi } from 'vitest'
import { z } from 'zod'
import { run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { serve } from '../support/serve.ts'
import { serveGuarded } from './support.ts'

const shapes = await serve(`
  import { type Context, createApp, fail, group } from 'kingpost'

  class Account { constructor(readonly org: string) {} describe() { return this.org } }
  function find(id: number): number
  function find(org: string, name: string): number
  function find() { return 1 }

  export default createApp({ docs: true, api: { open: () => 1, guarded: group({
    none: (ctx: Context) => 1,
    one: (org: string) => 1,
    two: (ctx: Context, org: string, since?: Date) => 1,
    lone: (input: { org: string; page?: number }) => 1,
    optional: (input?: { org: string } | null) => 1,
    destructured: ({ org }: { org: string }) => 1,
    beside: (org: string, changes: { title: string }) => 1,
    list: (orgs: string[]) => 1,
    date: (day: Date) => 1,
    map: (counts: Map<string, number>) => 1,
    instance: (account: Account) => 1,
    union: (target: string | { org: string }) => 1,
    variants: (target: { kind: 'a'; org: string } | { kind: 'b' }) => 1,
    record: (counts: Record<string, { org: string }>) => 1,
    odd: (__proto__: { org: string }, other: number) => 1,
    rest: (org: string, ...ids: number[]) => 1,
    defaulted: (org = 'acme') => 1,
    declared: (org: string) => fail('LOCKED', { data: { until: new Date() } }),
    find,
  }, { authorize: (input) => (globalThis as any).authorize(input) }) } })
`)
const day = new Date(0)
const withProto = (more) => JSON.parse(`{ "__proto__": { "org": "a" } ${more} }`)

test.each([
  ['none', [], {}],
  ['one', ['a'], { org: 'a' }],
  ['one', { org: 'a', extra: 1 }, { org: 'a' }],
  ['two', ['a', day], { org: 'a', since: day }],
  ['lone', [{ org: 'a', extra: 1 }], { org: 'a' }],
  ['lone', { org: 'a', page: 2 }, { org: 'a', page: 2 }],
  ['optional', [], {}],
  ['optional', [null], {}],
  ['destructured', { org: 'a' }, { org: 'a' }],
  ['beside', { org: 'a', title: 't' }, { org: 'a', changes: { title: 't' } }],
  ['list', [['a']], { orgs: ['a'] }],
  ['date', [day], { day }],
  ['map', [[['a', 1]]], { counts: new Map([['a', 1]]) }],
  ['instance', { org: 'a' }, { org: 'a' }],
  ['union', [{ org: 'a' }], { target: { org: 'a' } }],
  ['variants', { kind: 'b', org: 'a' }, { kind: 'b' }],
  ['record', withProto(''), withProto('')],
  ['odd', [{ org: 'a' }, 1], withProto(', "other": 1')],
  ['rest', ['a', 1, 2], { org: 'a', ids: [1, 2] }],
  ['defaulted', [], { org: undefined }],
  ['find', [1], { id: 1 }],
  ['find', ['a', 'n'], { org: 'a', name: 'n' }],
])('%s, called with %j, gives authorize an object', async (name, params, expected) => {
  const authorize = vi.fn(() => true)
  vi.stubGlobal('authorize', authorize)
  expect(await shapes.rpc(`guarded.${name}`, params)).toMatchObject({ result: 1 })

  const [[input]] = authorize.mock.calls
  expect(Object.entries(input)).toEqual(Object.entries(expected))
  expect(input.org).toBe(expected.org)
})

test("a failure is passed on, even with the code of one of the function's own", async () => {
  vi.stubGlobal('authorize', () => fail('LOCKED', { status: 423, data: 'by an admin' }))
  expect((await shapes.post('/api/guarded/declared', ['a'])).body).toMatchObject({ status: 423, data: 'by an admin' })
})

test('the documents and the explorer tell of the refusal', async () => {
  const { paths } = (await shapes.send('/_kingpost/openapi.json')).body
  expect(paths['/api/guarded/one'].post.responses).toHaveProperty('403')
  expect(paths['/api/open'].post.responses).not.toHaveProperty('403')
  expect((await shapes.send('/_kingpost/functions/guarded.one')).text).toMatch(/Authorization.*FORBIDDEN/s)
})

test('anything but true refuses, and a mistake is logged', async () => {
  const [authorize, warn] = [vi.fn(), vi.fn()]
  const logger = { info() {}, warn, error() {} }
  const { status, ran } = await serveGuarded({ own: { authorize }, logger })

  for (const answer of [undefined, null, 1, 'true', {}, [], false, Promise.resolve('yes')]) {
    authorize.mockReturnValueOnce(answer)
    expect(await status()).toBe(403)
  }
  authorize.mockRejectedValueOnce(fail('NOT_FOUND')).mockRejectedValueOnce(new Error('The database is down.'))
  expect([await status(), await status(), ran]).toEqual([404, 500, []])
  expect(warn.mock.calls).toEqual([[expect.anything(), expect.stringContaining('returned undefined')]])
})

test('groups are asked from the outside in, until one refuses, and auth: false removes none', async () => {
  const asked = []
  const ask = (name) => ({ authorize: ({ text }) => asked.push(name) && text !== name })
  const { write } = await serveGuarded({
    outer: ask('outer'),
    inner: ask('inner'),
    own: { ...ask('own'), auth: false },
  })

  expect([(await write({}, 'inner')).status, (await write()).status]).toEqual([403, 200])
  expect(asked).toEqual(['outer', 'inner', 'outer', 'inner', 'own'])
})

test("authorize sees a schema's output, and a refused caller hears from no validator", async () => {
  const validate = vi.fn(({ text }) => text !== 'guarded!' || 'is guarded')
  const { write, ran } = await serveGuarded({
    validate,
    own: {
      validate: z.object({ text: z.string().trim().max(5) }),
      authorize: ({ text }, ctx) => text !== 'other' && ctx.header('x-member') === 'yes',
    },
  })
  const member = { 'x-member': 'yes' }

  expect([(await write(member, ' other ')).status, (await write({}, 'too long')).status]).toEqual([403, 403])
  expect(validate).not.toHaveBeenCalled()
  expect((await write(member, 'too long')).body.detail).toMatch(/5 characters/)
  expect((await write(member, 'guarded!')).body.detail).toMatch(/is guarded/)
  await write(member, ' own ')
  expect(ran).toEqual(['own'])
})

test('a reply is private, and an ETag does not get past authorize', async () => {
  const { send } = await serveGuarded({ own: { authorize: (_, ctx) => ctx.header('x-member') === 'yes' } })
  const get = (headers) => send('/api/outer/inner/read?text=a', { headers })
  const { headers } = await get({ 'x-member': 'yes' })

  expect(headers.get('cache-control')).toContain('private')
  expect((await get({ 'if-none-match': headers.get('etag') })).status).toBe(403)
})

test('an authorize that would be lost stops the start', async () => {
  const head = `import { createApp, group, mutation } from 'kingpost'
    const logged = <Args extends unknown[], Result>(fn: (...args: Args) => Result) => (...args: Args) => fn(...args)`
  const project = createProject({
    'wrapped.ts': `${head}\nexport const wipe = logged(mutation((id: number) => id, { authorize() { return false } }))`,
    'exported.ts': `${head}\nexport const bare = (id: number) => id\nexport const wipe = mutation(bare, { authorize: () => false })`,
  })
  const load = (name, module) => loadApp(project.path(name), module && { module })

  await expect(load('wrapped.ts')).rejects.toThrow('a function with guards (authorize)')
  await expect(load('exported.ts')).rejects.toThrow('wipe has authorize, but its module also exports')
  const api = group({ bare: () => 1, wipe: mutation(() => 1) }, { authorize: false })
  await expect(load('exported.ts', { default: createApp({ api }) })).rejects.toThrow('authorize must be a function')
})

test('a new authorize is a breaking change', async () => {
  const contract = (await shapes.send('/_kingpost/contract.json')).text
  shapes.project.write({ 'new.json': contract, 'old.json': contract.replace('"authorizes":true,', '') })
  expect(await run(shapes.project, ['diff', 'old.json', 'new.json'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('it now has authorize'),
  })
})

test('the input and the user are typed by the function', async () => {
  const project = createProject({
    'types.ts': `import { type Context, fail, type FunctionOptions, group, mutation, query, type User } from 'kingpost'
      interface Member extends User { org: string }
      const lone = (ctx: Context<Member>, input: { org: string; since: Date }) => 1
      const inOrg = ({ org }: { org: string }, ctx: Context<Member>) => org === ctx.user.org
      function find(input: { id: number }): number
      function find(input: { org: string }): number
      function find() { return 1 }

      query(lone, { authorize: async (input, ctx) => input.org === ctx.user.org || fail('NOT_FOUND') })
      query((org: string, id: number) => 1, { authorize: ({ org }) => org === 'a' })
      query((orgs: string[]) => 1, { authorize: ({ orgs }: { orgs: string[] }) => orgs.length < 3 })
      query((day: Date) => 1, { authorize: ({ day }) => day > 0 })
      query(find, { authorize: ({ id }) => id === 1 })
      query(() => 1, { authorize: (_, ctx) => ctx.user !== undefined })
      mutation(lone, { authorize: inOrg })
      group({ lone }, { authorize: inOrg })
      group({ lone }, { authorize: (input, ctx) => input.org === ctx.user?.id })
      export const mark = <Fn extends (id: number) => number>(fn: Fn, options: FunctionOptions) => mutation(fn, options)
      export const own = <Fn extends (id: number) => number>(fn: Fn) => mutation(fn, { authorize: (_, ctx) => !ctx.user })

      // @ts-expect-error
      query(lone, { authorize: (input) => input.tenant === 'a' })
      // @ts-expect-error
      query((input?: { org: string }) => 1, { authorize: ({ org }) => org.length > 0 })
      // @ts-expect-error
      query((input: { id: number }) => 1, { authorize: inOrg })
      // @ts-expect-error
      query(lone, { authorize: (input) => input.org })
      // @ts-expect-error
      query(lone, { authorize: () => {} })`,
  })
  expect(await typeCheck(project, ['types.ts'])).toBe('')
})
