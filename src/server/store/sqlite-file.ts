import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { loadLibsql } from './driver.ts'

/** The methods of a prepared statement that Kingpost uses, declared here so that its types do not depend on libsql. */
export interface Statement {
  run(values: unknown[]): unknown
  get(values: unknown[]): unknown
}

/** An open database with Kingpost's tables. `read` and `write` wait while another connection holds the lock. */
export interface SqliteFile {
  prepare(sql: string): Statement
  read<Result>(work: () => Result): Promise<Result>
  /** Runs `work` as one transaction. */
  write<Result>(work: () => Result): Promise<Result>
  close(): Promise<void>
}

/** The entries are rows of `kingpost_entries`, and this version is stored in `kingpost_format`. */
const format = 1
const callTimeout = 2000
const openTimeout = 10_000

// The value is the last column, so that SQLite can read the other columns without scanning a large value.
const schema = `
  CREATE TABLE IF NOT EXISTS kingpost_entries (
    key TEXT PRIMARY KEY NOT NULL, expires INTEGER NOT NULL, position INTEGER, value TEXT NOT NULL
  );
  CREATE INDEX IF NOT EXISTS kingpost_entries_expires ON kingpost_entries (expires);
  CREATE INDEX IF NOT EXISTS kingpost_entries_position ON kingpost_entries (position) WHERE position IS NOT NULL;
  INSERT INTO kingpost_format SELECT ${format} WHERE NOT EXISTS (SELECT 1 FROM kingpost_format);
`

/** Opens the database at an absolute path. Creates the folder, the file and Kingpost's tables if they are missing. */
export async function openFile(path: string): Promise<SqliteFile> {
  const { default: Database } = await loadLibsql()
  let database: InstanceType<typeof Database> | undefined
  const inFlight = new Set<Promise<unknown>>()

  function transact<Result>(open: InstanceType<typeof Database>, work: () => Result): Result {
    // The write lock is taken first, because a transaction that reads and then writes can fail halfway as busy.
    open.exec('BEGIN IMMEDIATE')
    try {
      const result = work()
      open.exec('COMMIT')
      return result
    } finally {
      if (open.inTransaction) open.exec('ROLLBACK')
    }
  }

  function attempt<Result>(work: () => Result): Promise<Result> {
    const result = retryWhileBusy(work, callTimeout).finally(() => inFlight.delete(result))
    inFlight.add(result)
    return result
  }

  try {
    createPrivateFile(path)
    const open = new Database(path)
    database = open

    await retryWhileBusy(() => {
      transact(open, () => {
        open.exec('CREATE TABLE IF NOT EXISTS kingpost_format (version INTEGER NOT NULL)')
        checkFormat(open.prepare('SELECT max(version) AS version FROM kingpost_format'))
        open.exec(schema)
      })
      // With a write-ahead log, readers never wait. A commit also survives a process crash without waiting for the
      // disk.
      open.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL')
    }, openTimeout)

    return {
      prepare: (sql) => open.prepare(sql),
      read: attempt,
      write: (work) => attempt(() => transact(open, work)),

      async close(): Promise<void> {
        // A call that is waiting for the lock must not retry on a closed database.
        await Promise.allSettled(inFlight)
        open.close()
      },
    }
  } catch (cause) {
    database?.close()
    throw new Error(`Cannot open the SQLite store at ${path}: ${(cause as Error).message}`, { cause })
  }
}

/** Creates the file if it is missing. The file will hold sessions, so only its owner may read or write it. */
function createPrivateFile(path: string): void {
  mkdirSync(dirname(path), { recursive: true })
  try {
    // An existing file must not be opened here, because closing it would release all of this process's locks on it.
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 })
  } catch (error) {
    if (!existsSync(path)) throw error
  }
}

function checkFormat(select: Statement): void {
  const { version } = select.get([]) as { version: number | null }
  if (version !== null && version > format) {
    throw new Error(
      `it has format ${version}, and this Kingpost reads ${format}. Upgrade Kingpost, or use another file.`,
    )
  }
}

/** Retries on a timer, because SQLite's own busy timeout would block the event loop while it waits. */
async function retryWhileBusy<Result>(work: () => Result, timeout: number): Promise<Result> {
  const deadline = performance.now() + timeout

  for (let pause = 1; ; pause = Math.min(pause * 2, 16)) {
    try {
      return work()
    } catch (error) {
      const busy = String((error as { code?: unknown }).code).startsWith('SQLITE_BUSY')
      if (!busy) throw error
      if (performance.now() > deadline) {
        throw new Error(`Another connection kept the SQLite file locked for over ${timeout} ms.`, { cause: error })
      }
    }
    await sleep(1 + Math.random() * pause)
  }
}
