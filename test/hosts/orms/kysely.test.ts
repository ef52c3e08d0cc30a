import { expect, test } from 'vitest'
import { checkTypes, createOrmProject, startProject } from './support.ts'

const project = createOrmProject('kysely')
const { api } = await startProject(project)

const metadata = { plan: 'premium', logins: [1, 2] }
const ada = await api.createPerson({ first_name: 'Ada', last_name: 'Lovelace', metadata: JSON.stringify(metadata) })
const bob = await api.createPerson({ first_name: 'Bob' })
const inserted = await api.createPet({ owner_id: 1, name: 'Puff', species: 'cat' })

test('an inserted row arrives with its generated columns, nulls and JSON', () => {
  const created_at = '2026-03-04 09:30:00'
  expect(ada).toEqual({ id: 1, first_name: 'Ada', last_name: 'Lovelace', created_at, metadata })
  expect(bob).toEqual({ id: 2, first_name: 'Bob', last_name: null, created_at, metadata: null })
})

test('an input is checked against the table', async () => {
  await expect(api.createPet({ owner_id: 1, name: 'Nemo', species: 'fish' })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
  })
})

test('a missing row is undefined', async () => {
  expect(await api.findPersonById(1)).toEqual(ada)
  expect(await api.findPersonById(99)).toBeUndefined()
})

test('null in a filter differs from an absent field', async () => {
  expect(await api.findPeople({ last_name: null })).toEqual([{ first_name: 'Bob' }])
  expect(await api.findPeople({})).toHaveLength(2)
})

test('a column that is selected on a condition arrives when it is selected', async () => {
  expect(await api.getName(1, true)).toEqual({ first_name: 'Ada', last_name: 'Lovelace' })
  expect(await api.getName(1, false)).toEqual({ first_name: 'Ada' })
})

test('a JSON column with an empty fallback keeps its fields', async () => {
  expect(await api.getMetadata(1)).toEqual({ metadata })
  expect(await api.getMetadata(2)).toEqual({ metadata: {} })
})

test('nested rows, joins and counts arrive', async () => {
  expect(await api.listOwners()).toEqual([
    { first_name: 'Ada', pets: [{ name: 'Puff', species: 'cat' }] },
    { first_name: 'Bob', pets: [] },
  ])
  expect(await api.countPets()).toEqual([
    { first_name: 'Ada', pet_name: 'Puff', pets: 1 },
    { first_name: 'Bob', pet_name: null, pets: 0 },
  ])
})

test('InsertResult, UpdateResult and DeleteResult arrive as their fields', async () => {
  expect(inserted).toEqual({ insertId: 1n, numInsertedOrUpdatedRows: 1n })
  expect(await api.updatePerson(2, { first_name: 'Bob' })).toEqual({ numUpdatedRows: 1n })
  expect(await api.updatePerson(99, { first_name: 'Eve' })).toEqual({ numUpdatedRows: 0n })

  await api.createPet({ owner_id: 7, name: 'Rex', species: 'dog' })
  expect(await api.deletePets(7)).toEqual([{ numDeletedRows: 1n }])
})

test('the client has the types of the values that arrive', async () => {
  expect(await checkTypes(project)).toBe('')
})
