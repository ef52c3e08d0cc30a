import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { inspect } from 'node:util'
import { Redis } from 'ioredis'
import { memoryStore, redisStore, sqliteStore } from 'kingpost/store'
import Database from 'libsql'
import { describe, expect, onTestFinished, test } from 'vitest'
import { launch } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { getAll, listener, open, testStoreContract } from './store-contract.ts'
import { eventually, hour, times } from './support.ts'

const redis = await startRedis()
const project = createProject()
let places = 0

const newFile = () => project.path(`${++places}/data/store.db`)

function program(source, entry = join(root, 'dist/store.js')) {
  const head = `import { memoryStore, redisStore, sqliteStore } from '${pathToFileURL(entry)}'
    const events = { down() {}, up() {} };`
  return launch(process.execPath, ['--input-type=module', '-e', head + source])
}

/** Each gives a maker of stores that share one new, empty place. */
const makers = {
  memory:
    (store = memoryStore()) =>
    () =>
      store,
  SQLite:
    (file = newFile()) =>
    () =>
      sqliteStore(file),
  Redis:
    (prefix = `test${++places}`) =>
    () =>
      redisStore(redis.url, { prefix }),
}

describe.each(Object.keys(makers))('the %s store', (name) => testStoreContract(makers[name]))

describe('memory', () => {
  test('a flood of one kind evicts only its own', async () => {
    const store = await open(memoryStore({ maxBytes: 10_000 }))
    await store.set('session:a', 'x', hour)
    await times(1000, (index) => store.set(`cache:${index}`, 'x', hour))
    await times(1000, (index) => store.take(`rate:${index}`, 1, hour, true))
    expect(await getAll(store, ['session:a', 'cache:0', 'cache:999'])).toEqual(['x', undefined, 'x'])
    expect(await store.take('rate:0', 1, hour, true)).toBe(0)
  })

  test('a value that cannot fit is refused, and the old one stays', async () => {
    const store = await open(memoryStore({ maxBytes: 1000 }))
    await store.set('session:a', 'x', hour)
    await expect(store.set('session:a', 'x'.repeat(1000), hour)).rejects.toThrow('raise maxBytes')
    expect(await store.get('session:a')).toBe('x')
    expect(() => memoryStore({ maxBytes: 0 })).toThrow('maxBytes')
  })
})

describe('SQLite', () => {
  test('a write survives kill -9, in a file for its owner alone', async () => {
    const file = newFile()
    await program(`const store = sqliteStore(${JSON.stringify(file)})
      await store.open(events)
      await store.set('session:a', 'x', ${hour})
      process.kill(process.pid, 'SIGKILL')`).finished
    expect(await (await open(sqliteStore(pathToFileURL(file)))).get('session:a')).toBe('x')
    expect(statSync(file).mode & 0o777).toBe(0o600)
  })

  test('processes that create one file at once share its tokens exactly', async () => {
    const source = `const store = sqliteStore(${JSON.stringify(newFile())})
      await new Promise((resolve) => setTimeout(resolve, ${Date.now() + 700} - Date.now()))
      await store.open(events)
      let won = 0
      for (let n = 0; n < 400; n++) if ((await store.take('rate:a', 900, ${10_000 * hour}, true)) === 0) won++
      console.log(String(won))`
    const results = await times(3, () => program(source).finished)
    expect(results.map(({ stderr }) => stderr)).toEqual(['', '', ''])
    expect(results.reduce((sum, { stdout }) => sum + Number(stdout), 0)).toBe(900)
  })

  test("the user's tables and version are left alone, and a newer format is refused", async () => {
    const file = project.path('own.db')
    const database = new Database(file)
    database.exec("CREATE TABLE entries (name); INSERT INTO entries VALUES ('mine'); PRAGMA user_version = 7")
    await (await open(sqliteStore(file))).set('session:a', 'x', hour)
    expect(database.prepare('SELECT * FROM entries, pragma_user_version').raw().all()).toEqual([['mine', 7]])

    database.exec('UPDATE kingpost_format SET version = 2')
    await expect(sqliteStore(file).open(listener())).rejects.toThrow(/own\.db: it has format 2.*Upgrade/)
  })

  test('expired rows are swept', async () => {
    const file = newFile()
    const store = await open(sqliteStore(file))
    await times(300, (index) => store.set(`cache:${index}`, 'x', 20))
    await sleep(40)
    await times(100, () => store.set('cache:live', 'x', hour))
    expect(new Database(file).prepare('SELECT key FROM kingpost_entries').raw().all()).toEqual([['cache:live']])
  })

  test('a write waits for a short lock, and rejects under a long one', async () => {
    const file = newFile()
    const store = await open(sqliteStore(file))
    const database = new Database(file)
    database.exec('BEGIN IMMEDIATE')
    await expect(store.set('session:a', 'x', hour)).rejects.toThrow('locked')

    const waiting = store.set('session:a', 'y', hour)
    const closing = store.close()
    await sleep(20)
    database.exec('COMMIT')
    await Promise.all([waiting, closing])
    expect(await (await open(store)).get('session:a')).toBe('y')
  })
})

