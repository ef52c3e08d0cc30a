import { fileURLToPath } from 'node:url'
import { provide } from 'kingpost'
import Database from 'libsql'

export const databaseFile: string = process.env.TODO_DATABASE ?? fileURLToPath(new URL('todo.db', import.meta.url))

export const database = provide(openDatabase, { dispose: (open) => open.close() })

/** Each entry takes the file one version further. Entries are only ever added, so an old file always opens. */
const migrations = [
  `CREATE TABLE todos (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    title TEXT NOT NULL UNIQUE,
    done INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL
  ) STRICT`,

  // Todos from before there were accounts go to the first one.
  `CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    email TEXT NOT NULL UNIQUE COLLATE NOCASE,
    password_hash TEXT NOT NULL
  ) STRICT;
  CREATE TABLE owned_todos (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    owner INTEGER NOT NULL,
    title TEXT NOT NULL,
    done INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL,
    UNIQUE (owner, title)
  ) STRICT;
  INSERT INTO owned_todos SELECT id, 1, title, done, created_at FROM todos;
  DROP TABLE todos;
  ALTER TABLE owned_todos RENAME TO todos`,

  `CREATE TABLE attachments (
    todo INTEGER PRIMARY KEY REFERENCES todos ON DELETE CASCADE,
    name TEXT NOT NULL,
    content BLOB NOT NULL
  ) STRICT`,
]

function openDatabase(): Database.Database {
  const open = new Database(databaseFile)
  open.exec(
    'PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON',
  )

  open.transaction(() => migrate(open)).immediate()
  return open
}

function migrate(open: Database.Database): void {
  const { user_version: version } = open.prepare('PRAGMA user_version').get() as { user_version: number }
  if (version > migrations.length)
    throw new Error(`${databaseFile} has version ${version}, which only a newer app can open.`)

  for (const migration of migrations.slice(version)) open.exec(migration)
  open.exec(`PRAGMA user_version = ${migrations.length}`)
}
