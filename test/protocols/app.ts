import {
  type Context,
  createApp,
  type Float32,
  fail,
  group,
  type Int,
  type Int8,
  type Max,
  type Min,
  mutation,
  query,
  topic,
  tracked,
  type Uint64,
} from 'kingpost'

/** Something to do. */
interface Todo {
  id: bigint
  /** Shown in the list. */
  title: string
  due: Date | null
  /** @deprecated Use tags. */
  note?: string
  state: 'open' | 'done'
}

interface Tree {
  label: string
  children: Tree[]
  twin: Tree | null
}

type Formula = { op: 'number'; value: number } | { op: 'add' | 'multiply'; left: Formula; right: Formula }
type Json = string | Json[]
type Nested = Nested[]

interface Scalars {
  small: Int8
  bounded: Int & Min<0> & Max<100>
  whole: Int
  ratio: Float32
  large: Uint64
  stars: 1 | 2 | 3
  flag: boolean
  link: URL
  bytes: Uint8Array
  tags: Set<string>
  times: Record<string, Date>
  gaps: (number | undefined)[]
  anything: unknown
}

interface Formless {
  pair: [string, number]
  lookup: Map<string, number>
  either: string | number | null
  json: Json
  nested: Nested
}

interface UserID {
  digits: number
}
interface UserId {
  letters: string
}

interface Author {
  books: Book[]
  shelf?: Shelf
}
interface Book {
  author: Author
  shelf: Shelf | null
}
interface Shelf {
  books: Book[]
  owner?: Author
}

const saved = new Map<bigint, Todo>()
export const state = { waiting: 0 }
export const news = topic<{ type: string; data: { at: Date } }>('protocols-news')

function evaluate(formula: Formula): number {
  if (formula.op === 'number') return formula.value
  const [left, right] = [evaluate(formula.left), evaluate(formula.right)]
  return formula.op === 'add' ? left + right : left * right
}

/** Adds a todo. */
function add(todo: Todo) {
  if (todo.title === 'taken') return fail('TITLE_TAKEN', { status: 409, message: 'Taken.', data: { id: todo.id } })
  return { ...todo, id: todo.id + 1n, due: todo.due && new Date(todo.due.getTime() + 1000) } as Todo
}

/** @deprecated */
function ping(): void {}

function twice(value: string): string
function twice(value: number): number
function twice(value: string | number): string | number {
  return typeof value === 'string' ? value + value : value * 2
}

async function* count(to: number, fails?: boolean) {
  for (let number = 1; number <= to; number++) yield number
  if (fails) throw fail('BROKE')
}

async function* wait(ctx: Context) {
  state.waiting++
  ctx.signal.addEventListener('abort', () => state.waiting--)
  yield 'waiting'
  await new Promise((resolve) => ctx.signal.addEventListener('abort', resolve))
}

/** Its server goes away after each value. */
async function* days(ctx: Context) {
  const day = Number(ctx.lastEventId ?? 0) + 1
  yield tracked(day, { at: new Date(Date.UTC(2030, 0, day)) })
  if (day < 3) throw fail('UNAVAILABLE')
}

async function* watchNews(ctx: Context) {
  const subscription = news.subscribe(ctx)
  await news.publish(ctx, { type: 'hello', data: { at: new Date(0) } })
  yield* subscription
}

export const options = {
  authenticate: (ctx: Context) => (ctx.header('authorization') === 'ann' ? { id: 'ann', roles: ['admin'] } : undefined),
  api: {
    ping,
    twice,
    todos: { add, findByID: query((id: bigint) => saved.get(id)) },
    math: {
      sum: (...numbers: number[]) => numbers.reduce((a, b) => a + b, 0),
      divide: query((top: number, bottom = 2) => top / bottom),
      negate: query((value: number) => 1 - value),
      length: query((items: string[]) => items.length),
      evaluate,
    },
    echo: {
      tree: (tree: Tree) => tree,
      formula: (formula: Formula) => formula,
      scalars: (scalars: Scalars) => scalars,
      formless: (formless: Formless) => formless,
      scores: (scores: Record<string, number>) => scores,
      ids: (first: UserID, second: UserId) => ({ first, second }),
      author: (author: Author) => author,
    },
    'list-todos': query((input?: { limit?: number; after?: Date }) => input ?? {}),
    'create-todos': (title: string) => title,
    getter: query(() => 'whole word'),
    search: query((input: { text: string | null; size: number; exact: boolean; from: Date; id?: bigint }) => input, {
      method: 'GET',
    }),
    deep: query((input: { tags: string[] }) => input, { method: 'GET' }),
    renamed: mutation(() => 'here', { path: '/other/place', method: 'PUT' }),
    admin: group({ secret: query(() => 'hidden', { rateLimit: { limit: 10, window: 1000 } }) }, { roles: ['admin'] }),
    crash: (): string => {
      throw new Error('the password is swordfish')
    },
    download: query(() => new File(['text'], 'a.txt')),
    streams: { count: query(count), wait: query(wait), days: query(days), news: query(watchNews), change: count },
  },
}

export default createApp(options)
