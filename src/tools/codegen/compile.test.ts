import { expect, test } from 'vitest'
import {
  array,
  bigint,
  boolean,
  bytes,
  codecOf,
  date,
  literal,
  nothing,
  number,
  object,
  ref,
  string,
  tuple,
  union,
  url,
} from '../../../test/support/shapes.ts'
import { restore } from '../../client/values.ts'
import { createPlanner } from '../../contract/codec/plans.ts'

test('issues name their path, and not the value', () => {
  const { issues } = codecOf(object({ owner: object({ emails: array(string), age: number }) }))
  expect(issues({ owner: { emails: ['a', 1234] } })).toEqual([
    { path: ['owner', 'emails', 1], message: 'must be a string, not a number', rule: 'type' },
    { path: ['owner', 'age'], message: 'is required', rule: 'required' },
  ])
})

test('the decoder stops reading at the issue limit', () => {
  const list = Array(1000).fill('a')
  Object.defineProperty(list, 3, { get: () => expect.unreachable() })
  expect(codecOf(object({ list: array(number) }), {}, 3).issues({ list })).toHaveLength(3)
})

test('a union reports the issues of the member meant', () => {
  const tagged = codecOf(union(object({ kind: literal('a'), x: number }), object({ kind: literal('b'), y: string })))
  expect(tagged.issues({ kind: 'b', x: 1 })).toEqual([{ path: ['y'], message: 'is required', rule: 'required' }])
  expect(tagged.issues({ kind: 'c' })).toEqual([{ path: ['kind'], message: 'must be "a" or "b"', rule: 'enum' }])

  const untagged = codecOf(union(object({ id: number }), object({ name: string, age: number })))
  expect(untagged.issues({ name: 'a', age: 'b' })).toEqual([
    { path: ['age'], message: 'must be a number, not a string', rule: 'type' },
  ])
})

test('of two members that fit, the one that keeps more wins', () => {
  const { decode, encode } = codecOf(union(object({ a: number }), object({ a: number, b: number })))
  expect(decode({ a: 1, b: 2 })).toEqual({ a: 1, b: 2 })
  expect(encode({ a: 1, b: 2 })).toBe('{"a":1,"b":2}')
})

test('undeclared fields are dropped, and no prototype is touched', () => {
  const value = codecOf(object({ a: object({}) })).decode(JSON.parse('{"a":{"b":1},"c":2,"__proto__":{"admin":true}}'))
  expect(value).toStrictEqual({ a: {} })
  expect(value.admin).toBeUndefined()
})

test.each([false, 0, '', null])('%j is kept, not taken for missing', (a) => {
  const { decode, encode } = codecOf(object({ 'a?': union(boolean, number, string, nothing) }))
  expect(decode({ a })).toStrictEqual({ a })
  expect(encode({ a })).toBe(JSON.stringify({ a }))
})

test('an instance is written as the declared fields of its toJSON', () => {
  const { encode } = codecOf(union({ kind: 'toJSON', wire: object({ at: date }) }, nothing))
  expect(encode({ toJSON: () => ({ at: new Date(0), secret: 1 }) })).toBe('{"at":"1970-01-01T00:00:00.000Z"}')
})

test('a string index signature takes only the keys that no other does', () => {
  const indexes = [
    { key: string, value: union(string, number) },
    { key: number, value: number },
  ]
  const { takes } = codecOf({ ...object({}), indexes })
  expect([{ a: 'x', 1: 2 }, { 1: 'x' }].map(takes)).toEqual([true, false])
})

test('a bigint is text or a safe integer, within its bounds', () => {
  const { decode, takes } = codecOf({ ...bigint, min: '-1', max: '18446744073709551615' })
  expect(['18446744073709551615', -1].map(decode)).toEqual([2n ** 64n - 1n, -1n])
  expect(['18446744073709551616', '-2', 2 ** 53, 1.5, '', '0x1'].filter(takes)).toEqual([])
})

test('bytes are base64 of either alphabet', () => {
  const { decode, takes } = codecOf(bytes)
  expect(['+/8=', '-_8'].map((text) => [...decode(text)])).toEqual([
    [251, 255],
    [251, 255],
  ])
  expect(['A', 'AA=', 'A A='].filter(takes)).toEqual([])
})

