import { describe, expect, test } from 'vitest'
import { typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { open } from './support.ts'

// A type, a value that it takes and gives back, and values that it refuses.
const rows = [
  ['string', '', 1],
  ['number', 0, '1'],
  ['boolean', false, 0],
  ['null', null, 0],
  ["'a' | 2 | true", 2, 'b', false],
  ['Color', 'red', 'Red'],
  ['Level', 1, 2],
  ['`id-${number}`', 'id-4', 'id-x'],
  ['Uppercase<string>', 'AB', 'Ab'],
  ['readonly number[]', [1], ['1']],
  ['[string, number?]', ['a', 1], [], ['a', 1, 2]],
  ['[string, ...number[], boolean]', ['a', 1, 2, true], ['a', 1]],
  ['Record<string, number>', { a: 1 }, { a: 'x' }],
  ["Record<'a' | 'b', number>", { a: 1, b: 2 }, { a: 1 }],
  ['Record<number, string>', { 1: 'a' }, { 1: 1 }],
  ["{ kind: 'a'; a: number } | { kind: 'b'; b: string }", { kind: 'b', b: '' }, { kind: 'a', b: '' }],
  ['{ a: number } | string[]', ['a'], 'a'],
  ['{ a: number } & { b: string }', { a: 1, b: '' }, { a: 1 }],
  ['Tags', ['a'], [1]],
  ['Tree', { children: [{ children: [] }] }, { children: [{}] }],
  ['Json', { a: [1, { b: null }] }, { a: [true] }],
  ['Nest<number>', [1, [2, [3]]], [['x']]],
  ['Page<User>', { items: [{ id: 1, name: 'a' }] }, { items: [{ id: 1 }] }],
  ['Date', '2026-01-02T03:04:05.000Z', '2026-02-30T00:00:00Z'],
  ['bigint', '12345678901234567890', 1.5],
  ['Uint8Array', 'AQID', '*'],
  ['Buffer', 'AQID', 1],
  ['URL', 'https://example.com/', 'nowhere'],
  ['ReadonlySet<number>', [2, 1], ['a']],
  [
    'Map<string, bigint>',
    [
      ['b', '1'],
      ['a', '2'],
    ],
    { b: '1' },
  ],
  ['unknown', { a: [null] }],
  ['any', { a: [null] }],
  ['object', { a: 1 }, 'a'],
  ["Pick<User, 'id'>", { id: 1 }, {}],
  ["Omit<User, 'id'>", { name: 'a' }, { id: 1 }],
  ['Partial<User>', {}, { id: 'x' }],
  ['Required<{ a?: number }>', { a: 1 }, {}],
  ['{ [Key in keyof User as `has_${Key}`]: boolean }', { has_id: true, has_name: false }, { has_id: true }],
  ['User extends { id: infer Id } ? Id[] : never', [1], ['a']],
  ['keyof User', 'id', 'age'],
  ["string & { __brand: 'Id' }", 'a', 1],
  ['number & { [brand]: true }', 1, 'a'],
  ['(typeof sizes)[number]', 's', 'xl'],
  ['Signup', { email: 'a', tags: ['x'] }, { email: 1, tags: [] }],
  ['z.infer<typeof category>', { sub: [{ sub: [] }] }, { sub: [1] }],
  ['v.InferOutput<typeof point>', { x: 1 }, { x: 'a' }],
  ['Aliased', { zip: 'a' }, {}],
  ['ReleaseType', 'major', 'huge'],
  ['string & k.MinLength<2> & k.MaxLength<3>', 'abc', 'a', 'abcd'],
  ['number[] & k.MinLength<1> & k.MaxLength<2>', [1], [], [1, 2, 3]],
  ['number & k.Min<-1.5> & k.Max<2>', -1.5, -2, 3],
  ['bigint & k.Min<1n>', '1', '0'],
  ['k.Int', 3, 1.5],
  ['k.Int8', -128, 128],
  ['k.Int16', -32768, 32768],
  ['k.Int32', -(2 ** 31), 2 ** 31],
  ['k.Uint8', 255, 256, -1],
  ['k.Uint16', 65535, 65536],
  ['k.Uint32', 2 ** 32 - 1, 2 ** 32],
  ['k.Int64', '-9223372036854775808', '9223372036854775808'],
  ['k.Uint64', '18446744073709551615', '-1'],
  ['k.Float32', 1.5, 1e39],
  ["k.Pattern<'^\\\\d{2}:x$'>", '12:x', '1:x'],
  ["k.Format<'email'>", 'a@example.com', 'a'],
  ["k.Format<'url'>", 'https://example.com', '/a'],
  ["k.Format<'uuid'>", '123e4567-e89b-12d3-a456-426614174000', '123'],
  ["k.Format<'slug'>", 'a-b', 'A b'],
  ["k.Format<'date'>", '2024-02-29', '2026-02-29'],
  ["k.Format<'time'>", '09:30', '25:00'],
  ["Partial<Pick<{ title: string & k.MinLength<1> }, 'title'>>", { title: 'a' }, { title: '' }],
  ['(string | null) & k.MinLength<1>', 'a', ''],
]

const app = await open({
  'tsconfig.json': '{ "compilerOptions": { "strict": true, "paths": { "@/*": ["./src/*"] } } }',
  'src/address.ts': 'export interface Aliased { zip: string }',
  'billing/index.ts': 'export interface User { card: string }',
  'app.ts': `
    import type * as k from 'kingpost'
    import type { ReleaseType, SemVer } from 'semver'
    import * as v from 'valibot'
    import { z } from 'zod'
    import type { Aliased } from '@/address'
    import type { User as Payer } from './billing'

    enum Color { Red = 'red', Blue = 'blue' }
    enum Level { Low, High }
    /** Somebody. */
    interface User {
      /** The key. */
      id: number
      name: string
    }
    interface Tags extends Array<string> {}
    interface Tree { children: Tree[] }
    interface Page<Item> { items: Item[] }
    type Json = number | null | Json[] | { [key: string]: Json }
    type Nest<Item> = Item extends unknown ? (Item | Nest<Item>)[] : never
    declare const brand: unique symbol
    const sizes = ['s', 'm'] as const
    const signup = z.object({ email: z.string(), tags: z.array(z.string()), age: z.number().optional() })
    type Signup = z.infer<typeof signup>
    const category = z.object({ get sub() { return z.array(category) } })
    const point = v.object({ x: v.number() })

    ${rows.map(([type], index) => `export const echo${index} = (value: ${type}) => value`).join('\n')}

    export const kinds = (a: Date, b: bigint, c: Uint8Array, d: URL, e: Set<1>, f: Map<1, 1>) =>
      [a, b, c, d, e, f].map((value) => value.constructor.name)
    export const nothing = (): void => {}
    export const absent = (): { a: number | undefined } => ({ a: undefined })
    export const keys = (user: User) => Object.keys(user)
    export const publicUser = (): User => Object.assign({ id: 1, name: 'a' }, { hash: 'secret' })
    export const version = (value: string | SemVer) => String(value)
    export const copy = (file: File) => file
    export const named = (user: User, payer: Payer, page: Page<User>, signup: Signup, color: Color | null) => {}
  `,
})

describe('a type travels both ways, checked', () => {
  test.each(rows.map((row, index) => [row[0], index]))('%s', async (_, index) => {
    const [, good, ...bad] = rows[index]

    expect(await app.call(`echo${index}`, good)).toEqual(good)
    for (const value of bad) expect(await app.call(`echo${index}`, value)).toBe('INVALID_INPUT')
  })
})

test('a function gets real values, not their wire forms', async () => {
  const kinds = await app.call('kinds', '2026-01-01T00:00:00Z', 5, 'AQID', 'https://example.com', [], [])
  expect(kinds).toEqual(['Date', 'BigInt', 'Uint8Array', 'URL', 'Set', 'Map'])
})

test('void is null as a result, and undefined is absent as a property', async () => {
  expect(await app.call('nothing')).toBe(null)
  expect(await app.call('absent')).toStrictEqual({})
})

test('undeclared fields travel in neither direction', async () => {
  expect(await app.call('keys', { id: 1, name: 'a', admin: true })).toEqual(['id', 'name'])
  expect(await app.call('publicUser')).toEqual({ id: 1, name: 'a' })
})

test('a union member that cannot travel is left out of an input', () => {
  expect(app.signature('version').parameters[0].shape).toEqual({ kind: 'string' })
})

test('a file is recorded as an input and as a whole result', () => {
  expect(app.signature('copy')).toMatchObject({ parameters: [{ shape: { kind: 'file' } }], result: { kind: 'file' } })
})

test('types keep their names and comments, and two of one name stay apart', () => {
  const shapes = app.signature('named').parameters.map(({ shape }) => shape.name ?? shape.members[0].name)

  expect(shapes).toEqual(['User', 'BillingUser', 'PageOfUser', 'Signup', 'Color'])
  expect(app.contract.types.User.description).toBe('Somebody.')
  expect(app.contract.types.User.shape.properties[0].description).toBe('The key.')
  expect(app.contract.types.BillingUser.shape.properties[0].name).toBe('card')
})

test('a plain value fits a constrained type, and a typo in a constraint does not compile', async () => {
  const project = createProject({
    'good.ts': `import type { Format, Int, Max, MinLength } from 'kingpost'
      export const values: [string & MinLength<1>, Format<'email'>, Int & Max<3>, 1[] & MinLength<1>] = ['abc', 'abc', 1, []]`,
    'typo.ts': "import type { Format } from 'kingpost'\nexport type Email = Format<'emial'>",
  })
  const output = await typeCheck(project, ['good.ts', 'typo.ts'], { types: ['node'] })

  expect(output).toContain('typo.ts(2,')
  expect(output).not.toContain('good.ts')
})
