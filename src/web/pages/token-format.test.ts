import fc from 'fast-check'
import { expect, test } from 'vitest'
import { encodeJson, formatBinding, parseSignedToken } from './token-format.ts'

const origin = { i: [{ n: '/' }] }
const write = (binding) => `${formatBinding(binding)}.${encodeJson(origin)}.owner.signature`
const read = (token) => parseSignedToken(token.split('.'), { name: 'save' }).readPayload()

test('any values are read back as they were written, from text that needs no escaping', () => {
  const lookalikes = fc.constantFrom('', 'u', 'n1', '1', 'a~b', 'a.b', 'a\n', '\ud800', -7, 0.5, 1e21, 2 ** 53, null)
  const value = fc.oneof(fc.jsonValue(), fc.integer(), fc.uuid(), lookalikes).map((each) => [each])

  fc.assert(
    fc.property(fc.array(fc.oneof(value, fc.constant([]))), (v) => {
      const token = write({ v, n: 'names', t: 'types' })
      expect(token).toMatch(/^[\w.-]+$/)
      expect(JSON.stringify(read(token).v)).toBe(JSON.stringify(v))
    }),
    { seed: 3, numRuns: 300 },
  )
})

test.each([{}, { o: 1 }, { e: [{ kind: 'refresh' }] }, { p: { swap: 'append', id: 'list' } }])(
  'the options %j, the hashes and the origin are read back',
  (options) => {
    const binding = { v: [[1]], ...options, n: 'names', t: 'types' }
    expect(read(write(binding))).toEqual({ ...binding, ...origin })
  },
)
