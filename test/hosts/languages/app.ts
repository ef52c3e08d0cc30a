import { type Context, createApp, fail, type Int, type MinLength, mutation, query } from 'kingpost'

interface User {
  id: string
}

interface Order {
  id: Int
  customer: { name: string; address: { city: string } }
  lines: { product: string; count: Int }[]
  coupon: { code: string } | null
  payment: { kind: 'card'; reference: string } | { kind: 'invoice'; reference: string }
  totals: Record<string, { cents: Int }>
}

/** Places an order. */
function place(ctx: Context<User>, city: string & MinLength<1>, lines: { product: string; count: Int }[]) {
  const soldOut = lines.find(({ count }) => count > 9)
  if (soldOut) return fail('SOLD_OUT', { status: 409, data: { product: soldOut.product, stock: { left: 9 } } })

  const order: Order = {
    id: 1,
    customer: { name: ctx.user.id, address: { city } },
    lines,
    coupon: { code: 'NEW' },
    payment: { kind: 'invoice', reference: 'A1' },
    totals: { EUR: { cents: 250 } },
  }
  return order
}

export default createApp({
  docs: true,
  paths: { base: '/v1' },
  authenticate: (ctx) => (ctx.header('authorization') === 'Bearer secret' ? { id: 'ada' } : undefined),
  api: {
    orders: {
      place,
      list: query((limit: Int) => [{ id: limit, shipped: { at: new Date(0) } }]),
      rename: mutation((id: Int, name: string) => ({ id, name }), { method: 'PATCH', path: '/:id' }),
      watch: query(async function* () {
        yield { id: 1 }
      }),
    },
    greet: query((ctx: Context<User | undefined>) => ({ name: ctx.user?.id ?? 'stranger' })),
    upload: async (title: string, file: File) => ({
      title,
      file: { bytes: [...new Uint8Array(await file.arrayBuffer())] },
    }),
    download: query(() => new File(['a,b'], 'a.csv')),
    ping() {},
  },
})
