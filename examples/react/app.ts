import { existsSync } from 'node:fs'
import { createApp, query } from 'kingpost'
import { add, list, remove, setFinished, totals } from './books.ts'

// The client is generated from this file before Vite has built anything.
const isBuilt = existsSync(new URL('./dist', import.meta.url))

export default createApp({
  api: { books: { list: query(list), totals: query(totals), add, setFinished, remove } },
  static: isBuilt ? { '/': 'dist' } : {},
})
