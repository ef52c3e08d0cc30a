import {
  type ColumnType,
  type Generated,
  type Insertable,
  type JSONColumnType,
  Kysely,
  ParseJSONResultsPlugin,
  type Selectable,
  SqliteDialect,
  type Updateable,
} from 'kysely'
import SQLite from 'libsql'

interface PersonTable {
  id: Generated<number>
  first_name: string
  last_name: string | null
  created_at: ColumnType<string, string | undefined, never>
  metadata: JSONColumnType<{ plan: 'free' | 'premium'; logins: number[] } | null, string | null>
}

interface PetTable {
  id: Generated<number>
  owner_id: number
  name: string
  species: 'dog' | 'cat'
}

export type Person = Selectable<PersonTable>
export type NewPerson = Insertable<PersonTable>
export type PersonUpdate = Updateable<PersonTable>
export type NewPet = Insertable<PetTable>

const database = new SQLite(':memory:')
database.exec(`
  create table person (
    id integer primary key, first_name text not null, last_name text,
    created_at text not null default '2026-03-04 09:30:00', metadata text
  );
  create table pet (id integer primary key, owner_id integer not null, name text not null, species text not null);
`)

export const db = new Kysely<{ person: PersonTable; pet: PetTable }>({
  dialect: new SqliteDialect({ database }),
  plugins: [new ParseJSONResultsPlugin()],
})
