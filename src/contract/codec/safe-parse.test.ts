import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseJsonSafely } from './safe-parse.ts'

test('any value comes back as it was written, with its keys in order', () => {
  const text = fc.string({ unit: fc.constantFrom(...'\\"\n:{a1é'), maxLength: 3 })
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(text, fc.double(), fc.boolean(), fc.constant(null)),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(text, tie('value'), { maxKeys: 4 }),
    ),
  }))

  fc.assert(
    fc.property(value, (each) => {
      for (const space of ['', '\t', ' \r'])
        expect(JSON.stringify(parseJsonSafely(JSON.stringify(each, null, space)))).toBe(JSON.stringify(each))
    }),
    { seed: 1, numRuns: 2000 },
  )
})

test('the last of two keys alike wins, however each is spelled', () => {
  const json = parseJsonSafely(String.raw`{"a":1,"b":0,"\u0061" :2,"a"  :3}`)
  expect(JSON.stringify(json)).toBe('{"a":3,"b":0}')
})

test('__proto__ stays a key', () => {
  const json = parseJsonSafely(String.raw`{"\u005f_proto__":{"admin":true}}`)
  expect([Object.keys(json), json.admin]).toEqual([['__proto__'], undefined])
})

test.each(['{"\\n":', '{"\\x":1}', '{"\\n":1,}', '"\\'])('%j is refused', (text) => {
  expect(() => parseJsonSafely(text)).toThrow(SyntaxError)
})
