import { eq } from 'drizzle-orm'
import type { Context, Int, MaxLength, MinLength } from 'kingpost'
import { refresh, toast } from 'kingpost/html'
import { database } from './database.ts'
import { type Cents, products } from './schema.ts'

export interface ProductInput {
  name: string & MinLength<1> & MaxLength<80>
  price: Cents
}

export async function listProducts(ctx: Context) {
  const db = await ctx.get(database)
  return db.select().from(products).orderBy(products.name)
}

export async function saveProduct(ctx: Context, id: Int | null, input: ProductInput) {
  const db = await ctx.get(database)
  if (id === null) await db.insert(products).values(input)
  else await db.update(products).set(input).where(eq(products.id, id))
  return [toast(ctx.translate('The product is saved.')), refresh()]
}
