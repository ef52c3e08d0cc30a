import { expect, test } from 'vitest'
import { checkTypes, createOrmProject, startProject } from './support.ts'

const project = createOrmProject('drizzle')
const { api } = await startProject(project)

const defaults = { bio: null, role: 'member', passwordHash: 'secret', createdAt: new Date('2026-03-04T09:30:00Z') }
const newPost = {
  authorId: 1,
  title: 'Notes',
  tags: ['maths'],
  price: '19.99',
  views: 2n ** 60n,
  extra: { pages: [1, { last: null }] },
}
const ada = await api.createUser({ name: 'Ada', prefs: { theme: 'dark' } })
const bob = await api.createUser({ name: 'Bob', bio: 'Builder' })
const post = await api.createPost(newPost)

test('an inserted row arrives with its defaults, nulls, dates and JSON', () => {
  expect(ada).toEqual({ ...defaults, id: 1, name: 'Ada', prefs: { theme: 'dark' } })
  expect(bob).toEqual({ ...defaults, id: 2, name: 'Bob', bio: 'Builder', prefs: null })
})

test('array, numeric, bigint and untyped JSON columns travel both ways', () => {
  expect(post).toEqual({ id: 1, ...newPost })
})

test('an input is checked against the table', async () => {
  await expect(api.createUser({ name: 'Eve', role: 'owner' })).rejects.toMatchObject({ code: 'INVALID_INPUT' })
})

test('the first row of a result arrives, or null when there is none', async () => {
  expect(await api.getUser(1)).toEqual(ada)
  expect(await api.getUser(99)).toBeNull()
  expect(await api.getTitle(1)).toEqual({ title: 'Notes' })
  expect(await api.getTitle(99)).toBeNull()
})

test('a JSON column with an empty fallback keeps its fields', async () => {
  expect(await api.getPrefs(1)).toEqual({ prefs: { theme: 'dark' } })
  expect(await api.getPrefs(2)).toEqual({ prefs: {} })
})

test('a written result type hides the other columns', async () => {
  expect(await api.listPublicUsers()).toEqual([
    { id: 1, name: 'Ada' },
    { id: 2, name: 'Bob' },
  ])
})

test('a relational query arrives with its nested rows', async () => {
  expect(await api.findUserWithPosts(1)).toEqual({ name: 'Ada', posts: [{ id: 1, ...newPost, author: { id: 1 } }] })
  expect(await api.findUserWithPosts(99)).toBeUndefined()
})

test('a query that is returned without await is run', async () => {
  expect(await api.listTitles()).toEqual([
    { name: 'Ada', post: { id: 1, title: 'Notes' } },
    { name: 'Bob', post: null },
  ])
  expect(await api.countPosts()).toEqual([{ authorId: 1, total: 1 }])
})

test('an update sets a column to null, and leaves the others', async () => {
  expect(await api.updateUser(2, { bio: null })).toEqual([{ name: 'Bob', bio: null }])
})

test("the driver's own result arrives", async () => {
  const { id } = await api.createPost({ authorId: 2, title: 'Draft' })
  expect(await api.deletePost(id)).toMatchObject({ rows: [], fields: [], affectedRows: 1 })
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
