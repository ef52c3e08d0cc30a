import { type Context, type Failure, fail, type Int, type MaxLength, type MinLength } from 'kingpost'
import { openDatabase } from './database.ts'

export interface Todo {
  id: Int
  title: string & MinLength<1> & MaxLength<200>
  done: boolean
  createdAt: Date
}

interface Row {
  id: number
  title: string
  done: number
  created_at: string
}

type TitleTaken = Failure<'TITLE_TAKEN', { title: string }, 409>
type NotFound = Failure<'NOT_FOUND', undefined>

const database = openDatabase()

/** Lists the todos, oldest first. */
export function listTodos(filter?: 'open' | 'done'): Todo[] {
  const todos = select('SELECT * FROM todos ORDER BY id')
  return filter ? todos.filter((todo) => todo.done === (filter === 'done')) : todos
}

/** Gets one todo. */
export function getTodo(id: Int): Todo | NotFound {
  return select('SELECT * FROM todos WHERE id = ?', id)[0] ?? notFound(id)
}

/** Adds a todo. */
export function addTodo(ctx: Context, { title }: Pick<Todo, 'title'>): Todo | TitleTaken {
  const [todo] = select(
    'INSERT OR IGNORE INTO todos (title, created_at) VALUES (?, ?) RETURNING *',
    title,
    new Date().toISOString(),
  )
  if (!todo) return titleTaken(title)

  ctx.setStatus(201)
  return todo
}

/** Renames a todo, or ticks it off. */
export function updateTodo(
  input: Pick<Todo, 'id'> & Partial<Pick<Todo, 'title' | 'done'>>,
): Todo | NotFound | TitleTaken {
  const [before] = select('SELECT * FROM todos WHERE id = ?', input.id)
  if (!before) return notFound(input.id)

  const { id, title, done } = { ...before, ...input }
  return (
    select('UPDATE OR IGNORE todos SET title = ?, done = ? WHERE id = ? RETURNING *', title, Number(done), id)[0] ??
    titleTaken(title)
  )
}

/** Removes a todo, and gives it back. */
export function removeTodo(id: Int): Todo | NotFound {
  return select('DELETE FROM todos WHERE id = ? RETURNING *', id)[0] ?? notFound(id)
}

function select(sql: string, ...values: (string | number)[]): Todo[] {
  const rows = database.prepare(sql).all(values) as Row[]
  return rows.map(({ id, title, done, created_at }) => ({
    id,
    title,
    done: done === 1,
    createdAt: new Date(created_at),
  }))
}

function notFound(id: number): NotFound {
  return fail('NOT_FOUND', { message: `There is no todo ${id}.` })
}

function titleTaken(title: string): TitleTaken {
  return fail('TITLE_TAKEN', { status: 409, message: 'That is already on the list.', data: { title } })
}
