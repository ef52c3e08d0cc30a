import { desc, eq, inArray } from 'drizzle-orm'
import { type Context, type Format, fail, type Int, type MaxLength, type MinLength } from 'kingpost'
import { redirect, refresh, toast } from 'kingpost/html'
import { database } from './database.ts'
import { listProducts } from './products.ts'
import { customers, invoices, type Line, type Tag } from './schema.ts'
import { calculateTotals } from './totals.ts'

export interface InvoiceInput {
  customerId: Int
  due: Format<'date'>
  tags: Tag[]
  lines: Line[] & MinLength<1> & MaxLength<50>
  /** You can use Markdown. */
  notes?: string & MaxLength<2000>
}

export type InvoiceRow = Awaited<ReturnType<typeof listInvoices>>[number]

export const formatNumber = (id: number) => `INV-${String(id).padStart(4, '0')}`

export async function listInvoices(ctx: Context) {
  const db = await ctx.get(database)
  const rows = await db
    .select({ invoice: invoices, customer: customers.name })
    .from(invoices)
    .innerJoin(customers, eq(invoices.customerId, customers.id))
    .orderBy(desc(invoices.id))

  return rows.map(({ invoice, customer }) => ({
    ...invoice,
    customer,
    number: formatNumber(invoice.id),
    total: calculateTotals(invoice.lines).total,
  }))
}

export async function getInvoice(ctx: Context, id: number) {
  const db = await ctx.get(database)
  const invoice = await db.select().from(invoices).where(eq(invoices.id, id)).get()
  if (!invoice) throw fail('NOT_FOUND', { message: 'There is no such invoice.' })
  return invoice
}

/** A visitor can send any id, whatever options the form offered. */
export async function validateInvoice({ input }: { input: InvoiceInput }, ctx: Context) {
  const db = await ctx.get(database)
  const productIds = (await listProducts(ctx)).map(({ id }) => id)
  const paths = input.lines.flatMap(({ productId }, index) =>
    productIds.includes(productId) ? [] : [['lines', index, 'productId']],
  )
  if (!(await db.$count(customers, eq(customers.id, input.customerId)))) paths.push(['customerId'])
  return paths.map((path) => ({ path, message: 'does not exist' }))
}

export async function saveInvoice(ctx: Context, id: Int | null, input: InvoiceInput) {
  const db = await ctx.get(database)
  const values = { ...input, notes: input.notes ?? '' }
  const write =
    id === null ? db.insert(invoices).values(values) : db.update(invoices).set(values).where(eq(invoices.id, id))
  const [saved] = await write.returning()
  if (!saved) return fail('NOT_FOUND', { message: 'There is no such invoice.' })

  return [toast(ctx.translate('The invoice is saved.')), redirect(`/invoices/${saved.id}`)]
}

export async function changeInvoices(ctx: Context, ids: Int[] & MinLength<1>, intent: 'Sent' | 'Paid' | 'delete') {
  const db = await ctx.get(database)
  const isSelected = inArray(invoices.id, ids)
  if (intent === 'delete') {
    const { rowsAffected } = await db.delete(invoices).where(isSelected)
    return [toast(ctx.translate(`Invoices deleted: ${rowsAffected}`)), refresh()]
  }

  const { rowsAffected } = await db.update(invoices).set({ status: intent }).where(isSelected)
  return [toast(ctx.translate(`Invoices updated: ${rowsAffected}`)), refresh()]
}
