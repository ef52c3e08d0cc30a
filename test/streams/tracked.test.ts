import { topic, tracked } from 'kingpost'
import { expect, test, vi } from 'vitest'
import { run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { serveStream, untilAborted } from './support.ts'

test.for([
  [7, '7'],
  ['~done', '%7Edone'],
  ['é %\ndata: 1', '%C3%A9%20%25%0Adata:%201'],
])('the id %j goes out as %j, and comes back as it was', async ([id, text]) => {
  const { open, resume } = await serveStream(async function* (ctx) {
    yield tracked(id, ctx.lastEventId ?? 'first')
  })
  for (const name of ['rows', 'job']) {
    expect(await (await open({}, name)).ended()).toMatchObject({ ids: [text], values: ['first'] })
    expect((await (await resume(text, name)).ended()).values).toEqual([String(id)])
  }
})

test('before its first id, only a query that has sent nothing may start again', async () => {
  const { open, resume } = await serveStream(
    async function* (ctx) {
      if (ctx.header('greet')) yield 'hello'
      await untilAborted(ctx)
    },
    { streams: { heartbeat: 20 } },
  )
  const readers = [await open({}, 'rows'), await open({}, 'job'), await open({ greet: '1' }, 'rows')]
  await readers[2].take(1)
  for (const reader of readers) await reader.until(({ id }) => id)

  expect(readers.map(({ id }) => id)).toEqual(['~start', '~', '~'])
  expect([(await resume('~start', 'rows')).status, (await resume('~start', 'job')).status]).toEqual([200, 409])
})

test('an id that a stream cannot resume from is refused before its function runs', async () => {
  const stream = vi.fn((ctx) => topic('refused').subscribe(ctx))
  const { resume } = await serveStream(stream)
  const attempts = { '~': 'watch', 7: 'watch', '~start': 'watch', '~abc.1.0': 'run', '%': 'rows' }

  for (const [id, name] of Object.entries(attempts))
    expect(await resume(id, name)).toMatchObject({ status: 409, end: { code: 'NOT_RESUMABLE' } })
  expect(stream).not.toHaveBeenCalled()
})

test('a client is typed with the value alone, and only a stream may give a tracked value', async () => {
  const project = createProject({
    'app.ts': `import { tracked } from 'kingpost'
      export async function* rows() { yield tracked(1, { at: new Date() }) }`,
    'use.ts': `import { createClient } from './client.ts'
      export const times: number[] = []
      for await (const row of createClient().rows()) times.push(row.at.getTime())`,
    'wrong.ts': `import { tracked } from 'kingpost'
      export function row() { return tracked(1, 2) }`,
  })
  await run(project, ['generate', 'app.ts', '--client', 'client.ts'])
  expect(await typeCheck(project, ['use.ts'])).toBe('')
  expect((await run(project, ['generate', 'wrong.ts'])).stderr).toContain('from a stream by itself')
})
