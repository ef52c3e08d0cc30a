import { fileURLToPath, pathToFileURL } from 'node:url'
import { sql } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/libsql/sqlite3'
import { provide } from 'kingpost'
import { sampleCustomers, sampleInvoices, sampleProducts } from './samples.ts'
import { customers, invoices, products } from './schema.ts'

export const databaseFile = process.env.INVOICES_DATABASE ?? fileURLToPath(new URL('invoices.db', import.meta.url))

export const database = provide(openDatabase, { dispose: (db) => db.$client.close() })

const version = 1

async function openDatabase() {
  const db = drizzle(pathToFileURL(databaseFile).href)
  await db.run(sql`PRAGMA busy_timeout = 5000`)

  const { user_version: found } = await db.get<{ user_version: number }>(sql`PRAGMA user_version`)
  if (found > version) throw new Error(`${databaseFile} has version ${found}, which only a newer app can open.`)
  if (found === version) return db

  // A larger app would generate these statements with drizzle-kit.
  await db.batch([
    db.run(sql`CREATE TABLE customers (
      id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, email TEXT NOT NULL,
      country TEXT NOT NULL, region TEXT NOT NULL, address TEXT NOT NULL, logo BLOB, logoType TEXT
    ) STRICT`),
    db.run(sql`CREATE TABLE products (
      id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, price INTEGER NOT NULL
    ) STRICT`),
    db.run(sql`CREATE TABLE invoices (
      id INTEGER PRIMARY KEY AUTOINCREMENT, customerId INTEGER NOT NULL REFERENCES customers,
      status TEXT NOT NULL, due TEXT NOT NULL, tags TEXT NOT NULL, lines TEXT NOT NULL, notes TEXT NOT NULL
    ) STRICT`),
    db.insert(customers).values(sampleCustomers),
    db.insert(products).values(sampleProducts),
    db.insert(invoices).values(sampleInvoices),
    db.run(sql.raw(`PRAGMA user_version = ${version}`)),
  ])
  return db
}
