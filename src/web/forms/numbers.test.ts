import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Invalid } from '../../contract/codec/invalid.ts'
import { readNumber, writeNumber } from './numbers.ts'

const seeded = { seed: 1, numRuns: 500 }
const locales = fc.constantFrom('en', 'de', 'fr', 'de-CH', 'en-IN', 'sv', 'es', 'pt-BR', 'he', 'ja')

test('any number is read back as it was written', () => {
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), locales, (value, locale) => {
    expect(Number(readNumber(writeNumber(value, locale), locale, false))).toBe(value + 0)
  })
  fc.assert(property, seeded)
})

test('an amount is read as its locale prints it', () => {
  const property = fc.property(fc.integer(), locales, (cents, locale) => {
    const text = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 })
    expect(Number(readNumber(text, locale, false))).toBe(cents / 100)
  })
  fc.assert(property, seeded)
})

test('any text is read as a number or reported as invalid', () => {
  const texts = fc.string({ unit: fc.constantFrom(..."0123456789.,-+e '") })
  const property = fc.property(texts, locales, fc.boolean(), (text, locale, isWhole) => {
    const read = readNumber(text, locale, isWhole)
    if (!(read instanceof Invalid)) expect(Number.parseFloat(read)).toEqual(Number(read || Number.NaN))
  })
  fc.assert(property, seeded)
})

test.each([
  ['2,5', 'en'],
  ['1,23,4', 'en'],
  ['0,123', 'en'],
  ['1.234', 'de'],
  ['1,2,3', 'de'],
  ['-', 'en'],
])('%s is refused in %s', (text, locale) => {
  expect(readNumber(text, locale, false)).toBeInstanceOf(Invalid)
})

test('other digits are read', () => {
  expect([readNumber('١٢٫٥', 'ar-EG', false), readNumber('１２', 'ja', true)]).toEqual(['12.5', '12'])
})
