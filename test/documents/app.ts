import {
  type Context,
  createApp,
  type Failure,
  type Format,
  fail,
  group,
  type Int,
  type MaxLength,
  type Min,
  mutation,
  query,
} from 'kingpost'

/** Something written down. */
interface Note {
  id: Int & Min<1>
  /** What it says. */
  text: string & MaxLength<10>
  /** @deprecated Use text. */
  title?: string
  replies: Note[]
}
interface Problem {
  author: Format<'email'>
}
interface Größe$ {
  bytes: bigint
}
interface Disk {
  used: Größe$
  place: [x: number, y?: string]
}
interface Search {
  text: string
  tags: string[]
  since?: Date
  exact?: boolean
  range?: { from: number; to: number }
  order?: { by: string; down: boolean }[]
}

/**
 * Finds a note.
 *
 * Replies come with it.
 * @param id Its number.
 */
function get(id: Int): Note | Failure<'NOT_FOUND', undefined> | Failure<'HIDDEN', { until: Date }, 404> {
  if (id === 2) return fail('HIDDEN', { status: 404, data: { until: new Date(0) } })
  if (id === 3) throw fail('TEAPOT', { status: 418 })
  if (id === 4) throw new Error('A fault.')
  if (id === 5) throw fail('UNSEEN', { status: 404 })
  return id === 1 ? { id, text: 'Hi', replies: [] } : fail('NOT_FOUND')
}

function save(ctx: Context, note: Note): Note {
  ctx.setStatus(201)
  return note
}

function size(text: string): number
function size(width: number, height: number): number
function size(first: string | number, height = 1): number {
  return typeof first === 'string' ? first.length : first * height
}

/** @deprecated Use notes.get. */
function report(problem: Problem): void {
  void problem
}

async function* count(to: Int) {
  for (let number = 1; number <= to; number++) yield { number, at: new Date(0) }
}

export default createApp({
  docs: true,
  paths: { base: '/v1' },
  about: { description: 'Keeps notes.', credentials: ['bearer', { header: 'X-Api-Key' }] },
  logger: { info() {}, warn() {}, error() {} },
  authenticate: (ctx) => {
    const id = ctx.header('authorization')?.replace('Bearer ', '') ?? ctx.header('x-api-key')
    return id ? { id, roles: [id] } : undefined
  },
  api: {
    notes: {
      get: query(get, { path: '/:id' }),
      save: mutation(save, { method: 'PUT', path: '/:id' }),
      remove: mutation((key: Int, reason?: string) => ({ key, reason }), { method: 'DELETE', path: '/:key' }),
      search: query((search: Search) => search),
    },
    admin: group({ count: query(() => 1) }, { roles: ['admin', 'owner'] }),
    disk: (disk: Disk) => disk,
    labels: query((labels: Record<string, number>) => labels),
    sum: (...numbers: number[]) => numbers.reduce((sum, each) => sum + each, 0),
    pad: (width: number = 3, text: string) => text.padStart(width),
    move: (x: number, y?: number) => [x, y ?? 0] as [number, number],
    size,
    report,
    formOnly: mutation((name: string) => name, { accepts: ['application/x-www-form-urlencoded'] }),
    upload: async (title: string, files: File[], place: { x: number }) => ({
      title,
      place,
      texts: await Promise.all(files.map((file) => file.text())),
    }),
    download: query(() => new File(['a,b'], 'a.csv', { type: 'text/csv' })),
    raw: query(() => new Response('Gone', { status: 410 })),
    count: query(count),
  },
})
