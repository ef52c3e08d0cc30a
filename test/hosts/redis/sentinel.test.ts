import { Redis } from 'ioredis'
import { redisStore } from 'kingpost/store'
import { expect, onTestFinished, test } from 'vitest'
import { serveOn } from '../../state/redis-app.ts'
import { cookieOf, eventually } from '../../state/support.ts'
import { launch } from '../../support/command.ts'
import { root } from '../../support/project.ts'
import { createCertificate } from '../../support/redis.ts'
import { listHosts, programs, startSentinels, waitForCopy } from './support.ts'

async function start(options) {
  const group = await startSentinels(options)
  onTestFinished(() => Promise.all([group.primary, group.replica, ...group.sentinels].map((each) => each.stop())))
  return group
}

const faults = {
  'is killed, along with the only listed Sentinel': ({ primary, sentinels }) =>
    Promise.all([primary.stop(), sentinels[0].stop()]),
  freezes: ({ primary }) => primary.pause(),
  'is replaced on purpose': ({ sentinels }) => sentinels[0].ask('sentinel', 'failover', 'main'),
}

test.each([
  ['the Redis on the PATH', 'is killed, along with the only listed Sentinel'],
  ['Valkey', 'freezes'],
  ['Redis 6.2', 'is replaced on purpose'],
])('on %s, sessions, keys and topics go on when the primary %s', async (name, fault) => {
  const group = await start({ program: programs[name] })
  const url = `redis+sentinel://${listHosts(group.sentinels.slice(0, 1))}/main/2`
  const client = new Redis({ sentinels: [{ host: '127.0.0.1', port: group.sentinels[0].port }], name: 'main', db: 2 })
  onTestFinished(() => client.on('error', () => {}).disconnect())
  const [one, two] = [await serveOn(redisStore(url)), await serveOn(redisStore(client.on('error', () => {})))]

  const reader = await two.subscribe()
  const browser = cookieOf(await one.call('remember', ['kept']))
  const pay = async (app) => (await app.call('pay', ['a'], { 'idempotency-key': 'k' })).body
  const receipt = await pay(one)
  await one.call('publish', ['before'])
  await waitForCopy(group.primary, group.replica)

  await faults[fault](group)
  await eventually(async () => expect(await group.replica.ask('role')).toContain('master'))
  // A write has reached the new primary once that server has more keys than were copied to it.
  const countKeys = async () => Number(/db2:keys=(\d+)/.exec(await group.replica.ask('info', 'keyspace'))[1])
  for (const app of [one, two]) {
    await eventually(async () => {
      const before = await countKeys()
      await app.call('remember', ['new'])
      expect(await countKeys()).toBeGreaterThan(before)
    })
  }

  expect([(await two.call('recall', [], browser)).body, await pay(two)]).toEqual(['kept', receipt])
  await eventually(async () => expect([await one.health(), await two.health()]).toEqual(['ok', 'ok']))
  await one.call('publish', ['after'])
  expect(await reader.take(2)).toEqual(['before', 'after'])
})

test('Sentinels with TLS and passwords work, and each mistake stops the start', async () => {
  const tls = createCertificate()
  const { sentinels } = await start({ count: 1, tls, password: 'hunter2', sentinelPassword: 'hunter+3' })
  const hosts = listHosts(sentinels, 'localhost')
  const url = `rediss+sentinel://:hunter2@${hosts}/main?sentinelPassword=hunter+3`
  const serveAt = (address) => serveOn(redisStore(address, { tls: tls.options }))

  const { call, subscribe, health } = await serveAt(url)
  const reader = await subscribe()
  await call('publish', ['a'])
  expect([await reader.take(1), await health()]).toEqual([['a'], 'ok'])

  await expect(serveAt(url.replace('hunter2', 'wrong'))).rejects.toThrow('Check the user name and the password')
  await expect(serveAt(url.replace('hunter+3', 'wrong'))).rejects.toThrow('Check sentinelUsername')
  await expect(serveAt(url.replace('main', 'other'))).rejects.toThrow('no primary of this name')
  await expect(serveAt(`rediss://:hunter+3@${hosts}`)).rejects.toThrow('it is a Sentinel')
  await expect(serveOn(redisStore(url))).rejects.toThrow(/self-signed.*tls\.ca/s)
})

test('a script that publishes through Sentinels exits by itself, also when they are down', async () => {
  const { primary, sentinels } = await start({ count: 1 })
  const script = `import { topic } from '${root}dist/index.js'; await topic('news').publish(1)`
  const env = { REDIS_URL: `redis+sentinel://${listHosts(sentinels)}/main` }
  const publish = () => launch(process.execPath, ['--input-type=module', '-e', script], { env }).finished

  expect((await publish()).code).toBe(0)
  expect(await primary.ask('xlen', 'kingpost:1:topic:events:news')).toBe(1)
  await sentinels[0].stop()
  expect(await publish()).toMatchObject({ code: 1, stderr: expect.stringContaining('sentinels are unreachable') })
})
