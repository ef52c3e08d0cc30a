// Runs the examples of the docs with the real libraries.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, test } from 'vitest'
import { startServer } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { callerOf } from '../support/serve.ts'
import { readExample } from './support.ts'

/** Makes the example's job run until shortly after SIGTERM. */
function slowDown(example) {
  const wait = "await new Promise((resolve) => process.once('SIGTERM', () => setTimeout(resolve, 100)))"
  return example.replace(/^ {2}console\.log.*/m, `$&\n${wait}\nconsole.log('Finished')`)
}

const project = createProject(
  {
    'cron.ts': slowDown(readExample('background-work.md', 'cron.ts')),
    'queue.ts': slowDown(readExample('background-work.md', 'queue.ts')),
    'sentry.ts': readExample('error-handling.md', 'sentry.ts'),
  },
  { tools: 'jobs' },
)

test('a croner job calls a function that is closed to others, and finishes on SIGTERM', async () => {
  const server = await startServer(project, ['start', 'cron.ts'], { env: { SCHEDULE: '* * * * * *' } })
  expect((await callerOf(server.url).post('/api/purge', [])).status).toBe(401)

  await server.waitFor(/Purging/)
  expect(await server.stop()).toEqual({
    code: 0,
    stdout: expect.stringMatching(/Purging old rows\nFinished\n$/),
    stderr: '',
  })
})

test('a BullMQ worker runs a job from a call, and completes it on SIGTERM', async () => {
  const redis = await startRedis()
  const server = await startServer(project, ['start', 'queue.ts'], { env: { QUEUE_URL: redis.url } })
  await callerOf(server.url).post('/api/orderReport', { year: 2026 })

  await server.waitFor(/Building the report for 2026/)
  expect(await server.stop()).toMatchObject({ code: 0, stdout: expect.stringMatching(/Finished\n$/) })
  expect(await redis.ask('zcard', 'bull:reports:completed')).toBe(1)
})

test('Sentry gets an unexpected error just before SIGTERM, and no failure', async () => {
  const lines = []
  const sentry = createServer(async (request, response) => {
    lines.push(...(await request.toArray()).join('').split('\n'))
    response.end('{}')
  }).listen(0, '127.0.0.1')
  atEnd(() => sentry.close())
  await once(sentry, 'listening')

  const env = { SENTRY_DSN: `http://key@127.0.0.1:${sentry.address().port}/1` }
  const server = await startServer(project, ['start', 'sentry.ts'], { env })
  const { post } = callerOf(server.url)
  await post('/api/parse', [5])
  const { body } = await post('/api/parse', ['{'])
  await server.stop()

  expect(lines.filter((line) => line.includes('"exception"')).map((line) => JSON.parse(line))).toMatchObject([
    {
      exception: { values: [{ type: 'SyntaxError' }] },
      tags: { source: 'call', name: 'parse', requestId: body.data.requestId },
    },
  ])
})
