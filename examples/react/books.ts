import { fail, type Int, type Max, type MaxLength, type Min, type MinLength } from 'kingpost'

export type Genre = 'fiction' | 'science' | 'history' | 'poetry'

export interface Book {
  id: number
  title: string & MinLength<1> & MaxLength<120>
  author: string & MinLength<1> & MaxLength<80>
  genre: Genre
  pages: Int & Min<1> & Max<10_000>
  finishedAt?: Date
}

export type NewBook = Omit<Book, 'id' | 'finishedAt'>

const firstBooks: Omit<Book, 'id'>[] = [
  { title: 'Middlemarch', author: 'George Eliot', genre: 'fiction', pages: 880 },
  { title: 'On the Origin of Species', author: 'Charles Darwin', genre: 'science', pages: 502 },
  { title: 'The Histories', author: 'Herodotus', genre: 'history', pages: 716 },
  {
    title: 'Leaves of Grass',
    author: 'Walt Whitman',
    genre: 'poetry',
    pages: 145,
    finishedAt: new Date('2026-03-14T12:00Z'),
  },
]
const books = new Map(firstBooks.map((book, id): [number, Book] => [id, { ...book, id }]))
let nextId = books.size

/** The books of these genres, or all books if there are none. The newest come first. */
export function list(genres: Set<Genre>): Book[] {
  return [...books.values()].filter(({ genre }) => genres.size === 0 || genres.has(genre)).reverse()
}

export function totals(): { books: number; finished: number; pagesRead: number } {
  const finished = [...books.values()].filter(({ finishedAt }) => finishedAt)
  return {
    books: books.size,
    finished: finished.length,
    pagesRead: finished.reduce((sum, { pages }) => sum + pages, 0),
  }
}

// The result's type is left to the checker, which finds the failure in it.
export function add(book: NewBook) {
  const twin = [...books.values()].find(({ title }) => title.toLowerCase() === book.title.toLowerCase())
  if (twin) return fail('ALREADY_LISTED', { status: 409, data: { title: twin.title, author: twin.author } })

  const added: Book = { ...book, id: nextId++ }
  books.set(added.id, added)
  return added
}

export function setFinished(id: number, isFinished: boolean): void {
  const book = books.get(id)
  if (!book) throw fail('NOT_FOUND', { message: 'That book is no longer on the list.' })
  book.finishedAt = isFinished ? new Date() : undefined
}

export function remove(id: number): void {
  books.delete(id)
}