describe('Redis', () => {
  const callAll = (store) => [
    store.get('lock:a'),
    store.set('lock:a', 'x', hour),
    store.setBounded('cache:a', 'x', hour, 5),
    store.swap('lock:b', undefined, 'x', hour),
    store.delete('lock:c'),
    store.take('rate:a', 1, hour, true),
  ]
  const allReject = (store) => Promise.all(callAll(store).map((call) => expect(call).rejects.toThrow('unavailable')))

  function keysAt(url) {
    const client = new Redis(url)
    onTestFinished(() => client.disconnect())
    return client.keys('*').then((keys) => Promise.all(keys.sort().map(async (key) => [key, await client.pttl(key)])))
  }

  test('every key has the prefix, the format and an expiry', async () => {
    const url = `${redis.url}/3`
    await Promise.all(callAll(await open(redisStore(url))))
    await (await open(redisStore(url, { prefix: 'shop' }))).set('lock:a', 'x', hour)
    const keys = await keysAt(url)
    const own = ['bounded', 'cache:a', 'lock:a', 'lock:b', 'rate:a'].map((key) => `kingpost:1:${key}`)
    expect(keys.map(([key]) => key)).toEqual([...own, 'shop:1:lock:a'])
    expect(keys.filter(([, ttl]) => ttl <= 0)).toEqual([])
  })

  test('a server that starts late is found, each app is told once, and nothing was queued', async () => {
    const server = await startRedis()
    await server.stop()
    const apps = [listener(), listener()]
    const store = await open(await open(redisStore(server.url), apps[0]), apps[1])
    await allReject(store)
    await sleep(300)
    await server.start()
    await eventually(() => store.get('lock:a'))
    expect(await keysAt(server.url)).toEqual([])
    for (const { down, up } of apps) expect([down.mock.calls.length, up.mock.calls.length]).toEqual([1, 1])
  })

  test('a frozen server hangs neither calls, open nor close, and is used again when it thaws', async () => {
    const server = await startRedis()
    const events = listener()
    const [store, closing] = [await open(redisStore(server.url), events), await open(redisStore(server.url))]
    server.pause()
    await Promise.all([allReject(store), closing.close(), open(redisStore(server.url))])
    await eventually(() => expect(events.down).toHaveBeenCalledOnce())
    server.resume()
    await eventually(() => store.set('lock:a', 'x', hour))
    expect(events.up).toHaveBeenCalledOnce()
  })

  test('commands that were under way at a crash are not sent again', async () => {
    const server = await startRedis()
    const store = await open(redisStore(server.url))
    server.pause()
    await Promise.all([allReject(store), server.stop()])
    await server.start()
    await eventually(() => store.get('lock:a'))
    expect(await keysAt(server.url)).toEqual([])
  })

  test('a password signs in, and a wrong one is reported but never shown', async () => {
    const server = await startRedis({ password: 'hunter2/@%' })
    await (await open(redisStore(server.url))).set('lock:a', 'x', hour)
    const events = listener()
    const store = await open(redisStore(server.url.replace('hunter2', 'hunter3')), events)
    const errors = [events.down.mock.calls[0][0], await store.get('lock:a').catch((error) => error)]
    for (const error of errors) expect(error.message).toContain('WRONGPASS')
    expect(inspect(errors, { depth: null, showHidden: true })).not.toContain('hunter')
  })

  test('a database that the server lacks is an outage, and not database 0', async () => {
    const store = await open(redisStore(`${redis.url}/99`))
    await expect(store.set('lock:a', 'x', hour)).rejects.toThrow('out of range')
  })

  test.each(['', 'hunter2', 'http://:hunter2@h', 'redis://', 'redis://u:1/hunter2@h', 'redis://:hunter2%@h'])(
    'the URL "%s" is refused without being quoted',
    (url) => {
      expect(() => redisStore(url)).toThrow(/^The Redis URL is malformed(?!.*hunter2)/)
    },
  )
})

describe('the entry', () => {
  test('loads with neither driver installed, and says which to install', async () => {
    const bare = createProject({ 'package.json': '{ "type": "module" }' }, { packages: false })
    for (const path of ['dist/store.js', 'dist/server/store', 'dist/contract', 'node_modules/lru-cache']) {
      cpSync(join(root, path), bare.path(path), { recursive: true, dereference: true })
    }
    const source = `await memoryStore().set('session:a', 'x', ${hour})
      for (const store of [sqliteStore(${JSON.stringify(newFile())}), redisStore('${redis.url}')])
        await store.open(events).catch((error) => console.log(error.message))`
    const { stdout } = await program(source, bare.path('dist/store.js')).finished
    expect(stdout).toMatch(/npm install libsql\n.*npm install ioredis\n/)
  })

  test('has types that need neither driver', () => {
    const folder = join(root, 'dist/server/store')
    const declarations = readdirSync(folder).filter((name) => name.endsWith('.d.ts'))
    expect(declarations).toContain('redis.d.ts')
    // Only driver.d.ts may name the drivers, so no other declaration may lead to that file.
    for (const name of declarations.filter((each) => each !== 'driver.d.ts'))
      expect(readFileSync(join(folder, name), 'utf8').replace(/\/\*\*.*?\*\//gs, '')).not.toMatch(
        /['"](ioredis|libsql|\.\/driver)/,
      )
  })

  test('lets the process end once its stores are closed', async () => {
    const { code } = await program(`for (const url of ['${redis.url}', '${redis.url}/99']) {
      const store = redisStore(url)
      await store.open(events)
      await store.close()
    }`).finished
    expect(code).toBe(0)
  })
})
