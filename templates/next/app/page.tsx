import { connection } from 'next/server'
import { createClient } from '@/generated/client'
import { app } from '@/generated/server'
import { AddNote } from './add-note'

// A server component calls the app directly, with no network.
const api = createClient({ fetch: app.fetch })

export default async function Page() {
  // Without this call, Next.js would render the page only once, during the build.
  await connection()
  const notes = await api.notes.list()

  return (
    <main>
      <h1>Notes</h1>
      <AddNote />
      <ul>
        {notes.map(({ id, text }) => (
          <li key={id}>{text}</li>
        ))}
      </ul>
    </main>
  )
}
