import { createApp, query } from 'kingpost'
import { add, list, remove, setFinished, totals } from './books.ts'

export default createApp({
  api: { books: { list: query(list), totals: query(totals), add, setFinished, remove } },
  static: { '/': 'dist' },
})
