import { randomUUID } from 'node:crypto'
import { Cluster } from 'ioredis'
import { topic } from 'kingpost'
import { redisStore } from 'kingpost/store'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { serveOn } from '../../state/redis-app.ts'
import { documentedAcl } from '../../state/redis-conditions.ts'
import { open, testStoreContract } from '../../state/store-contract.ts'
import { cookieOf, eventually, hour, times } from '../../state/support.ts'
import { readEvents } from '../../streams/support.ts'
import { startServer } from '../../support/command.ts'
import { createProject } from '../../support/project.ts'
import { createCertificate } from '../../support/redis.ts'
import { listHosts, programs, startCluster, waitForCopy } from './support.ts'

const project = createProject({
  'app.ts': `import { type Context, createApp, query, topic } from 'kingpost'
    const news = topic<string>('news')
    async function* watch(ctx: Context) { yield* news.subscribe(ctx) }
    export default createApp({ api: { watch: query(watch) } })`,
})

const toUrl = (nodes) => `redis+cluster://${listHosts(nodes)}`
const stopAll = (nodes) => Promise.all(nodes.map((node) => node.stop()))

/** Finds a prefix that puts a key on one of the three primaries. */
async function findPrefix(nodes, index, key) {
  const prefix = randomUUID()
  const slot = await nodes[0].ask('cluster', 'keyslot', `${prefix}:1:${key}`)
  return Math.floor(slot / 5462) === index ? prefix : findPrefix(nodes, index, key)
}

describe.each(Object.keys(programs))('a cluster of %s', (name) => {
  let nodes = []
  beforeAll(async () => {
    nodes = await startCluster({ program: programs[name] })
  })
  afterAll(() => stopAll(nodes))
  const createStore = (prefix) => redisStore(toUrl(nodes.slice(0, 1)), { prefix })

  testStoreContract(
    (prefix = randomUUID()) =>
      () =>
        createStore(prefix),
  )

  test('shares sessions, rate limits, idempotency keys and cache tags between two apps', async () => {
    const apps = [await serveOn(createStore('shop')), await serveOn(createStore('shop'))]
    const [one, two] = apps
    const browser = cookieOf(await one.call('remember', ['kept']))
    expect((await two.call('recall', [], browser)).body).toBe('kept')

    const limited = await times(10, (index) => apps[index % 2].call('limited'))
    expect(limited.filter(({ status }) => status === 200)).toHaveLength(3)
    const paid = await times(10, (index) => apps[index % 2].call('pay', ['a'], { 'idempotency-key': 'k' }))
    expect([...new Set(paid.map(({ body }) => body))]).toEqual([expect.any(String)])

    const readAll = (app) => times(20, async (index) => (await app.call('cached', [`${index}`])).body)
    const before = await readAll(one)
    await one.call('drop', ['7'])
    expect((await readAll(two)).flatMap((each, index) => (each === before[index] ? [] : index))).toEqual([7])
    expect([await one.health(), one.warnings()]).toEqual(['ok', ''])
    for (const node of nodes) expect(await node.ask('keys', 'shop:*')).not.toEqual([])
  })

  test('keeps the cache within its limit under concurrent writes, and gives every key an expiry', async () => {
    const store = await open(createStore('bounded'))
    await times(300, (index) => store.setBounded(`cache:${index}`, 'x', hour, 10))
    const ttls = await times(3, async (index) =>
      Promise.all((await nodes[index].ask('keys', 'bounded:*')).map((key) => nodes[index].ask('pttl', key))),
    )
    expect(ttls.flat().map((ttl) => ttl > 0)).toEqual(Array(11).fill(true))
  })

  test('carries a topic to another process, in order and across a reconnection', async () => {
    const server = await startServer(project, ['start', 'app.ts'], { env: { REDIS_URL: toUrl(nodes.slice(1)) } })
    const watch = async (headers) => readEvents(await fetch(`${server.url}/api/watch`, { headers }))
    const reader = await watch()
    await reader.until(({ id }) => id?.length > 1)
    const { id } = reader

    const { call } = await serveOn(createStore('kingpost'))
    const texts = Array.from({ length: 150 }, (_, index) => `${index}`)
    for (const text of texts) await call('publish', [text])
    expect(await reader.take(150)).toEqual(texts)
    await server.stop()

    const other = await serveOn(createStore('kingpost'))
    expect(await (await other.subscribe({ 'last-event-id': id })).take(150)).toEqual(texts)
  })

  test('accepts braces in prefixes and in the names of topics', async () => {
    for (const prefix of ['{}', '{app}', '{']) {
      const { app, health } = await serveOn(createStore(prefix))
      for (const name of ['}', '{}', '{a}b']) await topic(name).publish(1)
      expect(await health()).toBe('ok')
      await app.close()
    }
  })

  test('is degraded when one node is full, and warns about the policy of one node', async () => {
    await nodes[1].ask('config', 'set', 'maxmemory-policy', 'volatile-ttl')
    await nodes[1].ask('config', 'set', 'maxmemory', '64mb')
    const { health, warnings } = await serveOn(createStore('full'))
    expect(warnings()).toContain('volatile-ttl')
    await nodes[1].ask('config', 'set', 'maxmemory-policy', 'noeviction')

    for (const node of nodes) {
      await node.ask('config', 'set', 'maxmemory', '1')
      expect(await health()).toBe('degraded')
      await node.ask('config', 'set', 'maxmemory', '0')
      expect(await health()).toBe('ok')
    }
  })

  test('stops the start if the URL calls a node a single server', async () => {
    await expect(serveOn(redisStore(nodes[0].url))).rejects.toThrow('redis+cluster://')
  })

  test('fails no call before, while and after a slot moves, under the ACL of the docs', async () => {
    // The braces put every key of the app into one slot.
    const prefix = '{moving}'
    const slot = await nodes[0].ask('cluster', 'keyslot', prefix)
    const from = nodes[Math.floor(slot / 5462)]
    const to = nodes.find((node) => node !== from)
    const rules = `${documentedAcl.replaceAll('kingpost', prefix)} +cluster|slots +asking +readonly +readwrite`
    for (const node of nodes) await node.ask('acl', 'setuser', 'app', 'on', '>secret-word', ...rules.split(' '))
    const url = toUrl(nodes).replace('//', '//app:secret-word@')
    const { call, health, subscribe } = await serveOn(redisStore(url, { prefix }))
    const reader = await subscribe()
    const browser = cookieOf(await call('remember', ['kept']))
    const pay = async (key) => (await call('pay', ['a'], { 'idempotency-key': key })).body
    const receipt = await pay('first')

    async function useEverything(stage) {
      expect((await call('publish', [stage])).status).toBeLessThan(300)
      expect([(await call('recall', [], browser)).body, await pay('first')]).toEqual(['kept', receipt])
      expect([await pay(stage), await health()]).toEqual([await pay(stage), 'ok'])
      expect((await call('cached', [stage])).body).toBe((await call('cached', [stage])).body)
      await subscribe()
    }

    await useEverything('before')
    await to.ask('cluster', 'setslot', slot, 'importing', from.id)
    await from.ask('cluster', 'setslot', slot, 'migrating', to.id)
    await useEverything('begun')
    const keys = await from.ask('cluster', 'getkeysinslot', slot, 100)
    await from.ask('migrate', '127.0.0.1', to.port, '', 0, 5000, 'keys', ...keys)
    await useEverything('copied')
    for (const node of [to, from]) await node.ask('cluster', 'setslot', slot, 'node', to.id)
    await useEverything('moved')
    expect(await reader.take(4)).toEqual(['before', 'begun', 'copied', 'moved'])
  })
})

