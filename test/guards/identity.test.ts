import { fail, provide } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { serve } from '../support/serve.ts'
import { as, authenticate, serveGuarded } from './support.ts'

test('the nearest authenticate holds, for each call of a batch', async () => {
  const { batch } = await serveGuarded({ authenticate, inner: { auth: true, authenticate: () => undefined } })
  expect(await batch(['open', 'outer.inner.write'], as('ann'))).toEqual(['open', 'UNAUTHORIZED'])
})

test('a batch is authenticated once', async () => {
  const watched = vi.fn(authenticate)
  const { batch } = await serveGuarded({ authenticate: watched, outer: { auth: true } })
  expect(await batch(['outer.inner.read', 'outer.inner.write'], as('ann'))).toEqual(['a', 'a'])
  expect(watched).toHaveBeenCalledOnce()
})

const readOnly = (ctx) => ctx.name.endsWith('read') && { id: 'key' }
const viaDependency = provide.perCall(readOnly)

test.each([readOnly, (ctx) => ctx.get(viaDependency)])(
  'a key for one function opens no other in its batch',
  async (find) => {
    const { batch } = await serveGuarded({ authenticate: find, outer: { auth: true } })
    expect(await batch(['outer.inner.read', 'outer.inner.write'])).toEqual(['a', 'UNAUTHORIZED'])
  },
)

test('auth: false opens a function in a protected group', async () => {
  expect(await (await serveGuarded({ authenticate, outer: { auth: true }, own: { auth: false } })).status()).toBe(200)
})

test('a stranger learns nothing of the input', async () => {
  const { write } = await serveGuarded({ authenticate, own: { auth: true } })
  expect([(await write({}, 1)).status, (await write(as('ann'), 1)).status]).toEqual([401, 422])
})

test.each([
  [null, 401],
  [false, 401],
  [fail('BANNED', { status: 451 }), 451],
  [true, 500],
  [{ roles: ['admin'] }, 500],
  [{ id: 1, roles: 'not-admin' }, 500],
  [{ id: 0, roles: ['admin'] }, 200],
])('authenticate giving %j leads to %i', async (found, code) => {
  expect(await (await serveGuarded({ authenticate: () => found, own: { roles: ['admin'] } })).status()).toBe(code)
})

test.each([
  ['a type argument', 'interface Member extends User { name: string }'],
  ['module augmentation', "declare module 'kingpost' { interface User { name: string } }\ntype Member = User"],
])('ctx.user is typed by %s, and a type with a user needs sign-in', async (_, declaration) => {
  const { post, project } = await serve(`
    import { type Context, createApp, type User } from 'kingpost'
    ${declaration}

    // @ts-expect-error there may be no user
    export const careless = (ctx: Context) => ctx.user.id
    // @ts-expect-error there is no such field
    export const mistaken = (ctx: Context<Member>) => ctx.user.age

    export default createApp({
      authenticate: (ctx) => (ctx.header('authorization') ? { id: 1, name: 'Ann' } : undefined),
      api: {
        me: (ctx: Context<Member>) => ctx.user.name,
        maybe: (ctx: Context<Member | undefined>) => ctx.user?.name ?? 'guest',
      },
    })
  `)

  expect((await post('/api/me', [])).status).toBe(401)
  expect((await post('/api/me', [], as('ann'))).body).toBe('Ann')
  expect((await post('/api/maybe', [])).body).toBe('guest')
  expect(await typeCheck(project, ['app.ts'], { types: ['node'] })).toBe('')
})
