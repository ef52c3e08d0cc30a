import { PGlite } from '@electric-sql/pglite'
import { drizzle } from 'drizzle-orm/pglite'
import * as schema from './schema.ts'

const client = new PGlite()
await client.exec(`
  create type role as enum ('member', 'admin');
  create table users (
    id serial primary key, name text not null, bio text, role role not null default 'member', prefs jsonb,
    password_hash text not null default 'secret', created_at timestamptz not null default '2026-03-04T09:30:00Z'
  );
  create table posts (
    id serial primary key, author_id integer not null references users, title text not null,
    tags text[] not null default '{}', price numeric(20, 2), views bigint, extra jsonb
  );
`)

export const db = drizzle({ client, schema })
