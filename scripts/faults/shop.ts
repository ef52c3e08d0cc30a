// The app that is deployed and upgraded. Its next version is this file with each `/* next: ... */` uncommented.
// The first release must be able to run it, and the names of its functions are those in the stored samples.
import { appendFileSync } from 'node:fs'
import { type Context, createApp, query, topic } from 'kingpost'
import { button, call, main, p } from 'kingpost/html'

const payments = topic<{ amount: number; at: Date }>('payments', { backlog: 100_000 })

async function signIn(ctx: Context, name: string): Promise<void> {
  await ctx.session.regenerate()
  await ctx.session.set('user', { id: name })
}

/** Leaves proof of each run in a file, in the session and in the topic. */
async function pay(ctx: Context, amount: number /* next: , memo?: string */): Promise<string> {
  appendFileSync('payments', `${amount}\n`)
  await ctx.session.set('paid', amount)
  await payments.publish(ctx, { amount, at: new Date(amount) })
  return `paid ${amount}` /* next: + (memo ? ` for ${memo}` : '') */
}

async function account(ctx: Context) {
  const user = await ctx.session.get<{ id: string }>('user')
  return { name: user?.id ?? null, paid: (await ctx.session.get<number>('paid')) ?? null }
}

async function* watch(ctx: Context) {
  const subscription = payments.subscribe(ctx)
  await subscription.ready
  yield null
  for await (const payment of subscription) yield payment
}

const greet = (name: string /* next: , title?: string */) => p(`Hello ${name}`)
const home = () => main(button('Greet').with(call(greet, 'Ann')))

export default createApp({
  api: { signIn, pay, account, watch: query(watch) },
  pages: { '/': home },
  actions: { greet },
  session: {},
  authenticate: (ctx: Context) => ctx.session.get<{ id: string }>('user'),
  limits: process.env.DRAIN ? { drain: Number(process.env.DRAIN) } : {},
})
