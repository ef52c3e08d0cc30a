// Writes a project of 300 Drizzle functions in 60 files, whose result types are inferred. `app.ts` serves the functions
// with Kingpost, and `server.ts` with Fastify. Fastify gets no schemas, which would only make its start slower.
const indexes = Array.from({ length: 60 }, (_, index) => index)
const imports = indexes.map((index) => `import * as items${index} from './items${index}.ts'`).join('\n')
const tree = `{ ${indexes.map((index) => `items${index}`).join(', ')} }`

/** `label` changes only what `get` returns. `column` changes the types of all five functions. */
export function writeModule(index, { label = 'first', column = 'extra' } = {}) {
  return `import { desc, eq } from 'drizzle-orm'
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'
import { db } from './db.ts'

const items = sqliteTable('items', {
  id: integer('id').primaryKey(),
  title: text('title').notNull(),
  status: text('status', { enum: ['open', 'done'] }).notNull(),
  note${index}: text('note'),
  ${column}: integer('extra').notNull(),
  createdAt: integer('created_at', { mode: 'timestamp' }).notNull(),
})

export async function list(status: 'open' | 'done', limit = 20) {
  return db.select().from(items).where(eq(items.status, status)).orderBy(desc(items.id)).limit(limit)
}

export async function get(id: number) {
  const [item] = await db.select().from(items).where(eq(items.id, id))
  if (!item) throw new Error('There is no such item.')
  return { ...item, label: '${label}' }
}

export async function create(item: typeof items.$inferInsert) {
  const [created] = await db.insert(items).values(item).returning()
  return created
}

export async function rename(id: number, title: string) {
  return db.update(items).set({ title }).where(eq(items.id, id)).returning({ id: items.id, title: items.title })
}

export async function remove(id: number) {
  const removed = await db.delete(items).where(eq(items.id, id)).returning({ id: items.id })
  return { count: removed.length }
}
`
}

export const projectFiles = {
  'package.json': JSON.stringify({ type: 'module' }),
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      allowImportingTsExtensions: true,
      module: 'nodenext',
      target: 'es2023',
      types: ['node'],
    },
    exclude: ['server.ts'],
  }),
  'db.ts': `import { drizzle } from 'drizzle-orm/libsql'

export const db = drizzle(':memory:')
await db.run('create table items (id integer primary key, title text, status text, note text, extra integer, created_at integer)')
await db.run("insert into items values (1, 'Milk', 'open', null, 7, 1700000000)")
`,
  'app.ts': `import { createApp } from 'kingpost'
${imports}

export default createApp({ api: ${tree} })
`,
  'server.ts': `import Fastify from 'fastify'
${imports}

const app = Fastify()
for (const [group, functions] of Object.entries(${tree})) {
  for (const [name, run] of Object.entries(functions))
    app.post(\`/api/\${group}/\${name}\`, ({ body }) => run(...body))
}
await app.listen({ port: Number(process.env.PORT), host: '127.0.0.1' })
`,
  ...Object.fromEntries(indexes.map((index) => [`items${index}.ts`, writeModule(index)])),
}
