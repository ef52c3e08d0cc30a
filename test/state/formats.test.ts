// What released versions have stored. Never edit a fixture: a new format adds its own, and these must still pass.
import { Redis } from 'ioredis'
import { redisStore, sqliteStore } from 'kingpost/store'
import Database from 'libsql'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { createProject } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { appsTypedBy } from '../support/serve.ts'
import { quietLogger } from './support.ts'

const secret = 'a-secret-for-tests-that-is-long-enough'
const cookie =
  'kingpost_session=1.AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA.4102444800000.JueHsH4xRffz-Nh8EoxwkO4jxbl1QaEAzn_TjY8H6m8'

// Keys and values as SQLite and Redis hold them, which is escaped as inside a JSON string.
const entries = [
  [
    'session:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA',
    String.raw`1:[[\"Map\",1,2],\"cart\",{\"at\":3,\"total\":4,\"tags\":5,\"counts\":7},[\"Date\",\"1970-01-01T00:00:00.000Z\"],[\"BigInt\",\"12\"],[\"Set\",6],\"a\",[\"Map\",8,9],\"b\",2]`,
  ],
  [
    'once:tKoss-GJ39z1D4rOgz_BWE50ydW4m59oP7S8Oo41WJw',
    String.raw`{\"version\":1,\"owner\":\"5d1c0a52-7f0e-4b43-9a55-0c2f6e1d8b37\",\"input\":\"A_4346adFFval68kMOcGOlUoF4qp8tepn58POr9KIBs\",\"deadline\":1700000000000,\"outcome\":{\"headers\":[[\"x-receipt\",\"r1\"]],\"status\":201,\"json\":\"42\"}}`,
  ],
]

const sqliteFile = `
  PRAGMA journal_mode = WAL;
  CREATE TABLE kingpost_format (version INTEGER NOT NULL);
  CREATE TABLE kingpost_entries (
    key TEXT PRIMARY KEY NOT NULL, expires INTEGER NOT NULL, position INTEGER, value TEXT NOT NULL
  );
  CREATE INDEX kingpost_entries_expires ON kingpost_entries (expires);
  CREATE INDEX kingpost_entries_position ON kingpost_entries (position) WHERE position IS NOT NULL;
  INSERT INTO kingpost_format VALUES (1);
  ${entries.map(([key, value]) => `INSERT INTO kingpost_entries VALUES ('${key}', 4102444800000, NULL, '${value}');`).join('')}`

const stores = {
  async SQLite() {
    const file = createProject().path('store.db')
    const database = new Database(file)
    database.exec(sqliteFile)
    database.close()
    return sqliteStore(file)
  },

  async Redis() {
    const { url } = await startRedis()
    const client = new Redis(url)
    for (const [key, value] of entries) await client.set(`kingpost:1:${key}`, value)
    client.disconnect()
    return redisStore(url)
  },
}

const start = appsTypedBy(`import { type Context, createApp } from 'kingpost'
  export default createApp({ api: { pay: (amount: number) => 0, look: async (ctx: Context) => {} } })`)

vi.stubEnv('KINGPOST_SECRET', secret)
afterAll(() => void vi.unstubAllEnvs())

describe.each(Object.keys(stores))('format 1 in %s', async (name) => {
  const seen = vi.fn()
  const api = { pay: () => 0, look: (ctx) => ctx.session.get('cart').then(seen) }
  const store = await stores[name]()
  const { post } = await start({ api, store, logger: quietLogger() })
  const look = () => post('/api/look', [], { cookie })
  const pay = () => post('/api/pay', [5], { 'idempotency-key': 'k' })

  test('opens a session by its cookie', async () => {
    await look()
    expect(seen).toHaveBeenCalledWith({
      at: new Date(0),
      total: 12n,
      tags: new Set(['a']),
      counts: new Map([['b', 2]]),
    })
  })

  test('replays the outcome of an idempotency key', async () => {
    const { status, body, headers } = await pay()
    expect([status, body, headers.get('x-receipt')]).toEqual([201, 42, 'r1'])
  })

  test('is not assumed for an entry of a later version', async () => {
    for (const [key] of entries) await store.set(key, (await store.get(key)).replace('1', '9'), 60_000)
    expect([(await look()).status, (await pay()).status]).toEqual([500, 500])
  })
})
