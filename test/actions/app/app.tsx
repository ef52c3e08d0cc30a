import { type Context, createApp, query } from 'kingpost'
import { redirect } from 'kingpost/html'
import * as alpine from './alpine.tsx'
import * as calls from './calls.tsx'
import * as live from './live.tsx'
import * as morphs from './morphs.tsx'
import * as navigation from './navigation.tsx'
import { controls } from './state.tsx'

async function enter(ctx: Context, name: string, to?: string) {
  await ctx.session.regenerate()
  await ctx.session.set('name', name)
  return to ? redirect(to) : <p>Welcome</p>
}

async function authenticate(ctx: Context) {
  const id = ctx.header('x-user') ?? (await ctx.session.get<string>('name'))
  return id === undefined ? undefined : { id }
}

export default createApp({
  api: {
    ...controls,
    ...calls.api,
    ...alpine.api,
    signOut: (ctx: Context) => ctx.session.clear(),
    startSession: query((ctx: Context) => ctx.session.id.length),
  },
  pages: {
    '/enter/:name': enter,
    '/sign-in': () => <h1>Sign in</h1>,
    ...calls.pages,
    ...morphs.pages,
    ...live.pages,
    ...navigation.pages,
    ...alpine.pages,
  },
  actions: { ...calls.actions, ...morphs.actions, ...live.actions, ...navigation.actions, ...alpine.actions },
  authenticate,
  signInPage: '/sign-in',
  session: {},
  csp: process.env.CSP === 'strict' ? 'strict' : {},
  css: process.env.CSS ?? [],
  cors: process.env.FRIEND ? { origins: [process.env.FRIEND], credentials: true } : undefined,
})
