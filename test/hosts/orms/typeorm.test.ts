import { expect, test } from 'vitest'
import { checkTypes, createOrmProject, startProject } from './support.ts'

const project = createOrmProject('typeorm')
const { api } = await startProject(project)
const { users } = api

const password = 'long enough'
const ada = await users.signUp({ email: 'ada@example.com', password, prefs: { theme: 'dark' } })
const bob = await users.signUp({ email: 'bob@example.com', password, isActive: false })
const photo = { url: '/ada.png', tags: ['portrait', 'old'] }

test('an entity arrives as its loaded public columns, with their nulls', () => {
  expect(ada).toEqual({
    id: 1,
    email: 'ada@example.com',
    bio: null,
    isActive: true,
    prefs: { theme: 'dark' },
    address: { city: null },
    createdAt: expect.any(Date),
  })
})

test("an input class's default applies only to an absent field", () => {
  expect([ada.isActive, bob.isActive]).toEqual([true, false])
})

test('class-validator checks an input class', async () => {
  await expect(users.signUp({ email: 'eve', password: 'short' })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    issues: [{ message: 'email must be an email' }, { message: expect.stringContaining('8 characters') }],
  })
})

test("an input class's types are checked too", async () => {
  await expect(users.signUp({ email: 'eve@example.com', password, isActive: 'yes' })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
  })
})

test('a missing row is null, though the project has no strict null checks', async () => {
  expect(await users.find(1)).toEqual(ada)
  expect(await users.find(99)).toBeNull()
  expect(await users.findWithPhotos(99)).toBeNull()
})

test('a partial selection arrives with only its columns', async () => {
  expect(await users.listEmails()).toEqual([[{ id: 1, email: ada.email }], 2])
})

test('relations arrive where they were loaded, in both directions', async () => {
  const saved = await users.addPhoto(1, photo.url, photo.tags)
  const { id } = saved

  expect(saved).toEqual({ ...photo, id: expect.any(Number), user: { id: 1 } })
  expect(await users.findWithPhotos(1)).toEqual({ ...ada, photos: [{ ...photo, id }] })
  expect(await users.listPhotos()).toEqual([{ ...photo, id, user: ada }])
})

test('UpdateResult and DeleteResult arrive as their fields', async () => {
  expect(await users.move(2, 'Leeds')).toEqual({ affected: 1, generatedMaps: [], raw: [] })
  expect((await users.find(2)).address).toEqual({ city: 'Leeds' })
  expect(await users.deletePhoto(99)).toEqual({ affected: 0, raw: [] })
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
