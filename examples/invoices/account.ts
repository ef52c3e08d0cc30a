import { createHash, timingSafeEqual } from 'node:crypto'
import { type Context, fail, type User } from 'kingpost'
import { redirect } from 'kingpost/html'

export const isDemo = !process.env.INVOICES_PASSWORD

const hash = (text: string) => createHash('sha256').update(text).digest()

/** This app has one account. The todo example shows accounts in a database. */
export async function signIn(ctx: Context, password: string) {
  if (!timingSafeEqual(hash(password), hash(process.env.INVOICES_PASSWORD || 'demo')))
    return fail('WRONG_PASSWORD', { issues: [{ path: ['password'], message: 'is wrong' }] })

  await ctx.session.regenerate()
  await ctx.session.set('user', { id: 'admin' })
}

export async function signOut(ctx: Context) {
  await ctx.session.clear()
  return redirect('/sign-in')
}

export const authenticate = (ctx: Context) => ctx.session.get<User>('user')
