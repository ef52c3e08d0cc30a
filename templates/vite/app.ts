import { existsSync } from 'node:fs'
import { createApp, type Failure, fail, type Int, type MaxLength, type MinLength, query } from 'kingpost'

export interface Note {
  id: Int
  text: string & MinLength<1> & MaxLength<200>
  createdAt: Date
}

const notes = new Map<number, Note>()
let lastId = 0

/** Lists the notes, oldest first. */
function list(): Note[] {
  return [...notes.values()]
}

/** Adds a note. */
function add({ text }: Pick<Note, 'text'>): Note {
  const note = { id: ++lastId, text, createdAt: new Date() }
  notes.set(note.id, note)
  return note
}

/** Removes a note. */
function remove(id: Int): Failure<'NOT_FOUND', undefined> | undefined {
  return notes.delete(id) ? undefined : fail('NOT_FOUND', { message: `There is no note ${id}.` })
}

export default createApp({
  api: { notes: { list: query(list), add, remove } },
  // In production, the app also serves the page that `vite build` has written.
  static: existsSync(new URL('./dist', import.meta.url)) ? { '/': 'dist' } : {},
})
