import { blob, integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'
import type { Int, Max, Min } from 'kingpost'

export const currency = 'EUR'
export const statuses = ['Draft', 'Sent', 'Paid'] as const
export const taxPercents = { 'VAT 19%': 19, 'VAT 7%': 7, 'City levy 2%': 2 }
export const tagNames = ['Consulting', 'Design', 'Retainer', 'Support', 'Urgent'] as const
export const regions = {
  Canada: ['Alberta', 'British Columbia', 'Ontario', 'Quebec'],
  Germany: ['Bavaria', 'Berlin', 'Hamburg', 'Hesse'],
  'United States': ['California', 'New York', 'Ohio', 'Texas'],
}

export type Cents = Int & Min<0> & Max<100_000_000>
export type Country = keyof typeof regions
export type Status = (typeof statuses)[number]
export type Tag = (typeof tagNames)[number]

export interface Line {
  productId: Int
  quantity: Int & Min<1> & Max<1000>
  price: Cents
  taxes: (keyof typeof taxPercents)[]
}

export const customers = sqliteTable('customers', {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull(),
  email: text().notNull(),
  country: text().$type<Country>().notNull(),
  region: text().notNull(),
  address: text().notNull(),
  logo: blob({ mode: 'buffer' }),
  logoType: text(),
})

export const products = sqliteTable('products', {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull(),
  price: integer().notNull(),
})

export const invoices = sqliteTable('invoices', {
  id: integer().primaryKey({ autoIncrement: true }),
  customerId: integer()
    .notNull()
    .references(() => customers.id),
  status: text({ enum: statuses }).notNull().default('Draft'),
  due: text().notNull(),
  tags: text({ mode: 'json' }).$type<Tag[]>().notNull(),
  lines: text({ mode: 'json' }).$type<Line[]>().notNull(),
  notes: text().notNull(),
})
