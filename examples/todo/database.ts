import { fileURLToPath } from 'node:url'
import Database from 'libsql'

/** Each entry takes the file one version further. Entries are only ever added, so an old file always opens. */
const migrations = [
  `CREATE TABLE todos (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    title TEXT NOT NULL UNIQUE,
    done INTEGER NOT NULL DEFAULT 0,
    created_at TEXT NOT NULL
  ) STRICT`,
]

export function openDatabase(): Database.Database {
  const file = process.env.TODO_DATABASE ?? fileURLToPath(new URL('todo.db', import.meta.url))
  const database = new Database(file)
  database.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL')

  database.transaction(() => migrate(database, file)).immediate()
  return database
}

function migrate(database: Database.Database, file: string): void {
  const { user_version: version } = database.prepare('PRAGMA user_version').get() as { user_version: number }
  if (version > migrations.length) throw new Error(`${file} has version ${version}, which only a newer app can open.`)

  for (const migration of migrations.slice(version)) database.exec(migration)
  database.exec(`PRAGMA user_version = ${migrations.length}`)
}
