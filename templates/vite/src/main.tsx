import { useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'
import { createClient, type Note } from './generated/client.ts'

const api = createClient()

function Notes() {
  const [notes, setNotes] = useState<Note[]>([])
  const [error, setError] = useState('')

  useEffect(() => {
    api.notes.list().then(setNotes, ({ message }) => setError(message))
  }, [])

  async function change(call: Promise<unknown>) {
    try {
      await call
      setNotes(await api.notes.list())
      setError('')
    } catch (error) {
      setError((error as Error).message)
    }
  }

  return (
    <main>
      <h1>Notes</h1>
      <form action={(form) => change(api.notes.add({ text: String(form.get('text')) }))}>
        <input name="text" aria-label="New note" /> <button type="submit">Add</button>
      </form>
      <p role="alert">{error}</p>
      <ul>
        {notes.map(({ id, text, createdAt }) => (
          <li key={id}>
            {text} <small>{createdAt.toLocaleTimeString()}</small>{' '}
            <button type="button" aria-label={`Remove ${text}`} onClick={() => change(api.notes.remove(id))}>
              Remove
            </button>
          </li>
        ))}
      </ul>
    </main>
  )
}

createRoot(document.getElementById('root') as HTMLElement).render(<Notes />)
