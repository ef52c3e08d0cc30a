import { expect, test, vi } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { serve } from '../support/serve.ts'
import { copyApp, secret, startBrowser, until } from './support.ts'

const firstApp = `
import { createApp, query, mutation, group, fail, topic, provide } from 'kingpost'
import type { Context, MinLength, MaxLength } from 'kingpost'
import { call, live, Form } from 'kingpost/html'

interface Todo { id: number; title: string & MinLength<1> & MaxLength<200>; done: boolean; createdAt: Date }
const changed = topic<Todo>('todos')

const todos: Todo[] = []
const taken = async (title: string) => todos.some((todo) => todo.title === title)
const listTodos = () => todos
const findUser = (_?: string) => ({ id: 1 })
const db = provide(() => ({
  insert: async (input: { title: string }) => todos[todos.push({ ...input, id: 1, done: false, createdAt: new Date() }) - 1],
}))

/** Adds a todo. */
async function addTodo(ctx: Context, input: Pick<Todo, 'title'>) {
  if (await taken(input.title)) return fail('TITLE_TAKEN', { status: 409, data: { title: input.title } })
  const todo = await ctx.get(db).insert(input)
  await changed.publish(ctx, todo)
  return todo
}
async function* watchTodos(ctx: Context) { yield* changed.subscribe(ctx) }

function counter(count: number) {
  return <button class="rounded px-4" {...call(counter, count + 1).replace('this')}>{count}</button>
}
const home = (params: { filter?: 'open' | 'done' }) => <main>{counter(0)}<Form action={addTodo} /></main>

export default createApp({
  api: { todos: group({ list: query(listTodos), add: mutation(addTodo), watch: query(watchTodos) }, { auth: true }) },
  actions: { counter },
  pages: { '/': home },
  authenticate: (ctx) => findUser(ctx.header('authorization')),
})`

const misuses = `
import { type Context, mutation } from 'kingpost'
import { call, hx, live, target } from 'kingpost/html'

const rename = (ctx: Context, id: number, title: string, note?: string) => <i />
async function* follow(ctx: Context, id: number) { yield id }
const box = target()

export const right = [
  <button {...call(rename, 1, 'a')} />,
  <button {...call(mutation(rename), 1, 'a', 'b').on('keyup').debounce(1).every(1).confirm('?').append(box)} />,
  <input {...call(rename, 1)} />,
  <button {...call(rename, 1).include(box).drop()} />,
  <p {...box} {...live(follow, 1)} />,
]

export const wrong = [
  // @ts-expect-error
  call(rename, 'one', 'a'),
  // @ts-expect-error
  call(mutation(rename), 1, 2),
  // @ts-expect-error
  call(rename, 1, 'a', 'b', 'c'),
  // @ts-expect-error
  <button {...call(rename, 1)} />,
  // @ts-expect-error
  call(rename, 1, 'a').replace('#box'),
  // @ts-expect-error
  live(follow),
  // @ts-expect-error
  live(follow, 'one'),
  // @ts-expect-error
  hx({ swap: 'sideways' }),
]`

test('calls are checked against their functions, even one that names itself with no return type', async () => {
  const project = copyApp({ 'first.tsx': firstApp, 'misuses.tsx': misuses })
  const options = { jsx: 'react-jsx', jsxImportSource: 'kingpost', types: ['node'] }
  expect(await typeCheck(project, ['app.tsx', 'first.tsx', 'misuses.tsx'], options)).toBe('')
})

test('a first app counts and adds, with no other file', async () => {
  vi.stubEnv('KINGPOST_SECRET', secret)
  const { url, send } = await serve({ 'app.ts': "export { default } from './first.tsx'", 'first.tsx': firstApp })
  const page = await (await startBrowser())()
  await page.goto(url)
  await page.waitForSelector('button[data-htmx-powered]')

  for (const count of [0, 1, 2]) await page.press(`${count}`)
  await page.shows('main > button', '3')

  await page.getByLabel('Title').fill('Milk')
  await page.press('Submit')
  await until(async () => (await send('/api/todos/list')).body).toMatchObject([{ title: 'Milk' }])
})
