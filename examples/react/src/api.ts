import { createClient, type Genre } from './generated/client.ts'
import { createQueries, type Queries } from './generated/queries.ts'

export const queries: Queries = createQueries(createClient())

export const genres: Genre[] = ['fiction', 'science', 'history', 'poetry']
