import Database from 'libsql'
import { expect, test } from 'vitest'
import { run, startServer } from '../../test/support/command.ts'
import { createProject, root } from '../../test/support/project.ts'
import { callerOf } from '../../test/support/serve.ts'

const entry = `${root}examples/todo/app.ts`

async function start(project) {
  const server = await startServer(project, ['start', entry], { env: { TODO_DATABASE: project.path('todo.db') } })
  return { ...callerOf(server.url), stop: server.stop }
}

test('todos are added, changed, filtered and removed', async () => {
  const { post, send } = await start(createProject())

  const milk = await post('/api/todos/add', { title: 'Milk' })
  expect([milk.status, milk.body]).toEqual([201, { id: 1, title: 'Milk', done: false, createdAt: expect.any(String) }])
  await post('/api/todos/add', { title: "'); DROP TABLE todos; --" })

  expect((await post('/api/todos/update', { id: 1, done: true })).body).toMatchObject({ title: 'Milk', done: true })
  expect((await send('/api/todos/list?filter=done')).body).toMatchObject([{ id: 1 }])
  expect((await send('/api/todos/list/open')).body).toMatchObject([{ title: "'); DROP TABLE todos; --" }])

  expect((await post('/api/todos/remove', [1])).status).toBe(200)
  expect((await send('/api/todos/get/1')).body).toMatchObject({ status: 404, code: 'NOT_FOUND' })
})

test('a title is needed, and cannot be on the list twice', async () => {
  const { post } = await start(createProject())
  await post('/api/todos/add', { title: 'Milk' })
  const { body: eggs } = await post('/api/todos/add', { title: 'Eggs' })

  expect((await post('/api/todos/add', { title: '' })).body.issues).toMatchObject([{ path: ['title'] }])
  expect((await post('/api/todos/add', { title: 'Milk' })).body).toMatchObject({ status: 409, data: { title: 'Milk' } })
  expect((await post('/api/todos/update', { id: eggs.id, title: 'Milk' })).body.code).toBe('TITLE_TAKEN')
})

test('a todo that was acknowledged outlives the process', async () => {
  const project = createProject()
  const first = await start(project)
  const { body: milk } = await first.post('/api/todos/add', { title: 'Milk' })
  await first.stop('SIGKILL')

  expect((await (await start(project)).send('/api/todos/list')).body).toEqual([milk])
})

test('a database of a newer version is refused, not touched', async () => {
  const project = createProject()
  new Database(project.path('todo.db')).exec('PRAGMA user_version = 99')

  const { code, stderr } = await run(project, ['call', entry, 'todos.list'], {
    env: { TODO_DATABASE: project.path('todo.db') },
  })
  expect([code, stderr]).toEqual([1, expect.stringContaining('has version 99')])
})
