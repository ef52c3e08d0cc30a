// The next version of `before.tsx`.
import { type Context, createApp, query } from 'kingpost'
import { call, Form } from 'kingpost/html'
import { sqliteStore } from 'kingpost/store'

const move = (to: number, from: number) => `from ${from} to ${to}`
const greet = (name: string, ending = '!') => `Hello ${name}${ending}`
const tag = (item: { id: number; isForced?: boolean }) => JSON.stringify(item)
const paint = (item: { colour: 'red' | 'blue' | 'green'; shade?: number }) => JSON.stringify(item)
const count = (amount: string) => amount
const archive = (id: number, reason: string) => `archived ${id}: ${reason}`
const note = (id: number, input: { title: string; comment?: string }) => JSON.stringify([id, input])
const order = (input: { item: string; isInsured: boolean }) => JSON.stringify(input)
const start = (ctx: Context) => ctx.session.id.length > 0 && small()
const again = () => <button id="greet" {...call(greet, 'again')} />

async function* watch(to: number, from: number) {
  yield `from ${from} to ${to}`
}

const home = () => (
  <main>
    <button id="move" {...call(move, 2, 1)}>
      Move
    </button>
    <button id="greet" {...call(greet, 'Ann')} />
    <button id="ask" {...call(greet, 'Ann', '?')} />
    <Form id="note" action={call(note, 1)} />
  </main>
)
const small = () => <button id="greet" {...call(greet, 'Ann')} />

export default createApp({
  actions: { move, greet, tag, paint, count, archive, note, order, again, watch },
  pages: {
    '/': home,
    '/cached': query(() => <button id="move" {...call(move, 2, 1)} />, { cache: { ttl: 600_000, shared: true } }),
    '/live': () => '',
    '/start': start,
    '/admin': query(() => small(), { roles: ['admin'] }),
    '/tools': query(() => small(), { roles: ['admin'] }),
    '/books/:bookId': (bookId: number) => bookId > 0 && small(),
  },
  authenticate(ctx: Context) {
    const [id, ...roles] = ctx.header('x-user')?.split(' ') ?? []
    return id ? { id, roles } : undefined
  },
  session: { ttl: 3_000_000_000_000 },
  store: sqliteStore(process.env.STORE as string),
})
