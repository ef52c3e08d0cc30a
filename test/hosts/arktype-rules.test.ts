import { createRequire } from 'node:module'
import { mutation } from 'kingpost'
import { expect, test } from 'vitest'
import { root } from '../support/project.ts'
import { appsTypedBy } from '../support/serve.ts'

const { type } = await import(createRequire(`${root}test/tools/orms/`).resolve('arktype'))

test("the issues of ArkType have Kingpost's rules", async () => {
  const validate = type({
    '+': 'reject',
    required: 'string',
    type: 'string | number',
    enum: "'a' | 'b'",
    minLength: 'string >= 2',
    maxLength: 'number[] <= 1',
    min: 'number >= 1',
    max: 'number <= 1',
    integer: 'number.integer',
    pattern: /a/,
    format: 'string.email',
    custom: type('number').narrow(() => false),
  })
  const input = {
    type: true,
    enum: 'c',
    minLength: 'a',
    maxLength: [1, 2],
    min: 0,
    max: 2,
    integer: 1.5,
    pattern: 'b',
    format: 'a',
    custom: 1,
    unknownField: 1,
  }
  const start = appsTypedBy('export const open = (input: Record<string, unknown>) => 1')
  const { post } = await start({ api: { open: mutation(() => 1, { validate }) } })

  const { issues } = (await post('/api/open', input)).body
  expect(issues).toHaveLength(12)
  expect(issues.map(({ rule }) => rule)).toEqual(issues.map(({ path }) => path[0]))
})
