import { count, eq } from 'drizzle-orm'
import { db } from './db.ts'
import { posts, users } from './schema.ts'

export async function createUser(user: typeof users.$inferInsert) {
  const [created] = await db.insert(users).values(user).returning()
  return created
}

export async function createPost(post: typeof posts.$inferInsert) {
  return (await db.insert(posts).values(post).returning())[0]
}

export async function getUser(id: number) {
  const [row] = await db.select().from(users).where(eq(users.id, id))
  return row ?? null
}

export async function getTitle(id: number) {
  const rows = await db.select({ title: posts.title }).from(posts).where(eq(posts.id, id)).limit(1)
  return rows[0] || null
}

export async function getPrefs(id: number) {
  const [row] = await db.select().from(users).where(eq(users.id, id))
  return { prefs: row.prefs ?? {} }
}

export async function listPublicUsers(): Promise<Pick<typeof users.$inferSelect, 'id' | 'name'>[]> {
  return db.select().from(users).orderBy(users.id)
}

export function findUserWithPosts(id: number) {
  return db.query.users.findFirst({
    where: eq(users.id, id),
    columns: { name: true },
    with: { posts: { with: { author: { columns: { id: true } } } } },
  })
}

export function listTitles() {
  return db
    .select({ name: users.name, post: { id: posts.id, title: posts.title } })
    .from(users)
    .leftJoin(posts, eq(posts.authorId, users.id))
    .orderBy(users.id)
}

export function countPosts() {
  return db.select({ authorId: posts.authorId, total: count() }).from(posts).groupBy(posts.authorId)
}

export function updateUser(id: number, changes: Partial<typeof users.$inferInsert>) {
  return db.update(users).set(changes).where(eq(users.id, id)).returning({ name: users.name, bio: users.bio })
}

export async function deletePost(id: number) {
  return await db.delete(posts).where(eq(posts.id, id))
}
