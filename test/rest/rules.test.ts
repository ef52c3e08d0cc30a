import { mutation } from 'kingpost'
import * as v from 'valibot'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { appsTypedBy } from '../support/serve.ts'

const start = appsTypedBy(`import type { Format, Int, Max, MaxLength, Min, MinLength, Pattern } from 'kingpost'
  export const typed = (input: {
    name?: string & MinLength<2> & MaxLength<3>
    count?: Int & Min<1> & Max<5>
    code?: Pattern<'^a'>
    email?: Format<'email'>
    at?: Date
    size?: 's' | 'm'
    pair?: [number, number]
    owner?: { id: number }
    shape?: { kind: 'a'; x: number } | { kind: 'b' }
    file?: File
  }) => 1
  export const open = (input: Record<string, unknown>) => 1`)

let validator = z.unknown()
const { post, send, rpc } = await start({
  api: {
    typed: () => 1,
    open: mutation(() => 1, {
      validate: { '~standard': { validate: (value) => validator['~standard'].validate(value) } },
    }),
  },
  unknownFields: 'refuse',
})
const listRules = ({ body }) => body.issues.map(({ rule }) => rule)

test.each([
  [{ owner: {} }, 'required'],
  [{ shape: {} }, 'required'],
  [{ name: 1 }, 'type'],
  [{ file: 'a' }, 'type'],
  [{ name: 'a' }, 'minLength'],
  [{ name: 'abcd' }, 'maxLength'],
  [{ pair: [1] }, 'minLength'],
  [{ pair: [1, 2, 3] }, 'maxLength'],
  [{ count: 0 }, 'min'],
  [{ count: 6 }, 'max'],
  [{ count: 1.5 }, 'integer'],
  [{ code: 'b' }, 'pattern'],
  [{ email: 'a' }, 'format'],
  [{ at: 'a' }, 'format'],
  [{ size: 'l' }, 'enum'],
  [{ shape: { kind: 'c' } }, 'enum'],
  [{ other: 1 }, 'unknownField'],
  [{ 'owner.id': 1 }, 'misplaced'],
])('%j breaks the rule %s', async (input, rule) => {
  expect(listRules(await post('/api/typed', input))).toEqual([rule])
  expect((await rpc('typed', input)).error.data.issues[0].rule).toBe(rule)
})

test.each([
  ['count=x', 'type'],
  ['count=1&count=2', 'syntax'],
  ['owner.id=12345678901234567890', 'precision'],
])('the text %s breaks the rule %s', async (text, rule) => {
  expect(listRules(await send(`/api/typed?${text}`, { method: 'POST' }))).toEqual([rule])
})

const input = {
  type: 1,
  enum: 'c',
  minLength: 'a',
  maxLength: [1, 2],
  min: 0,
  max: 2,
  integer: 1.5,
  pattern: 'b',
  format: 'a',
  custom: 1,
}

test.each([
  [
    'Zod',
    z.object({
      required: z.string(),
      type: z.string(),
      enum: z.enum(['a']),
      minLength: z.string().min(2),
      maxLength: z.array(z.number()).max(1),
      min: z.number().min(1),
      max: z.number().max(1),
      integer: z.int(),
      pattern: z.string().regex(/a/),
      format: z.email(),
      custom: z.number().refine(() => false),
    }),
  ],
  [
    'Valibot',
    v.object({
      required: v.string(),
      type: v.string(),
      enum: v.picklist(['a']),
      minLength: v.pipe(v.string(), v.minLength(2)),
      maxLength: v.pipe(v.array(v.number()), v.maxLength(1)),
      min: v.pipe(v.number(), v.minValue(1)),
      max: v.pipe(v.number(), v.maxValue(1)),
      integer: v.pipe(v.number(), v.integer()),
      pattern: v.pipe(v.string(), v.regex(/a/)),
      format: v.pipe(v.string(), v.email()),
      custom: v.pipe(
        v.number(),
        v.check(() => false),
      ),
    }),
  ],
])('the issues of %s have the same rules', async (_, schema) => {
  validator = schema
  expect(listRules(await post('/api/open', input))).toEqual(['required', ...Object.keys(input)])
})

test("a validator's own rule is kept", async () => {
  const validate = () => [
    { path: ['a'], message: 'is taken', rule: 'taken' },
    { path: ['b'], message: 'is odd' },
  ]
  const { post } = await start({ api: { typed: () => 1, open: mutation(() => 1, { validate }) } })
  expect(listRules(await post('/api/open', {}))).toEqual(['taken', 'custom'])
})
