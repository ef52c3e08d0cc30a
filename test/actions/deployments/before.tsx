import { type Context, createApp, query } from 'kingpost'
import { call, Form, live } from 'kingpost/html'
import { sqliteStore } from 'kingpost/store'

const move = (from: number, to: number) => `from ${from} to ${to}`
const greet = (name: string) => `Hello ${name}`
const tag = (item: { id: number; force: boolean }) => JSON.stringify(item)
const paint = (item: { colour: 'red' | 'blue' }) => JSON.stringify(item)
const count = (amount: number) => `${amount}`
const archive = (id: number) => `archived ${id}`
const note = (id: number, input: { title: string; remark?: string }) => JSON.stringify([id, input])
const order = (input: { item: string }) => JSON.stringify(input)
const start = (ctx: Context) => ctx.session.id.length > 0 && small()
const again = () => <button id="greet" {...call(greet, 'again')} />

async function* watch(from: number, to: number) {
  yield `from ${from} to ${to}`
}

const home = () => (
  <main>
    <button id="move" {...call(move, 1, 2)}>
      Move
    </button>
    <button id="greet" {...call(greet, 'Ann')}>
      Greet
    </button>
    <button id="tag" {...call(tag, { id: 1, force: true })} />
    <button id="paint" {...call(paint, { colour: 'red' })} />
    <button id="count" {...call(count, 3)} />
    <button id="archive" {...call(archive, 3)} />
    <button id="again" {...call(again)} />
    <Form id="note" action={call(note, 1)} />
    <Form id="order" action={order} />
  </main>
)
const small = () => <button id="greet" {...call(greet, 'Ann')} />

export default createApp({
  actions: { move, greet, tag, paint, count, archive, note, order, again, watch },
  pages: {
    '/': home,
    '/live': () => <p id="watch" {...live(watch, 1, 2)} />,
    '/cached': query(() => <button id="move" {...call(move, 1, 2)} />, { cache: { ttl: 600_000, shared: true } }),
    '/start': start,
    '/admin': query(() => small(), { roles: ['admin'] }),
    '/tools': () => small(),
    '/removed': () => small(),
    '/books/:id': (id: number) => id > 0 && small(),
  },
  authenticate(ctx: Context) {
    const [id, ...roles] = ctx.header('x-user')?.split(' ') ?? []
    return id ? { id, roles } : undefined
  },
  session: { ttl: 3_000_000_000_000 },
  store: sqliteStore(process.env.STORE as string),
})
