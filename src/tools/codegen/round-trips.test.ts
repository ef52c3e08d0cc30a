import { deepStrictEqual } from 'node:assert'
import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { codecOf, object } from '../../../test/support/shapes.ts'
import { nearMisses } from '../../../test/support/shapes-near-misses.ts'
import { randomCases } from '../../../test/support/shapes-random.ts'
import { restore, stringify } from '../../client/values.ts'
import { readDate, writeNumber } from '../../contract/codec/conversions.ts'
import { writeDate } from '../../contract/codec/date-text.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { createPlanner } from '../../contract/codec/plans.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import { emitJsonSchema } from '../../contract/emit/json-schema.ts'

const forAll = (cases, numRuns, check) =>
  fc.assert(
    fc.property(cases, (each) => void check(each, each.shape && codecOf(each.shape, each.types))),
    { seed: 1, numRuns, endOnFailure: true },
  )

test('the decoder reads back what the encoder wrote', () => {
  forAll(randomCases(), 600, ({ value }, { encode, decode }) =>
    deepStrictEqual(decode(parseJsonSafely(encode(value))), value),
  )
})

test('a client restores what the encoder wrote', () => {
  forAll(randomCases(), 1000, ({ shape, types, value, wireValue }, { encode }) => {
    const planner = createPlanner(types)
    deepStrictEqual(restore(planner.plan(shape), parseJsonSafely(encode(value)), planner.plans), wireValue)
  })
})

test('the decoder reads back what a client wrote', () => {
  forAll(randomCases(), 600, ({ value, wireValue }, { decode }) =>
    deepStrictEqual(decode(parseJsonSafely(stringify([wireValue]))[0]), value),
  )
})

test.each([false, true])('the text decoder reads back named text (as a form: %s)', (isForm) => {
  const spell = (name, json) =>
    typeof json === 'object' && json !== null
      ? Object.entries(json).flatMap(([key, item]) =>
          spell(/^\w+$/.test(key) && isForm ? `${name}.${key}` : `${name}[${key}]`, item),
        )
      : [[name, String(json)]]

  forAll(randomCases({ asText: true }), 500, ({ shape, types, value, wireValue }) => {
    const pairs = spell('input', parseJsonSafely(stringify(wireValue)))
    // A blank control is a missing value, so a form cannot spell no bytes.
    fc.pre(!isForm || !JSON.stringify([shape, types]).includes('bytes') || pairs.every(([, text]) => text !== ''))
    deepStrictEqual(codecOf(object({ input: shape }), types).readText(pairs, { isForm }), { value: { input: value } })
  })
})

const ajv = addFormats(
  new Ajv({ strict: false, ownProperties: true, allErrors: true, validateSchema: false, code: { optimize: false } }),
)

test('the decoder and Ajv agree on valid values and on near misses', () => {
  const verdicts = { true: 0, false: 0 }

  // Ajv skips a property named __proto__, and JSON Schema cannot place what follows a rest element.
  forAll(randomCases({ without: ['__proto__', 'trailing'] }), 400, ({ shape, types, value }, { encode, takes }) => {
    const validate = ajv.compile(emitJsonSchema(shape, types, 'input'))
    const json = parseJsonSafely(encode(value))
    expect(validate(json)).toBe(true)

    for (const other of nearMisses(json)) {
      const verdict = takes(other)
      verdicts[verdict]++
      if (verdict !== validate(other)) throw new Error(`The decoder alone says ${verdict} to ${JSON.stringify(other)}`)
    }
  })
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(1000)
})

test('what the encoder writes fits the schema of the result', () => {
  forAll(randomCases({ without: ['__proto__'] }), 150, ({ shape, types, value }, { encode }) => {
    const schema = emitJsonSchema(shape, types, 'result')
    expect(ajv.validateSchema(schema)).toBe(true)
    expect(ajv.validate(schema, parseJsonSafely(encode(value)))).toBe(true)
  })
})

test('given a value that may break its type, the encoder refuses it or writes JSON of that type', () => {
  const strangers = [
    undefined,
    Number.NaN,
    Number.POSITIVE_INFINITY,
    new Date(Number.NaN),
    Symbol('a'),
    () => {},
    1n,
    new Array(2),
  ]

  forAll(randomCases(), 300, ({ value }, { encode, takes }) => {
    for (const other of [...strangers, ...strangers.map((each) => [each]), ...nearMisses(value)]) {
      const text = encode(other)
      if (!(text instanceof Invalid) && !takes(parseJsonSafely(text))) throw new Error(`The encoder wrote ${text}`)
    }
  })
})

test('the encoder writes no undeclared field, at any depth', () => {
  function withSecrets(value) {
    if (Array.isArray(value)) return value.map(withSecrets)
    if (value instanceof Set) return new Set(withSecrets([...value]))
    if (value instanceof Map) return new Map(withSecrets([...value]))
    if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value
    return Object.fromEntries([...withSecrets(Object.entries(value)), ['secret', 'hash']])
  }
  const closed = randomCases().filter((each) => !/"indexes"|"unknown"/.test(JSON.stringify([each.shape, each.types])))

  forAll(closed, 400, ({ value }, { encode }) => {
    expect(encode(withSecrets(value))).toBe(encode(value))
    expect(encode(withSecrets(value))).not.toContain('secret')
  })
})

test('a date is written as toISOString writes it, and read back', () => {
  const range = {
    min: new Date('0000-01-01T00:00:00Z'),
    max: new Date('9999-12-31T23:59:59.999Z'),
    noInvalidDate: true,
  }
  const edges = ['0000-02-29', '1900-03-01', '1970-01-01', '2000-03-01', '2100-03-01'].flatMap((day) =>
    [-1, 0].map((step) => new Date(Date.parse(day) + step)),
  )

  for (const date of [...edges, ...fc.sample(fc.date(range), { seed: 1, numRuns: 5000 })]) {
    expect(writeDate(date)).toBe(`"${date.toISOString()}"`)
    expect(readDate(date.toISOString())).toEqual(date)
  }
  for (const time of [Number.NaN, +range.min - 1, +range.max + 1])
    expect(writeDate(new Date(time))).toBeInstanceOf(Invalid)
})

test('a number is written as JSON.stringify writes it', () => {
  const prices = fc
    .oneof(fc.integer({ min: -1000, max: 100_000 }), fc.maxSafeInteger(), fc.integer())
    .map((n) => n / 100)
  const numbers = fc.oneof(prices, fc.double({ noNaN: true, noDefaultInfinity: true }))
  const examples = [-0, 0.01, 0.1 + 0.2, 1.005, 1e-7, 21_474_836.47, 21_474_836.48, 42_949_673.01].map((each) => [each])

  fc.assert(
    fc.property(numbers, (number) => writeNumber(number) === JSON.stringify(number)),
    { seed: 1, numRuns: 20_000, examples },
  )
})
