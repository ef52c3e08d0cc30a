// No output schemas: oRPC would validate each result against them, which only costs time.
import { os } from '@orpc/server'
import { rows } from './rows.js'
import { pageSchema, userSchema } from './zod-schemas.js'

export const router = {
  echo: os.input(userSchema).handler(({ input }) => input),
  list: os.input(pageSchema).handler(({ input }) => rows.slice(0, input.count)),
}