test.each([
  ['0001-02-03 04:05:06Z', '0001-02-03T04:05:06.000Z'],
  ['2026-12-25t09:30:00.5+01:00', '2026-12-25T08:30:00.500Z'],
  ['2026-12-25T09:30:00.0123456789012Z', '2026-12-25T09:30:00.012Z'],
])('the date %s is read without a guess', (text, meant) => {
  expect(codecOf(date).decode(text).toISOString()).toBe(meant)
})

test.each([
  ['email', ['a.b+c@example.co.uk'], ['a@b', 'a..b@c.de', 'a@c.de\n', `${'a'.repeat(250)}@c.de`]],
  ['url', ['https://example.com/a', 'mailto:a@b.c'], ['/a', ' https://example.com', 'https://']],
  ['uuid', ['123e4567-E89B-12d3-a456-426614174000'], ['123e4567e89b12d3a456426614174000']],
  ['slug', ['a', 'a-1'], ['', '-a', 'a-', 'a--b', 'A']],
  ['date', ['2024-02-29', '2000-02-29'], ['1900-02-29', '2026-04-31', '12-25-2020']],
  ['time', ['09:30', '23:59:59.5+01:00'], ['24:00', '9:30']],
  ['date-time', ['2026-12-25T09:30:00Z'], ['2026-12-25T09:30:00', '2026-02-30T09:30:00Z']],
  ['hostname', ['a', 'a-b.example.com'], ['-a', 'a..b', 'a'.repeat(64)]],
  ['ipv4', ['0.0.0.0', '255.1.2.3'], ['256.1.2.3', '01.2.3.4', '1.2.3']],
  ['ipv6', ['::1', '::ffff:1.2.3.4'], ['1::2::3', '1.2.3.4', '::1]/[']],
])('the format %s takes only its own', (format, good, bad) => {
  expect([...good, ...bad].filter(codecOf({ ...string, formats: [format] }).takes)).toEqual(good)
})

test('a URL with an accent is taken however often it comes', () => {
  const { takes } = codecOf(array(url))
  expect(takes(Array(50_000).fill('http://é.com/'))).toBe(true)
})

test('a URL may have a long path, but not a host that would stall the parser', () => {
  const { takes } = codecOf(url)
  const long = '中'.repeat(3000)
  expect([`https://a.com/${long}`, `data:,${long}`].every(takes)).toBe(true)
  expect([`https://${long}`, `HTTP:${long}`].some(takes)).toBe(false)
})

const nested = {
  Node: { shape: union(object({ next: ref('Node'), end: date }), object({ next: ref('Node'), end: number }), nothing) },
}

function countReads(depth, innermost, use) {
  let reads = 0
  let value = innermost
  const get = (target, key) => {
    if (++reads > 100_000) throw new Error('Too many reads.')
    return target[key]
  }
  for (let level = 0; level < depth; level++) value = new Proxy({ next: value, end: 1 }, { get })
  use(value)
  return reads
}

test.each([
  ['decode', null],
  ['decode', 'wrong'],
  ['encode', null],
  ['encode', 'wrong'],
])('to %s nested unions that end in %j costs reads in line with their depth', (direction, innermost) => {
  const use = codecOf(ref('Node'), nested)[direction]
  expect(countReads(100, innermost, use)).toBeLessThan(2.1 * countReads(50, innermost, use))
})

function restoreAs(shape, json, types = {}) {
  const planner = createPlanner(types)
  return restore(planner.plan(shape), json, planner.plans)
}

test('a client restores nested unions in no more than quadratic reads', () => {
  const use = (value) => restoreAs(ref('Node'), value, nested)
  expect(countReads(60, null, use)).toBeLessThan(4.2 * countReads(30, null, use))
})

test('a client tells members apart by length, by wire form and by the form of text', () => {
  const text = '2026-12-25T09:30:00.000Z'
  expect(restoreAs(union(tuple(date, number), array(string)), [text])).toEqual([text])
  expect(restoreAs(union({ ...string, formats: ['uuid'] }, bigint), '12')).toBe(12n)

  const instance = { kind: 'toJSON', wire: union(object({ at: string, note: string }), nothing) }
  expect(restoreAs(union(object({ at: date }), instance), { at: text, note: '' }).at).toBe(text)
})
