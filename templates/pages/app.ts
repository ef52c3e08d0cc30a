import { createApp, query } from 'kingpost'
import { home, liveNotes } from './home.tsx'
import { addNote, listNotes, removeNote } from './notes.ts'

export default createApp({
  api: { notes: { list: query(listNotes), add: addNote, remove: removeNote } },
  pages: { '/': home },
  actions: { liveNotes },
})
