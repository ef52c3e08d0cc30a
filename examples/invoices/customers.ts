import { eq, getTableColumns } from 'drizzle-orm'
import { type Context, type Format, fail, type Int, type MaxLength, type MinLength } from 'kingpost'
import { redirect, toast } from 'kingpost/html'
import { database } from './database.ts'
import { type Country, customers, regions } from './schema.ts'

export interface CustomerInput {
  name: string & MinLength<2> & MaxLength<80>
  /** Invoices go to this address. */
  email: Format<'email'>
  country: Country
  region: string & MinLength<1>
  address: string & MinLength<1> & MaxLength<300>
  /** A PNG, JPEG or WebP image of up to 1 MB. */
  logo?: File
}

/** SVG is left out, because an SVG file can hold a script. */
export const logoTypes = ['image/png', 'image/jpeg', 'image/webp']

const { logo: _logo, ...columns } = getTableColumns(customers)

export async function listCustomers(ctx: Context) {
  const db = await ctx.get(database)
  return db.select(columns).from(customers).orderBy(customers.name)
}

export async function getCustomer(ctx: Context, id: number) {
  const db = await ctx.get(database)
  const customer = await db.select(columns).from(customers).where(eq(customers.id, id)).get()
  if (!customer) throw fail('NOT_FOUND', { message: 'There is no such customer.' })
  return customer
}

export async function getLogo(ctx: Context, id: Int) {
  const db = await ctx.get(database)
  const customer = await db.select().from(customers).where(eq(customers.id, id)).get()
  if (!customer?.logo || !customer.logoType) return fail('NOT_FOUND')
  return new Response(new Uint8Array(customer.logo), { headers: { 'content-type': customer.logoType } })
}

export function validateCustomer({ input: { country, region, logo } }: { input: CustomerInput }) {
  const issues = []
  if (!regions[country].includes(region)) issues.push({ path: ['region'], message: 'is not in that country' })
  if (logo && (!logoTypes.includes(logo.type) || logo.size > 1_000_000))
    issues.push({ path: ['logo'], message: 'must be a PNG, JPEG or WebP image of up to 1 MB' })
  return issues
}

export async function saveCustomer(ctx: Context, id: Int | null, input: CustomerInput) {
  const db = await ctx.get(database)
  const { logo, ...fields } = input
  const values = { ...fields, ...(logo && { logo: Buffer.from(await logo.arrayBuffer()), logoType: logo.type }) }
  if (id === null) await db.insert(customers).values(values)
  else await db.update(customers).set(values).where(eq(customers.id, id))
  return [toast(ctx.translate('The customer is saved.')), redirect('/customers')]
}
