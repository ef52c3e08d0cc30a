import { type Context, type Int, type MaxLength, type MinLength, type Topic, topic } from 'kingpost'

export interface Note {
  id: Int
  text: string & MinLength<1> & MaxLength<200>
  createdAt: Date
}

export const changed: Topic<number> = topic('notes')

const notes = new Map<number, Note>()
let lastId = 0

/** Lists the notes, oldest first. */
export function listNotes(): Note[] {
  return [...notes.values()]
}

/** Adds a note. */
export async function addNote(ctx: Context, { text }: Pick<Note, 'text'>): Promise<Note> {
  const note = { id: ++lastId, text, createdAt: new Date() }
  notes.set(note.id, note)
  await changed.publish(ctx, note.id)
  return note
}

/** Removes a note, if it is still there. */
export async function removeNote(ctx: Context, id: Int): Promise<void> {
  if (notes.delete(id)) await changed.publish(ctx, id)
}
