import { relations } from 'drizzle-orm'
import { bigint, integer, jsonb, numeric, pgEnum, pgTable, serial, text, timestamp } from 'drizzle-orm/pg-core'

export const role = pgEnum('role', ['member', 'admin'])

export const users = pgTable('users', {
  id: serial().primaryKey(),
  name: text().notNull(),
  bio: text(),
  role: role().notNull().default('member'),
  prefs: jsonb().$type<{ theme: string }>(),
  passwordHash: text('password_hash').notNull().default('secret'),
  createdAt: timestamp('created_at', { withTimezone: true }).notNull().defaultNow(),
})

export const posts = pgTable('posts', {
  id: serial().primaryKey(),
  authorId: integer('author_id')
    .notNull()
    .references(() => users.id),
  title: text().notNull(),
  tags: text().array().notNull().default([]),
  price: numeric({ precision: 20, scale: 2 }),
  views: bigint({ mode: 'bigint' }),
  extra: jsonb(),
})

export const usersRelations = relations(users, ({ many }) => ({ posts: many(posts) }))

export const postsRelations = relations(posts, ({ one }) => ({
  author: one(users, { fields: [posts.authorId], references: [users.id] }),
}))
