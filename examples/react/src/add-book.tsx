import { useMutation } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { genres, queries } from './api.ts'
import type { Genre } from './generated/client.ts'

export function AddBook(): ReactNode {
  const { mutate, error, isPending } = useMutation(
    queries.books.add.mutationOptions({ invalidates: [queries.books.$key()] }),
  )

  function send(form: HTMLFormElement): void {
    const fields = new FormData(form)
    const text = (name: string): string => String(fields.get(name)).trim()
    const book = { title: text('title'), author: text('author'), genre: text('genre') as Genre, pages: +text('pages') }
    mutate(book, { onSuccess: () => form.reset() })
  }

  return (
    <form
      className="card"
      onSubmit={(event) => {
        event.preventDefault()
        send(event.currentTarget)
      }}
    >
      <h2>Add a book</h2>
      <label>
        Title <input name="title" required />
      </label>
      <label>
        Author <input name="author" required />
      </label>
      <div className="pair">
        <label>
          Genre
          <select name="genre">
            {genres.map((genre) => (
              <option key={genre}>{genre}</option>
            ))}
          </select>
        </label>
        <label>
          Pages <input name="pages" type="number" required />
        </label>
      </div>
      {error && (
        <p role="alert">
          {error.code === 'ALREADY_LISTED'
            ? `${error.data.title} by ${error.data.author} is already on the list.`
            : error.message}
        </p>
      )}
      <button type="submit" disabled={isPending}>
        Add
      </button>
    </form>
  )
}
