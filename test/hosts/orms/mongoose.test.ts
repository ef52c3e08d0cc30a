import { expect, test } from 'vitest'
import { checkTypes, createOrmProject, startMongod, startProject } from './support.ts'

const project = createOrmProject('mongoose')
const { api } = await startProject(project, { MONGODB_URL: await startMongod() })

const anyId = expect.stringMatching(/^[0-9a-f]{24}$/)
const missingId = '0'.repeat(24)
const postedAt = new Date('2026-03-04T09:30:00Z')
const fields = { title: 'Notes', tags: ['maths'], links: { home: '/notes' }, extra: { pages: [1, { last: null }] } }

const ada = await api.createAuthor({ name: 'Ada', bio: null, address: { city: 'London' } })
const createPost = () => api.createPost({ ...fields, author: ada._id })

test('a created document arrives with its fields', () => {
  expect(ada).toEqual({ _id: anyId, __v: 0, name: 'Ada', bio: null, address: { city: 'London' } })
})

test('an ObjectId is read from text, and a missing document is null', async () => {
  expect(await api.findAuthor(ada._id)).toEqual(ada)
  expect(await api.findAuthor(missingId)).toBeNull()
  await expect(api.findAuthor('seven')).rejects.toMatchObject({ code: 'INVALID_INPUT' })
})

test('a query that is returned without await is run', async () => {
  expect(await api.listAuthors()).toEqual([ada])
})

test('a projection arrives with only its fields', async () => {
  expect(await api.listNames()).toEqual([{ _id: ada._id, name: 'Ada' }])
})

test('a saved document arrives with its reference, array, map, mixed field and timestamps', async () => {
  const timestamps = { createdAt: expect.any(Date), updatedAt: expect.any(Date) }
  expect(await createPost()).toEqual({ ...fields, ...timestamps, _id: anyId, __v: 0, author: ada._id, comments: [] })
})

test('a lean result has the same fields as the document', async () => {
  const post = await createPost()
  expect(await api.findLeanPost(post._id)).toEqual(post)
  expect(await api.findLeanPost(missingId)).toBeNull()
})

test('the result of toObject keeps its Map', async () => {
  const post = await createPost()
  expect(await api.getPostObject(post._id)).toEqual({ ...post, links: new Map([['home', '/notes']]) })
})

test('a populated reference arrives as its document', async () => {
  const post = await createPost()
  expect(await api.findPostWithAuthor(post._id)).toEqual({ ...post, author: ada })
})

test('subdocuments arrive as an array, alone, and inside their parent', async () => {
  const { _id } = await createPost()
  const comments = await api.addComment(_id, 'Good', postedAt)

  expect(comments).toEqual([{ _id: anyId, body: 'Good', postedAt }])
  expect(await api.getFirstComment(_id)).toEqual(comments[0])
  expect((await api.findPostWithAuthor(_id)).comments).toEqual(comments)
  expect((await api.findLeanPost(_id)).comments).toEqual(comments)
})

test('the results of an update and a deletion arrive', async () => {
  expect(await api.renameAuthor(ada._id, 'Ada')).toEqual({
    acknowledged: true,
    matchedCount: 1,
    modifiedCount: 0,
    upsertedCount: 0,
    upsertedId: null,
  })
  expect(await api.deletePost((await createPost())._id)).toEqual({ acknowledged: true, deletedCount: 1 })
})

test("a field that the schema's transform removes is not sent", async () => {
  const email = 'ada@example.com'
  expect(await api.createAccount({ email, password: 'secret' })).toEqual({ _id: anyId, __v: 0, email })
})

test('an interface that extends Document arrives with its own fields', async () => {
  expect(await api.createTag('maths')).toEqual({ _id: anyId, label: 'maths' })
})

test('a lean projection arrives with only its fields', async () => {
  expect(await api.listLeanBios()).toEqual([{ _id: ada._id, bio: null }])
})

test('a Types.Map and a Buffer travel alone, in a document and in a lean result', async () => {
  const [names, photo] = [new Map([['en', 'Leeds']]), new Uint8Array([0, 255])]
  const place = await api.createPlace(names, photo)

  expect(place.names).toEqual(names)
  expect(place.document).toEqual({ _id: anyId, __v: 0, names: { en: 'Leeds' }, photo })
  expect(place.lean).toEqual({ ...place.document, names })
})

test('an array of arrays arrives', async () => {
  expect((await api.createRoute([[1, 2]])).points).toEqual([[1, 2]])
})

test('a mapped form of ObjectId has its wire type', async () => {
  expect(await api.formatId(ada._id)).toBe(ada._id)
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