test.each([
  ['is killed', 'stop'],
  ['freezes', 'pause'],
])('a cluster goes on when the only listed node %s and its replica takes over', async (_, fault) => {
  const nodes = await startCluster({ hasReplica: true })
  onTestFinished(() => stopAll(nodes))
  const prefix = await findPrefix(nodes, 0, 'topic:events:news')
  const { call, health, subscribe } = await serveOn(redisStore(toUrl(nodes.slice(0, 1)), { prefix }))
  const idle = await serveOn(redisStore(toUrl(nodes.slice(0, 1)), { prefix }))
  const reader = await subscribe()
  const payAll = () => times(20, async (index) => (await call('pay', ['a'], { 'idempotency-key': `${index}` })).body)
  const receipts = await payAll()
  await call('publish', ['before'])
  await waitForCopy(nodes[0], nodes[3])

  await nodes[0][fault]()
  expect(await health()).toBe('degraded')
  await eventually(async () => expect(await health()).toBe('ok'))
  expect(await payAll()).toEqual(receipts)
  await eventually(async () => expect((await call('publish', ['after'])).status).toBeLessThan(300))
  expect(await reader.take(2)).toEqual(['before', 'after'])
  // This app has closed its idle connection for topics, so it must remember the other nodes.
  await eventually(async () => expect((await idle.call('publish', ['last'])).status).toBeLessThan(300))
})

test('a cluster with TLS and a password works by URL and by client, and stops the start if either is wrong', async () => {
  const tls = createCertificate()
  const nodes = await startCluster({ tls, password: 'hunter2' })
  onTestFinished(() => stopAll(nodes))
  const url = `rediss+cluster://:hunter2@${listHosts(nodes, 'localhost')}`
  const client = new Cluster([{ host: '127.0.0.1', port: nodes[0].port }], {
    scaleReads: 'slave',
    redisOptions: { password: 'hunter2', tls: tls.client },
  })
  onTestFinished(() => client.disconnect())

  const byUrl = await serveOn(redisStore(url, { tls: tls.options }))
  const byClient = await serveOn(redisStore(client))
  const reader = await byClient.subscribe()
  await byUrl.call('publish', ['a'])
  expect([await reader.take(1), await byUrl.health(), await byClient.health()]).toEqual([['a'], 'ok', 'ok'])
  await byClient.app.close()
  expect([await client.ping(), client.options.scaleReads]).toEqual(['PONG', 'slave'])

  await expect(serveOn(redisStore(url))).rejects.toThrow(/self-signed.*tls\.ca/s)
  await expect(serveOn(redisStore(url.replace('hunter2', 'wrong'), { tls: tls.options }))).rejects.toThrow('WRONGPASS')
  const byAddress = url.replaceAll('localhost', '127.0.0.1')
  await expect(serveOn(redisStore(byAddress, { tls: tls.options }))).rejects.toThrow('does not match')

  // The whole cluster restarts, and its nodes remember their slots.
  await stopAll(nodes)
  expect(await byUrl.health()).toBe('degraded')
  await Promise.all(nodes.map((node) => node.start()))
  await eventually(async () => expect(await byUrl.health()).toBe('ok'))
})
