import { type Context, createApp, mutation, query, topic, type User } from 'kingpost'
import { echo } from './kingpost.ts'

const news = topic<string>('news')

async function signIn(ctx: Context): Promise<void> {
  await ctx.session.regenerate()
  await ctx.session.set('user', { id: 7, roles: ['member'] })
}

async function* watch(ctx: Context): AsyncGenerator<string> {
  yield 'subscribing'
  yield* news.subscribe(ctx)
}

const nobody = (): undefined => undefined

// The first two are for the guards suite, and the others for the one that counts Redis's commands.
export default createApp({
  session: {},
  authenticate: (ctx) => ctx.session.get<User>('user'),
  api: {
    signIn,
    echo: mutation(echo, { roles: ['member'], rateLimit: { limit: 10_000_000, window: 1000 } }),
    open: mutation(echo, { authenticate: nobody }),
    signedIn: mutation(echo, { auth: true }),
    cached: query(echo, { authenticate: nobody, cache: { ttl: 600_000 } }),
    publish: mutation((ctx: Context) => news.publish(ctx, 'news'), { authenticate: nobody }),
    watch: query(watch, { authenticate: nobody }),
  },
})
