import { jsonArrayFrom } from 'kysely/helpers/sqlite'
import { db, type NewPerson, type NewPet, type Person, type PersonUpdate } from './db.ts'

export async function createPerson(person: NewPerson) {
  return await db.insertInto('person').values(person).returningAll().executeTakeFirstOrThrow()
}

export async function createPet(pet: NewPet) {
  return await db.insertInto('pet').values(pet).executeTakeFirst()
}

export async function findPersonById(id: number) {
  return await db.selectFrom('person').where('id', '=', id).selectAll().executeTakeFirst()
}

export async function findPeople(criteria: Partial<Pick<Person, 'first_name' | 'last_name'>>) {
  let query = db.selectFrom('person')
  if (criteria.first_name) query = query.where('first_name', '=', criteria.first_name)
  if (criteria.last_name !== undefined) {
    query = query.where('last_name', criteria.last_name === null ? 'is' : '=', criteria.last_name)
  }
  return await query.select('first_name').execute()
}

export async function getName(id: number, withLastName: boolean) {
  return await db
    .selectFrom('person')
    .select('first_name')
    .$if(withLastName, (query) => query.select('last_name'))
    .where('id', '=', id)
    .executeTakeFirstOrThrow()
}

export async function getMetadata(id: number) {
  const person = await findPersonById(id)
  return { metadata: person?.metadata ?? {} }
}

export async function listOwners() {
  return await db
    .selectFrom('person')
    .select((eb) => [
      'first_name',
      jsonArrayFrom(eb.selectFrom('pet').select(['name', 'species']).whereRef('owner_id', '=', 'person.id')).as('pets'),
    ])
    .orderBy('id')
    .execute()
}

export async function countPets() {
  return await db
    .selectFrom('person')
    .leftJoin('pet', 'pet.owner_id', 'person.id')
    .select((eb) => ['first_name', 'pet.name as pet_name', eb.fn.count('pet.id').as('pets')])
    .groupBy('person.id')
    .orderBy('person.id')
    .execute()
}

export async function updatePerson(id: number, changes: PersonUpdate) {
  return await db.updateTable('person').set(changes).where('id', '=', id).executeTakeFirst()
}

export async function deletePets(ownerId: number) {
  return await db.deleteFrom('pet').where('owner_id', '=', ownerId).execute()
}
