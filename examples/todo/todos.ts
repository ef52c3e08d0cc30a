import { type Context, type Failure, fail, type Int, type MaxLength, type MinLength, topic } from 'kingpost'
import type { Account } from './accounts.ts'
import { database } from './database.ts'

export interface Todo {
  id: Int
  title: string & MinLength<1> & MaxLength<200>
  done: boolean
  createdAt: Date
  /** The name of the attached file. */
  attachment?: string
}

export type Filter = 'open' | 'done'

export interface Change {
  kind: 'added' | 'updated' | 'removed'
  todo: Todo
}

interface Row {
  id: number
  title: string
  done: number
  created_at: string
  attachment: string | null
}

export type SignedIn = Context<Account>
type TitleTaken = Failure<'TITLE_TAKEN', { title: string }, 409>
type NotFound = Failure<'NOT_FOUND', undefined>

export const changes = topic<Change>('todos')
const columns = '*, (SELECT name FROM attachments WHERE todo = todos.id) AS attachment'

/** Lists your todos, oldest first. */
export function listTodos(ctx: SignedIn, filter?: Filter): Todo[] {
  const todos = select(ctx, `SELECT ${columns} FROM todos WHERE owner = :owner ORDER BY id`)
  return filter ? todos.filter((todo) => todo.done === (filter === 'done')) : todos
}

/** Gets one todo. */
export function getTodo(ctx: SignedIn, id: Int): Todo | NotFound {
  return find(ctx, id) ?? notFound(id)
}

/** Adds a todo. */
export async function addTodo(ctx: SignedIn, { title }: Pick<Todo, 'title'>): Promise<Todo | TitleTaken> {
  const sql = 'INSERT OR IGNORE INTO todos (owner, title, created_at) VALUES (:owner, :title, :now) RETURNING *'
  const [todo] = select(ctx, sql, { title, now: new Date().toISOString() })
  if (!todo) return titleTaken(title)

  ctx.setStatus(201)
  return announce(ctx, 'added', todo)
}

/** Renames a todo, or ticks it off. */
export async function updateTodo(
  ctx: SignedIn,
  input: Pick<Todo, 'id'> & Partial<Pick<Todo, 'title' | 'done'>>,
): Promise<Todo | NotFound | TitleTaken> {
  const before = find(ctx, input.id)
  if (!before) return notFound(input.id)

  const { id, title, done } = { ...before, ...input }
  const sql = `UPDATE OR IGNORE todos SET title = :title, done = :done WHERE owner = :owner AND id = :id RETURNING ${columns}`
  const [todo] = select(ctx, sql, { id, title, done: Number(done) })
  return todo ? announce(ctx, 'updated', todo) : titleTaken(title)
}

/** Removes a todo, and gives it back. */
export async function removeTodo(ctx: SignedIn, id: Int): Promise<Todo | NotFound> {
  const [todo] = select(ctx, 'DELETE FROM todos WHERE owner = :owner AND id = :id RETURNING *', { id })
  return todo ? announce(ctx, 'removed', todo) : notFound(id)
}

/** Follows the changes to your todos. */
export function watchTodos(ctx: SignedIn): AsyncIterable<Change> {
  return changes.subscribe(ctx)
}

/** For pages, where a todo that has gone is a toast or a 404, and no case to handle. */
export function requireTodo(ctx: SignedIn, id: Int): Todo {
  const todo = find(ctx, id)
  if (!todo) throw notFound(id)
  return todo
}

export async function announce(ctx: SignedIn, kind: Change['kind'], todo: Todo): Promise<Todo> {
  await changes.publish(ctx, { kind, todo }, { to: ctx.user.id })
  return todo
}

function find(ctx: SignedIn, id: number): Todo | undefined {
  return select(ctx, `SELECT ${columns} FROM todos WHERE owner = :owner AND id = :id`, { id })[0]
}

function select(ctx: SignedIn, sql: string, values: Record<string, string | number> = {}): Todo[] {
  const rows = ctx
    .get(database)
    .prepare(sql)
    .all({ ...values, owner: ctx.user.id }) as Row[]
  return rows.map(({ id, title, done, created_at, attachment }) => ({
    id,
    title,
    done: done === 1,
    createdAt: new Date(created_at),
    ...(attachment && { attachment }),
  }))
}

function notFound(id: number): NotFound {
  return fail('NOT_FOUND', { message: `There is no todo ${id}.` })
}

function titleTaken(title: string): TitleTaken {
  const message = 'That is already on the list.'
  return fail('TITLE_TAKEN', { status: 409, message, data: { title }, issues: [{ path: ['title'], message }] })
}
