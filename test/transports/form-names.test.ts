import fc from 'fast-check'
import { expect, test } from 'vitest'
import { serve } from '../support/serve.ts'

const { send } = await serve(`
  export const echo = (input: { value: unknown }) => JSON.stringify(input.value)
  export const typed = (input: { a?: { a?: number[]; b?: string }[]; b?: [string, boolean] }) => input
`)
const settings = { seed: 10, numRuns: 60 }
const textOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces) })
const anyText = fc.oneof(fc.string({ unit: 'binary' }), textOf(...'.&=+% "\\;é😀a0', '%2', '%41'))

// A key in brackets may hold anything but a bracket. But a multipart body changes line breaks, has no room for
// controls, and cannot tell an escape from the same characters as text: senders differ on both `%22` and `\\`.
const key = fc
  .oneof(anyText, fc.constantFrom('__proto__', 'constructor', 'toString'))
  .filter((text) => /^[^[\]\p{Cc}]+$/u.test(text) && !/%(22|0A|0D)|\\(\\|$)/i.test(text))
const paths = fc.array(fc.tuple(key, fc.boolean()), { minLength: 1, maxLength: 4 })

test.each([
  ['a query string', URLSearchParams, (fields) => send(`/api/echo?${fields}`, { method: 'POST' })],
  ['a form', URLSearchParams, (body) => send('/api/echo', { method: 'POST', body })],
  ['a multipart form', FormData, (body) => send('/api/echo', { method: 'POST', body })],
])('in %s, any keys and text arrive in their place, by dots or by brackets', (_, Fields, submit) =>
  fc.assert(
    fc.asyncProperty(
      paths,
      anyText.filter((text) => !/[\r\n]/.test(text)),
      async (path, text) => {
        const steps = path.map(([name, byDot]) => (byDot && !name.includes('.') ? `.${name}` : `[${name}]`))
        const fields = new Fields()
        fields.append(`value${steps.join('')}`, `:${text}`)

        const expected = path.reduceRight(
          (inner, [name]) => `{${JSON.stringify(name)}:${inner}}`,
          JSON.stringify(`:${text}`),
        )
        expect((await submit(fields)).body).toBe(expected)
      },
    ),
    settings,
  ),
)

test('any jumble of names is read or refused, and reaches no prototype', async () => {
  const step = fc.constantFrom(
    '.a',
    '.b',
    '[0]',
    '[1]',
    '[]',
    '[a]',
    '.__proto__',
    '[constructor]',
    '[',
    '.',
    '%',
    '[-1]',
  )
  const pair = fc.tuple(
    fc.constantFrom('a', 'b', '__proto__', ''),
    fc.array(step, { maxLength: 4 }),
    fc.constantFrom('=1', '=x', '=', '=[1]', '={}', ''),
  )
  const before = Object.getOwnPropertyNames(Object.prototype)
  const statuses = new Set()

  await fc.assert(
    fc.asyncProperty(fc.array(pair, { maxLength: 4 }), async (pairs) => {
      const query = pairs.map((parts) => parts.flat().join('')).join('&')
      const { status } = await send(`/api/typed?${query}`, { method: 'POST' })
      expect([200, 400, 422]).toContain(status)
      statuses.add(status)
    }),
    { ...settings, numRuns: 120 },
  )
  expect(statuses.size).toBe(3)
  expect(Object.getOwnPropertyNames(Object.prototype)).toEqual(before)
})
