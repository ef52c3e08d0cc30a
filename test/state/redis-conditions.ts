import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { redisStore } from 'kingpost/store'
import { expect, onTestFinished, test } from 'vitest'
import { createCertificate, startRedis } from '../support/redis.ts'
import { serveOn } from './redis-app.ts'
import { open } from './store-contract.ts'
import { cookieOf, eventually, hour, times } from './support.ts'

export const documentedAcl =
  'resetchannels ~kingpost:* &kingpost:* +@read +@write +@scripting +@pubsub +@connection -@dangerous +time +info'

/** An address that leads to another server after a failover, as the DNS name of a hosted Redis does. */
async function createEndpoint(port) {
  const endpoint = { port, url: '' }
  const server = createServer((near) => {
    const far = connect(endpoint.port, '127.0.0.1')
    for (const socket of [near, far]) socket.on('error', () => [near.destroy(), far.destroy()])
    near.pipe(far).pipe(near)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return Object.assign(endpoint, { url: `redis://127.0.0.1:${server.address().port}` })
}

/** Tests the settings and states of a single server whose replies differ between versions of Redis. */
export function testRedisConditions(program) {
  async function start(options) {
    const server = await startRedis({ program, ...options })
    onTestFinished(server.stop)
    return server
  }

  test('no write passes maxmemory, and reads and deletions still work', async () => {
    const server = await start()
    const store = await open(redisStore(server.url))
    const { call, health, subscribe } = await serveOn(store)
    await subscribe()
    await call('publish', ['a'])
    await times(2, (index) => store.set(`session:${index}`, 'x', hour))
    const keys = (await server.ask('keys', '*')).sort()

    await server.ask('config', 'set', 'maxmemory', '1')
    const writes = [
      () => store.set('lock:a', 'x', hour),
      () => store.setBounded('cache:a', 'x', hour, 5),
      () => store.swap('lock:b', undefined, 'x', hour),
      () => store.swap('session:0', 'x', 'longer', hour),
      () => store.take('rate:a', 1, hour, true),
    ]
    for (const write of writes) await expect(write()).rejects.toThrow('OOM')
    expect((await call('publish', ['b'])).status).toBe(503)
    expect(await health()).toBe('degraded')
    expect((await server.ask('keys', '*')).sort()).toEqual(keys)
    expect(await server.ask('xlen', 'kingpost:1:topic:events:news')).toBe(1)

    await store.delete('session:1')
    expect([await store.get('session:0'), await store.get('session:1')]).toEqual(['x', undefined])
    await subscribe()
    await server.ask('config', 'set', 'maxmemory', '0')
    expect(await health()).toBe('ok')
  })

  test.each([
    ['volatile-lru', '64mb', true],
    ['allkeys-lfu', '64mb', true],
    ['volatile-lru', '0', false],
    ['noeviction', '64mb', false],
  ])('the policy %s with maxmemory %s earns a warning: %s', async (policy, size, isWarned) => {
    const config = [`maxmemory-policy ${policy}`, `maxmemory ${size}`, 'rename-command CONFIG ""']
    const { warnings } = await serveOn(redisStore((await start({ config })).url))
    expect(warnings()).toMatch(isWarned ? new RegExp(`^[^\n]* ${policy}\\. .*noeviction\\.$`) : /^$/)
  })

  test('a failover behind one address is followed, and the refused writes are repeated', async () => {
    const [old, next] = [await start(), await start()]
    const endpoint = await createEndpoint(old.port)
    const { call, logger } = await serveOn(redisStore(endpoint.url))
    await call('publish', ['a'])

    endpoint.port = next.port
    await old.ask('replicaof', '127.0.0.1', next.port)
    const replies = await Promise.all([call('limited'), call('remember', ['a']), call('publish', ['b'])])
    expect(replies.map(({ status }) => status < 300)).toEqual([true, true, true])
    expect(await next.ask('xlen', 'kingpost:1:topic:events:news')).toBe(1)
    expect(logger.error).not.toHaveBeenCalled()
  })

  test('a primary that stays read-only is degraded, serves reads, and does not flood the log', async () => {
    const [server, absent] = [await start(), await start()]
    await absent.stop()
    const { call, health, logger } = await serveOn(redisStore(server.url))
    const browser = cookieOf(await call('remember', ['kept']))

    await server.ask('replicaof', '127.0.0.1', absent.port)
    for (let round = 0; round < 5; round++) {
      expect([await health(), (await call('limited')).status]).toEqual(['degraded', 503])
      expect((await call('recall', [], browser)).body).toBe('kept')
    }
    expect(logger.error.mock.calls[0][0].err.message).toContain('READONLY')
    expect(logger.info).not.toHaveBeenCalledWith({}, 'The store is back.')
    expect((await serveOn(redisStore(server.url))).warnings()).toMatch(/test write failed.*READONLY/)

    await server.ask('replicaof', 'no', 'one')
    expect(await health()).toBe('ok')
  })

  test('the ACL of the docs is enough, and health shows what a narrower one forbids', async () => {
    const server = await start()
    const setUser = (name, rules) => server.ask('acl', 'setuser', name, 'on', '>secret-word', ...rules.split(' '))
    const serveAs = (name) => serveOn(redisStore(server.url.replace('//', `//${name}:secret-word@`)))

    await setUser('app', documentedAcl)
    const { call, health, subscribe, warnings } = await serveAs('app')
    const reader = await subscribe()
    await call('publish', ['a'])
    expect(await reader.take(1)).toEqual(['a'])
    expect((await call('cached', ['a'])).text).toBe((await call('cached', ['a'])).text)
    expect([(await call('limited')).body, await health(), warnings()]).toEqual(['in', 'ok', ''])

    for (const lack of ['-@scripting', '-set', '-time', 'resetkeys', 'resetchannels', '-xadd']) {
      await setUser(`without${lack}`, `${documentedAcl} ${lack}`)
      const narrow = await serveAs(`without${lack}`)
      expect([lack, await narrow.health(), narrow.warnings()]).toEqual([
        lack,
        'degraded',
        expect.stringMatching(/A test write failed|could not publish a test event/),
      ])
    }
  })

  test('a wrong or missing password stops the start, and is never shown', async () => {
    const { url, port } = await start({ password: 'hunter2' })
    for (const wrong of [url.replace('hunter2', 'hunter3'), url.replace('//', '//bo'), `redis://127.0.0.1:${port}`]) {
      const { message } = await serveOn(redisStore(wrong)).catch((error) => error)
      expect(message).toMatch(/cannot be opened.*(WRONGPASS|NOAUTH).*\n {2}Fix: Check the user name and the password/)
      expect(message).not.toContain('hunter')
    }
  })

  test('TLS works with a private authority and a client certificate, and stops the start without them', async () => {
    const tls = createCertificate()
    const { port } = await start({ tls })
    const { call, subscribe } = await serveOn(redisStore(`valkeys://localhost:${port}`, { tls: tls.options }))
    const reader = await subscribe()
    await call('publish', [(await call('limited')).body])
    expect(await reader.take(1)).toEqual(['in'])

    const refusal = (host, options) => expect(serveOn(redisStore(`rediss://${host}:${port}`, options))).rejects
    await refusal('localhost').toThrow(/self-signed.*tls\.ca/s)
    await refusal('127.0.0.1', { tls: tls.options }).toThrow(/does not match/)
  })

  test('a server that starts late has its policy checked too', async () => {
    const server = await start({ config: ['maxmemory-policy allkeys-lru', 'maxmemory 64mb'] })
    await server.stop()
    const { warnings } = await serveOn(redisStore(server.url))
    await server.start()
    await eventually(() => expect(warnings()).toContain('allkeys-lru'))
  })
}
