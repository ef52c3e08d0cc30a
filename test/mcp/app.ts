import { once } from 'node:events'
import {
  type Context,
  createApp,
  fail,
  group,
  type Int,
  type Max,
  type Min,
  type MinLength,
  type Pattern,
  query,
  topic,
  tracked,
} from 'kingpost'
import { mcp } from 'kingpost/plugins'

/** Something to do. */
interface Todo {
  /** What is to be done. */
  title: string & MinLength<1>
  due?: Date
}

interface Tree {
  name: string
  children: Tree[]
}

type Figure = { kind: 'circle'; radius: number } | { kind: 'square'; side: number }

/**
 * Adds two numbers.
 * @param a The first number.
 */
const sum = (a: number, b: Int & Min<0> & Max<9>) => a + b

function find(id: number): string
function find(first: string, last: string): string
function find(one: number | string, other?: string) {
  return `${one} ${other}`
}

const news = topic<string>('news')
const states: Record<string, string> = {}
let lastSignal: AbortSignal | undefined

async function waitForAbort(ctx: Context, key: string) {
  states[key] = 'running'
  await once(ctx.signal, 'abort')
  states[key] = 'aborted'
}

const users: Record<string, { id: string; roles?: string[] }> = {
  'Bearer ann': { id: 'ann', roles: ['admin'] },
  'Bearer bob': { id: 'bob' },
}

const api = {
  sum: query(sum),
  find,
  hidden: () => 'not a tool',
  todos: { add: (todo: Todo) => ({ id: 1, ...todo }), old: { clear: (): void => {} } },

  types: {
    area: (figure: Figure): Figure => figure,
    tree: (tree: Tree) => tree,
    forest: (trees: Tree[]) => trees,
    join: (separator: string, ...words: string[]) => words.join(separator),
    page: (options: { size: number } = { size: 20 }) => options.size,
    count: (counts: Record<string, number>) => Object.keys(counts).length,
    maybe: (give: boolean) => (give ? { found: true } : undefined),
    anything: (value: unknown) => value,
    rich: () => ({
      at: new Date(0),
      big: 2n ** 70n,
      map: new Map([['a', 1]]),
      set: new Set([1]),
      bytes: new Uint8Array([1, 2]),
      url: new URL('https://example.com/a|b?c=^'),
      row: ['a', 1, 2] as [string, ...number[]],
      code: 'a-b' as string & Pattern<'^a\\-b$'>,
      gone: undefined as string | undefined,
    }),
  },

  failures: {
    typed: (id: number) => (id === 1 ? { id } : fail('NO_SUCH', { message: 'There is none.', data: { id } })),
    password: () => fail('WRONG_PASSWORD', { status: 401 }),
    crash: (): string => {
      throw new Error('the password is hunter2')
    },
  },

  streams: {
    async *count(to: number) {
      for (let n = 1; n <= to; n++) yield n
    },
    async *endless(text: string) {
      while (true) yield text
    },
    async *marked() {
      yield tracked('7', { n: 7 })
    },
    async *broken() {
      yield 1
      throw fail('BROKEN')
    },
    async *hang(ctx: Context, key: string) {
      yield 'started'
      await waitForAbort(ctx, key)
    },
    news: query((ctx: Context) => news.subscribe(ctx)),
  },

  calls: {
    hang: waitForAbort,
    state: (key: string) => states[key] ?? 'none',
    wasLastAborted(ctx: Context) {
      const wasAborted = lastSignal?.aborted ?? false
      lastSignal = ctx.signal
      return wasAborted
    },
  },

  files: {
    make: (type: string, bytes: number[]) => new File([new Uint8Array(bytes)], 'a b.bin', { type }),
    either: (asFile: boolean) => (asFile ? new File(['a'], 'a.txt', { type: 'text/plain' }) : { none: true }),
    respond: (status: number, size: number) => new Response('a'.repeat(size), { status }),
    silent: () => new Response(new ReadableStream()),
    broken: () => new Response(new ReadableStream({ pull: (body) => body.error(new Error('hunter2')) })),
    upload: (input: { photos: { file?: File }[] }) => input.photos.length,
  },

  account: group({ me: (ctx: Context) => ctx.user?.id }, { auth: true }),
  admin: group({ wipe: () => 'wiped' }, { roles: ['admin'] }),
}

export default createApp({
  api,
  about: { title: 'Shop', version: '2.0.0', description: 'Sells things.' },
  authenticate: (ctx) => users[ctx.header('authorization') ?? ''],
  plugins: [
    mcp({
      tools: [
        'sum',
        'find',
        'todos.*',
        'types.*',
        'failures.*',
        'streams.*',
        'calls.*',
        'files.*',
        'account.*',
        'admin.*',
      ],
      limits: { values: 5, bytes: 100, duration: 50, file: 10 },
    }),
  ],
})
