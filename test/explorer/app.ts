import type { Context, Format, Int, Max, MaxLength, Min, MinLength } from 'kingpost'
import { createApp, fail, group, mutation, query } from 'kingpost'

/** Something that is for sale. */
export interface Product {
  id: Int
  /** Shown on the shelf. */
  title: string & MinLength<1> & MaxLength<80>
  price: number & Min<0>
  tags: ('new' | 'sale')[]
  addedAt: Date
  parts?: Product[]
}

type Payment = { kind: 'card'; number: string } | { kind: 'invoice'; email: Format<'email'> }

export const calls: unknown[] = []
export const ticks = { open: 0, next: () => {} }

/**
 * Finds products by a part of their `title`.
 *
 * It takes no <script>alert(1)</script> for markup.
 */
function search(input: { text?: string; limit?: Int & Min<1> & Max<50> }): Product[] {
  calls.push(input)
  return [{ id: 1, title: 'Tent', price: 120, tags: ['new'], addedAt: new Date(0) }]
}

/** Puts a product on the shelf. */
function add(input: Omit<Product, 'id' | 'parts'>) {
  calls.push(input)
  if (input.title === 'Tent') return fail('TITLE_TAKEN', { status: 409, data: { title: input.title } })
  return { id: 2, ...input }
}

/** Orders some products. */
function order(lines: { id: Int; count: Int }[], payment: Payment) {
  calls.push({ lines, payment })
}

/** Counts for as long as it is read. */
async function* tick(until: Int) {
  ticks.open++
  try {
    for (let count = 1; count <= until; count++) {
      yield count
      await new Promise<void>((resolve) => Object.assign(ticks, { next: resolve }))
    }
    if (until === 1) throw fail('WORN_OUT')
  } finally {
    ticks.open--
  }
}

function convert(value: number): string
function convert(text: string, radix: Int): number
function convert(value: number | string, radix?: number) {
  return typeof value === 'number' ? String(value) : Number.parseInt(value, radix)
}

const record = (...values: unknown[]) => void calls.push(values)
const audit = (_: Context, next: () => Promise<unknown>) => next()

export const options = {
  middleware: { audit },
  authenticate(ctx: Context) {
    const id = ctx.header('authorization')?.replace('Bearer ', '') ?? ctx.cookie('user')
    return id ? { id, roles: [id] } : undefined
  },
  api: {
    sum: (...numbers: number[]) => numbers.reduce((a, b) => a + b, 0),
    convert,
    /** @deprecated Use `products.search`. */
    list: query(() => ['Tent']),
    tick: query(tick),
    products: {
      search: query(search, { cache: { ttl: 1 } }),
      add,
      order,
      rename: mutation((id: string, title: string) => record(id, title), { path: '/:id/title', method: 'PUT' }),
      find: query((id: string | number) => record(id), { method: 'GET' }),
      photo: async (caption: string, photo: File) => record(caption, photo.name, await photo.text()),
      catalogue: query(() => new File(['id\n1\n'], 'catalogue.csv', { type: 'text/csv' })),
    },
    kinds: {
      all: (big: bigint, set: Set<Date>, map: Map<string, URL>, bytes: Uint8Array) => record(big, set, map, bytes),
      text: (text: string) => record(text),
      lookUp: query((text: string) => record(text)),
      form: mutation((text: string) => record(text), { accepts: ['application/x-www-form-urlencoded'] }),
      patch: (change: { done?: boolean; tags?: string[]; owner?: { name: string } | null }, notify = true) =>
        record(change, notify),
      anything: (value: unknown) => record(value),
      clashing: (matches: string, getAttribute: string, addEventListener: number[]) =>
        record(matches, getAttribute, addEventListener),
      counts: (counts: Record<string, number>) => record(counts),
    },
    admin: group(
      { whoAmI: (ctx: Context) => ctx.user?.id },
      { roles: ['admin', 'owner'], rateLimit: { limit: 100, window: 60_000 } },
    ),
  },
}

export default createApp(options)
