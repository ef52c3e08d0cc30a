import { get } from 'node:http'
import { expect, test } from 'vitest'
import { run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'

const project = createProject({
  'app.ts': `import { setTimeout as pause } from 'node:timers/promises'
    import { createApp, query } from 'kingpost'
    import { memoryStore, redisStore } from 'kingpost/store'

    const ownStore = process.env.OWN_REDIS ? redisStore(process.env.OWN_REDIS, { prefix: 'own' }) : undefined
    export default createApp({
      api: {
        pid: query(() => process.pid),
        limited: query(() => process.pid, { rateLimit: { limit: 3, window: 600_000 } }),
        slow: query(async () => { console.log('began'); await pause(500); return 'done' }),
      },
      store: process.env.IN_MEMORY ? memoryStore() : ownStore,
      limits: { drain: Number(process.env.DRAIN ?? 0) },
    })`,
})
const env = { REDIS_URL: (await startRedis()).url }

/** Each on a connection of its own, since a connection stays with one worker. */
const ask = (url) =>
  new Promise((resolve, reject) => {
    get(url, { agent: false }, async (reply) => resolve([reply.statusCode, (await reply.toArray()).join('')])).on(
      'error',
      reject,
    )
  })

async function askOften(url, count) {
  const replies = []
  for (let done = 0; done < count; done++) replies.push(await ask(url))
  return replies
}

async function startWorkers(moreEnv = {}) {
  const server = await startServer(project, ['start', 'app.ts', '--workers', '2'], { env: { ...env, ...moreEnv } })
  await server.waitFor(/Serving.*Serving/s)
  const pids = async () => [...new Set((await askOften(`${server.url}/api/pid`, 6)).map(([, pid]) => Number(pid)))]
  return Object.assign(server, { pids })
}

test('each worker has the variables of --env-file', async () => {
  project.write({ 'redis.env': `REDIS_URL=${env.REDIS_URL}` })
  const server = await startServer(project, ['start', 'app.ts', '--workers', '2', '--env-file', 'redis.env'])
  await server.waitFor(/Serving.*Serving/s)
  expect((await server.stop()).code).toBe(0)
})

function isRunning(pid) {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

test('workers share a port and a rate limit, and one that dies is replaced', async () => {
  const server = await startWorkers()
  const pids = await server.pids()
  expect(pids).toHaveLength(2)
  expect((await askOften(`${server.url}/api/limited`, 5)).map(([status]) => status)).toEqual([200, 200, 200, 429, 429])

  process.kill(pids[0], 'SIGKILL')
  await server.waitFor(/(Serving.*){3}A worker ended \(SIGKILL\)/s)
  expect(await server.pids()).toEqual(expect.arrayContaining([pids[1], expect.toSatisfy((pid) => !pids.includes(pid))]))
})

test('a signal to every process lets a call finish, and all end', async () => {
  const server = await startWorkers()
  const pids = await server.pids()
  const slow = ask(`${server.url}/api/slow`)
  await server.waitFor(/began/)

  const stopping = server.stop('SIGINT')
  for (const pid of pids.filter(isRunning)) process.kill(pid, 'SIGINT')
  expect([await slow, (await stopping).code]).toEqual([[200, '"done"'], 0])
  expect(pids.filter(isRunning)).toEqual([])
})

test('workers follow HOST, all of them drain, and a second signal ends them', async () => {
  const server = await startWorkers({ HOST: '127.0.0.2', DRAIN: '600000' })
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.2:/)

  server.stop()
  await server.waitFor(/Draining.*Draining/s)
  expect(await askOften(`${server.url}/_kingpost/health`, 2)).toEqual(Array(2).fill([503, '{"status":"closing"}']))
  const pids = await server.pids()
  expect([pids.length, (await server.stop()).code, pids.filter(isRunning)]).toEqual([2, 1, []])
})

test('workers need no REDIS_URL if the store is Redis', async () => {
  const options = { env: { REDIS_URL: '', OWN_REDIS: env.REDIS_URL } }
  const server = await startServer(project, ['start', 'app.ts', '--workers', '2'], options)
  expect((await ask(`${server.url}/api/limited`))[0]).toBe(200)
  await server.stop()
})

test.each([
  ['2', { REDIS_URL: '' }, 1, '--workers needs the Redis store'],
  ['2', { ...env, IN_MEMORY: 'yes' }, 1, 'its own memoryStore'],
  ['0', env, 2, '--workers must be a number from 1'],
])('--workers %s with %j stops the start, and says why once', async (count, env, code, message) => {
  const result = await run(project, ['start', 'app.ts', '--port', '0', '--workers', count], { env })
  expect([result.code, result.stderr.split(message).length - 1]).toEqual([code, 1])
})
