import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { loadDriver } from './driver.ts'

/** The part of a prepared statement that is used, declared here so that our types do not need libsql's. */
export interface Statement {
  run(values: unknown[]): unknown
  get(values: unknown[]): unknown
}

/** An open file that has our tables. `read` and `write` wait their turn while another connection holds it. */
export interface SqliteFile {
  prepare(sql: string): Statement
  read<Result>(work: () => Result): Promise<Result>
  /** Runs `work` as one transaction. */
  write<Result>(work: () => Result): Promise<Result>
  close(): Promise<void>
}

const format = 1
const callTimeout = 2000
const openTimeout = 10_000

// The value comes last, so that the other columns are read without going through a large one.
const schema = `
  CREATE TABLE IF NOT EXISTS kingpost_entries (
    key TEXT PRIMARY KEY NOT NULL, expires INTEGER NOT NULL, position INTEGER, value TEXT NOT NULL
  );
  CREATE INDEX IF NOT EXISTS kingpost_entries_expires ON kingpost_entries (expires);
  CREATE INDEX IF NOT EXISTS kingpost_entries_position ON kingpost_entries (position) WHERE position IS NOT NULL;
  INSERT INTO kingpost_format SELECT ${format} WHERE NOT EXISTS (SELECT 1 FROM kingpost_format);
`

/** Opens the file at an absolute path, creating it, its folder and our tables where they are missing. */
export async function openFile(path: string): Promise<SqliteFile> {
  const { default: Database } = await loadDriver('libsql', 'sqliteStore', import('libsql'))
  let database: InstanceType<typeof Database> | undefined
  const inFlight = new Set<Promise<unknown>>()

  function transact<Result>(open: InstanceType<typeof Database>, work: () => Result): Result {
    // The lock is taken first, since a transaction that reads and then writes can be refused halfway.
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
      // With a write-ahead log, readers never wait, and a commit outlives the process with no wait for the disk.
      open.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL')
    }, openTimeout)

    return {
      prepare: (sql) => open.prepare(sql),
      read: attempt,
      write: (work) => attempt(() => transact(open, work)),

      async close(): Promise<void> {
        // A call that is waiting for the lock must not wake up to a closed driver.
        await Promise.allSettled(inFlight)
        open.close()
      },
    }
  } catch (cause) {
    database?.close()
    throw new Error(`Cannot open the SQLite store at ${path}: ${(cause as Error).message}`, { cause })
  }
}

/** The file will hold sessions, so a new one is for its owner alone. */
function createPrivateFile(path: string): void {
  mkdirSync(dirname(path), { recursive: true })
  try {
    // Never open one that exists: closing it would release every lock that this process has on it.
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

/** Retries on a timer, because SQLite's own busy timeout would stop the event loop while it waits. */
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
