import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query'
import { type ReactNode, useState } from 'react'
import { genres, queries } from './api.ts'
import type { Book, Genre } from './generated/client.ts'

export function Shelf(): ReactNode {
  const [chosen, setChosen] = useState(new Set<Genre>())
  const { data: books, error } = useQuery({
    ...queries.books.list.queryOptions(chosen),
    placeholderData: keepPreviousData,
  })

  function toggle(genre: Genre): void {
    const next = new Set(chosen)
    if (!next.delete(genre)) next.add(genre)
    setChosen(next)
  }

  return (
    <section className="card shelf" aria-label="Books">
      <div className="filters">
        {genres.map((genre) => (
          <button key={genre} type="button" aria-pressed={chosen.has(genre)} onClick={() => toggle(genre)}>
            {genre}
          </button>
        ))}
      </div>
      {error && <p role="alert">{error.message}</p>}
      {!books?.length && !error && <p className="empty">{books ? 'No books here yet.' : 'Loading…'}</p>}
      <ul>
        {books?.map((book) => (
          <Row key={book.id} book={book} />
        ))}
      </ul>
    </section>
  )
}

function Row({ book }: { book: Book }): ReactNode {
  const invalidates = [queries.books.$key()]
  const finish = useMutation(queries.books.setFinished.mutationOptions({ invalidates }))
  const remove = useMutation(queries.books.remove.mutationOptions({ invalidates }))
  const error = finish.error ?? remove.error

  return (
    <li aria-busy={remove.isPending}>
      <span className={`cover ${book.genre}`} aria-hidden="true">
        {[...book.title][0]}
      </span>
      <div className="about">
        <strong>{book.title}</strong>
        <span>
          {book.author} · {book.pages} pages
          {book.finishedAt && ` · finished ${book.finishedAt.toLocaleDateString(undefined, { dateStyle: 'medium' })}`}
        </span>
        {error && <p role="alert">{error.message}</p>}
      </div>
      <input
        type="checkbox"
        aria-label={`Finished ${book.title}`}
        checked={finish.isPending ? finish.variables[1] : book.finishedAt !== undefined}
        onChange={({ target }) => finish.mutate([book.id, target.checked])}
      />
      <button
        type="button"
        className="remove"
        aria-label={`Remove ${book.title}`}
        onClick={() => remove.mutate(book.id)}
      >
        ×
      </button>
    </li>
  )
}
