import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { escapeText, unescapeText } from './escape.ts'
import { type StoreConnection, shareConnection } from './shared-connection.ts'
import { openFile, type SqliteFile } from './sqlite-file.ts'
import type { Store } from './store.ts'
import { type TokenBucket, type TokenResult, takeToken } from './token-bucket.ts'

// Writes also delete expired rows, faster than they add new rows. So no timer is needed, and each sweep is short.
const writesPerSweep = 100
const rowsPerSweep = 500

/**
 * Creates a store in a SQLite file, which the processes of one machine can share. It requires the `libsql` package.
 *
 * - A relative path starts at the current folder. A missing file is created, and only its owner can read it.
 * - The file may be your app's database too. Kingpost touches only the tables named `kingpost_*`.
 * - The file uses a write-ahead log, so it needs a local disk and not a network share. Writes survive a crash of the
 *   process, but a power cut may lose the last ones.
 * - A call waits up to 2 s for another connection's lock.
 *
 * @example
 * ```ts
 * import { createApp } from 'kingpost'
 * import { sqliteStore } from 'kingpost/store'
 *
 * export default createApp({ store: sqliteStore('data/store.db') })
 * ```
 */
export function sqliteStore(file: string | URL): Store {
  if (!file || file === ':memory:') {
    throw new TypeError("sqliteStore needs a file, such as 'data/app.db'. To keep nothing on disk, use memoryStore().")
  }

  const path = typeof file === 'string' && !file.startsWith('file:') ? resolve(file) : fileURLToPath(file)
  return shareConnection('SQLite', async () => toStoreConnection(await openFile(path))).store
}

function toStoreConnection(file: SqliteFile): StoreConnection {
  const select = file.prepare('SELECT value FROM kingpost_entries WHERE key = ? AND expires > ?')
  const remove = file.prepare('DELETE FROM kingpost_entries WHERE key = ?')
  const insert = file.prepare('REPLACE INTO kingpost_entries (key, expires, value) VALUES (?, ?, ?)')
  const enqueue = file.prepare(`
    REPLACE INTO kingpost_entries (key, expires, value, position)
    VALUES (?, ?, ?, (SELECT coalesce(max(position), 0) + 1 FROM kingpost_entries WHERE position IS NOT NULL))`)
  const trim = file.prepare(`
    DELETE FROM kingpost_entries WHERE position <=
    (SELECT position FROM kingpost_entries WHERE position IS NOT NULL ORDER BY position DESC LIMIT 1 OFFSET ?)`)
  const sweep = file.prepare(`
    DELETE FROM kingpost_entries WHERE rowid IN
    (SELECT rowid FROM kingpost_entries WHERE expires <= ? LIMIT ${rowsPerSweep})`)
  let writes = 0

  function read(key: string, now: number): string | undefined {
    const row = select.get([escapeText(key), now]) as { value: string } | undefined
    return row && unescapeText(row.value)
  }

  function put(key: string, value: string | undefined, expires: number): void {
    if (value === undefined) remove.run([escapeText(key)])
    else insert.run([escapeText(key), expires, escapeText(value)])
  }

  function write<Result>(work: (now: number) => Result): Promise<Result> {
    return file.write(() => {
      // The clock is read while the lock is held, so that time never goes backwards between the writes of two
      // processes.
      const now = Date.now()
      if (writes++ % writesPerSweep === 0) sweep.run([now])
      return work(now)
    })
  }

  return {
    get: (key) => file.read(() => read(key, Date.now())),
    set: (key, value, ttl) => write((now) => put(key, value, now + ttl)),
    delete: (key) => write((now) => put(key, undefined, now)),
    close: file.close,

    setBounded: (key, value, ttl, capacity) =>
      write((now) => {
        enqueue.run([escapeText(key), now + ttl, escapeText(value)])
        trim.run([capacity])
      }),

    swap: (key, expected, next, ttl) =>
      write((now) => {
        if (read(key, now) !== expected) return false
        put(key, next, now + ttl)
        return true
      }),

    take(key, limit, window, spend): Promise<number> {
      const requestToken = (now: number): TokenResult => takeToken(parseBucket(read(key, now)), limit, window, now)
      if (!spend) return file.read(() => requestToken(Date.now()).wait)

      return write((now) => {
        const { wait, bucket, expires } = requestToken(now)
        if (wait === 0) put(key, `${bucket.debt} ${bucket.at}`, expires)
        return wait
      })
    },
  }
}

function parseBucket(text = ''): TokenBucket | undefined {
  const match = /^([\d.]+) (\d+)$/.exec(text)
  return match ? { debt: Number(match[1]), at: Number(match[2]) } : undefined
}
