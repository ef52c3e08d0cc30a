import Database from 'libsql'
import { expect, test } from 'vitest'
import { run, startServer } from '../../test/support/command.ts'
import { createProject, root } from '../../test/support/project.ts'
import { callerOf } from '../../test/support/serve.ts'

const entry = `${root}examples/todo/app.ts`
const ada = { email: 'ada@example.com', password: 'correct horse' }
const envOf = (project) => ({ TODO_DATABASE: project.path('todo.db'), KINGPOST_SECRET: 's'.repeat(32) })
const start = (project = createProject()) => startServer(project, ['start', entry], { env: envOf(project) })

function browserOf(server, cookie) {
  const { post, send } = callerOf(server.url)
  return {
    cookie,
    post: (path, json) => post(path, json, { cookie }),
    get: (path) => send(path, { headers: { cookie } }),
  }
}

async function enter(server, how, credentials = ada) {
  const { headers } = await callerOf(server.url).post(`/api/account/${how}`, credentials)
  return browserOf(server, headers.getSetCookie().at(-1).split(';')[0])
}

test('todos are added, changed, filtered and removed', async () => {
  const { post, get } = await enter(await start(), 'signUp')

  const milk = await post('/api/todos/add', { title: 'Milk' })
  expect([milk.status, milk.body]).toEqual([201, { id: 1, title: 'Milk', done: false, createdAt: expect.any(String) }])
  await post('/api/todos/add', { title: "'); DROP TABLE todos; --" })

  expect((await post('/api/todos/add', { title: '' })).body.issues).toMatchObject([{ path: ['title'] }])
  expect((await post('/api/todos/add', { title: 'Milk' })).body).toMatchObject({ status: 409, data: { title: 'Milk' } })
  expect((await post('/api/todos/update', { id: 2, title: 'Milk' })).body.code).toBe('TITLE_TAKEN')

  expect((await post('/api/todos/update', { id: 1, done: true })).body).toMatchObject({ title: 'Milk', done: true })
  expect((await get('/api/todos/list?filter=done')).body).toMatchObject([{ id: 1 }])
  expect((await get('/api/todos/list/open')).body).toMatchObject([{ title: "'); DROP TABLE todos; --" }])

  expect((await post('/api/todos/remove', [1])).status).toBe(200)
  expect((await get('/api/todos/get/1')).body).toMatchObject({ status: 404, code: 'NOT_FOUND' })
})

test("nobody sees or changes another's todos", async () => {
  const server = await start()
  const first = await enter(server, 'signUp')
  const second = await enter(server, 'signUp', { ...ada, email: 'bob@example.com' })
  await first.post('/api/todos/add', { title: 'Milk' })

  expect((await callerOf(server.url).send('/api/todos/list')).status).toBe(401)
  expect((await second.get('/api/todos/list')).body).toEqual([])
  for (const name of ['get', 'update', 'remove'])
    expect((await second.post(`/api/todos/${name}`, { id: 1 })).status).toBe(404)
  expect((await second.post('/api/todos/add', { title: 'Milk' })).status).toBe(201)
})

test('a user follows their own changes, until they sign out', async () => {
  const server = await start()
  const own = await enter(server, 'signUp')
  const other = await enter(server, 'signUp', { ...ada, email: 'bob@example.com' })
  const response = await fetch(`${server.url}/api/todos/watch`, { headers: { cookie: own.cookie } })

  await other.post('/api/todos/add', { title: 'Secret' })
  await own.post('/api/todos/add', { title: 'Milk' })
  await own.post('/api/todos/remove', [2])
  await own.post('/api/account/signOut', [])

  const events = [...(await response.text()).matchAll(/^data: (.*)/gm)].map(([, json]) => JSON.parse(json))
  expect(events).toMatchObject([
    { kind: 'added', todo: { title: 'Milk' } },
    { kind: 'removed' },
    { code: 'UNAUTHORIZED' },
  ])
})

test('signing in needs the password, is limited, and ends with signing out', async () => {
  const server = await start()
  const { post } = callerOf(server.url)

  expect((await post('/api/account/signUp', ada)).body).toEqual({ id: 1, email: ada.email })
  expect((await post('/api/account/signUp', { ...ada, email: 'ADA@example.com' })).body.code).toBe('EMAIL_TAKEN')

  const browser = await enter(server, 'signIn')
  expect((await browser.get('/api/account/current')).body).toEqual({ id: 1, email: ada.email })
  await browser.post('/api/account/signOut', [])
  expect((await browser.get('/api/account/current')).status).toBe(401)

  const guesses = await Promise.all(
    Array.from({ length: 14 }, () => post('/api/account/signIn', { ...ada, password: 'wrong horse' })),
  )
  expect(new Set(guesses.map(({ body }) => body.code))).toEqual(new Set(['WRONG_CREDENTIALS', 'RATE_LIMITED']))
})

test('a todo that was acknowledged, and the session, outlive the process', async () => {
  const project = createProject()
  const server = await start(project)
  const { post, cookie } = await enter(server, 'signUp')
  const { body: milk } = await post('/api/todos/add', { title: 'Milk' })
  await server.stop('SIGKILL')

  expect((await browserOf(await start(project), cookie).get('/api/todos/list')).body).toEqual([milk])
})

test('the todos of a version 1 database go to the first account', async () => {
  const project = createProject()
  new Database(project.path('todo.db')).exec(`
    CREATE TABLE todos (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL UNIQUE, done INTEGER NOT NULL DEFAULT 0, created_at TEXT NOT NULL) STRICT;
    INSERT INTO todos VALUES (7, 'Milk', 1, '2026-01-02T03:04:05.000Z');
    PRAGMA user_version = 1`)

  const { get } = await enter(await start(project), 'signUp')
  expect((await get('/api/todos/list')).body).toEqual([
    { id: 7, title: 'Milk', done: true, createdAt: '2026-01-02T03:04:05.000Z' },
  ])
})

test('a database of a newer version is refused', async () => {
  const project = createProject()
  new Database(project.path('todo.db')).exec('PRAGMA user_version = 99')

  const { code, stderr } = await run(project, ['call', entry, 'account.signIn', JSON.stringify(ada)], {
    env: envOf(project),
  })
  expect([code, stderr]).toEqual([1, expect.stringContaining('has version 99')])
})
