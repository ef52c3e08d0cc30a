import { z } from 'zod'

// Zod advises compiling on hot paths. `strict` makes it throw where it would silently keep the slower parser.
const compile = (schema) => z.compile(schema, { strict: true })

export const userSchema = compile(
  z.object({ id: z.number(), name: z.string(), email: z.string(), score: z.number(), active: z.boolean() }),
)

export const pageSchema = compile(z.object({ count: z.number() }))
