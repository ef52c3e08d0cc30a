'use client'

import { useRouter } from 'next/navigation'
import { useState } from 'react'
import { createClient } from '@/generated/client'

const api = createClient({ throws: false })

export function AddNote() {
  const router = useRouter()
  const [error, setError] = useState('')

  async function add(form: FormData) {
    const result = await api.notes.add({ text: String(form.get('text')) })
    setError(result.ok ? '' : result.error.message)
    router.refresh()
  }

  return (
    <form action={add}>
      <input name="text" aria-label="New note" /> <button type="submit">Add</button>
      <p role="alert">{error}</p>
    </form>
  )
}
