import { expect, test } from 'vitest'
import { array, codecOf, object, ref, string, union } from '../../../../test/support/shapes.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import { formats } from '../../../contract/formats.ts'
import { createExampleArguments } from './example.ts'

function createExample(shape, types = {}, docs = {}) {
  const parameters = [
    { name: 'value', shape, ...docs },
    { name: 'other', shape: string, optional: true },
  ]
  return createExampleArguments({ parameters }, {}, types).value
}

const pattern = (source, more) => ({ ...string, patterns: [source], ...more })

test.each(
  [
    ...Object.keys(formats).map((format) => ({ ...string, formats: [format] })),
    ...['email', 'url', 'slug', 'hostname'].flatMap((format) => [
      { ...string, formats: [format], minLength: 40 },
      { ...string, formats: [format], maxLength: 8 },
    ]),
    { ...string, minLength: 300 },
    { ...string, maxLength: 0 },
    { ...string, template: { texts: ['id_', '-', 'px'], holes: ['Uppercase', 'number'] }, minLength: 12 },
    pattern('^[A-Z]{2}-\\d{3,}$', { minLength: 9 }),
    pattern('^(?=.*[a-z])(?=.*[A-Z])(?=.*\\d)(?=.*\\W).{8,}$'),
    pattern('^#(?:[0-9a-f]{3}|[0-9a-f]{6})$', { minLength: 7 }),
    pattern('^\\+?[1-9]\\d{1,14}$', { minLength: 8 }),
    pattern('^(?<quote>[\'"])\\w+\\k<quote>(x)\\2$'),
    pattern('^\\p{Script=Greek}+\\s[^\\x00-\\x7f]\\.$'),
    pattern('^(a*)*(\\-b+)+?$', { minLength: 30 }),
    pattern('^[a-z]+@corp\\.com$', { formats: ['email'] }),
    { ...string, patterns: ['[A-Z]', '\\d', '[!?]'], minLength: 10 },
    { kind: 'number', integer: true, min: 2.5 },
    { kind: 'number', min: 0.1, max: 0.2 },
    { kind: 'number', integer: true, max: -3 },
    { kind: 'bigint', min: '99999999999999999999' },
    { ...array(string), minLength: 3 },
    { ...array(string), maxLength: 0 },
    { kind: 'map', keys: { kind: 'date' }, values: { kind: 'set', items: { kind: 'bytes' } } },
    { kind: 'tuple', elements: [{ shape: { kind: 'url' } }], rest: string, trailing: [{ kind: 'boolean' }] },
    { kind: 'object', properties: [], indexes: [{ key: pattern('^x-'), value: { kind: 'unknown' } }] },
  ].map((shape) => [shape]),
)('the example of %j is valid', (shape) => {
  expect(codecOf(shape).decode(createExample(shape))).not.toBeInstanceOf(Invalid)
})

test('a recursive type ends at its first way out', () => {
  const types = {
    Tree: {
      shape: object({ children: array(ref('Tree')), parent: union(ref('Tree'), { kind: 'null' }), rule: ref('Rule') }),
    },
    Rule: { shape: union(object({ all: { ...array(ref('Rule')), minLength: 1 } }), string) },
    Endless: { shape: object({ next: ref('Endless') }) },
  }
  expect(createExample(ref('Tree'), types)).toEqual({ children: [], parent: null, rule: 'rule' })
  expect(createExample(ref('Endless'), types)).toBe(undefined)
})

test('a type whose values are huge gives a small example, or none', () => {
  const double = (wrap) =>
    Object.fromEntries(
      Array.from({ length: 60 }, (_, level) => {
        const inner = level === 59 ? string : wrap(ref(`T${level + 1}`))
        return [`T${level}`, { shape: object({ left: inner, right: inner }) }]
      }),
    )
  expect(JSON.stringify(createExample(ref('T0'), double(array))).length).toBeLessThan(2000)
  expect(
    createExample(
      ref('T0'),
      double((shape) => shape),
    ),
  ).toBe(undefined)
  expect(createExample({ ...array(string), minLength: 1e9 })).toBe(undefined)
})

test.each([
  [string, { example: 'Ada Lovelace', default: 'Bo' }, 'Ada Lovelace'],
  [string, { example: "'it\\'s \"so\"'" }, 'it\'s "so"'],
  [string, { example: '01234' }, '01234'],
  [string, { example: '12' }, '12'],
  [string, { default: 'undefined' }, 'value'],
  [{ kind: 'bigint' }, { example: '12345678901234567890n' }, '12345678901234567890'],
  [{ kind: 'number', max: 5 }, { example: '9', default: '3' }, 3],
  [{ kind: 'boolean' }, { default: 'false' }, false],
  [object({ tags: array(string) }), { example: "{ tags: ['a: b',], }" }, { tags: ['a: b'] }],
  [object({ tags: array(string) }), { example: '{ "tags": [1] }' }, { tags: ['tags'] }],
])('for %j, the JSDoc %j gives %j', (shape, docs, value) => {
  expect(createExample(shape, {}, docs)).toEqual(value)
})
