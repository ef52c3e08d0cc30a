import { expect, test } from 'vitest'
import {
  array,
  bigint,
  boolean,
  codecOf,
  date,
  number,
  object,
  ref,
  string,
  unknown,
} from '../../../test/support/shapes.ts'

const read = (fields, query, options) => codecOf(object(fields)).readText(new URLSearchParams(query), options)

test.each([
  ['number', number, ['', ' ', '12345678901234567890', '9007199254740993', '2,5', '0x10', '1e999', '1e-999', 'NaN']],
  ['bigint', bigint, ['', '1.5', '1e3', '0x10']],
  ['date', date, ['', '12-25-2020', '2026-02-30', '2026-02-30T00:00:00Z', '2026-12-25T09:30', '1700000000']],
  ['boolean', boolean, ['', 'maybe']],
])('text for a %s is refused by name where it would take a loss or a guess', (_, a, texts) => {
  for (const text of texts) expect(read({ a }, { a: text }).issues?.[0].path, text).toEqual(['a'])
})

test.each([
  [number, 'a=-1.50', -1.5],
  [number, 'a=0.10000000000000001', 0.1],
  [bigint, 'a=12345678901234567890', 12345678901234567890n],
  [string, 'a=007', '007'],
  [string, 'a=', ''],
  [boolean, 'a=false', false],
  [date, 'a=2026-12-25', new Date('2026-12-25T00:00:00Z')],
  [date, 'a=2026-12-25T09:30:00+01:00', new Date('2026-12-25T08:30:00Z')],
  [array(string), 'a=x', ['x']],
  [array(string), '', []],
  [array(number), 'a[]=1&a[]=2', [1, 2]],
  [array(number), 'a[10]=2&a[9]=1', [1, 2]],
  [object({ done: boolean }), 'a={"done":true}', { done: true }],
])('the declared type %j decides what ?%s means', (a, query, value) => {
  expect(read({ a }, query)).toEqual({ value: { a: value } })
})

test('a huge index is refused', () => {
  const { issues } = read({ rows: array(string) }, 'rows[999999999]=x')
  expect(issues[0]).toEqual({ path: ['rows'], message: 'has an index above 9999', rule: 'syntax' })
})

test('a blank number in a form is missing, not 0', () => {
  expect(read({ 'a?': number }, 'a=', { isForm: true })).toStrictEqual({ value: {} })
})

test('two values for one place are refused', () => {
  expect(read({ a: string }, 'a=1&a=2').issues[0].message).toBe('is given more than once')
})

test('a name cannot reach a prototype', () => {
  const { value } = read({ a: unknown }, 'a.__proto__.admin=1')
  expect(Object.keys(value.a)).toEqual(['__proto__'])
  expect(value.a.admin).toBeUndefined()
})

test('text for a list of nothing but lists is refused', () => {
  const { readText } = codecOf(object({ a: ref('Nested') }), { Nested: { shape: array(ref('Nested')) } })
  expect(readText([['a', 'x']]).issues[0].message).toMatch(/nests deeper/)
})
