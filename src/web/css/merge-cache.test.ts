import { expect, test, vi } from 'vitest'
import { createMerge, merge } from './merge.ts'
import { cacheMerges } from './merge-cache.ts'

test('the order of the classes decides, whatever was merged before', () => {
  const results = [
    merge('p-2', 'p-4'),
    merge('p-4', 'p-2'),
    merge('p-2'),
    merge(['p-2', [null, 'p-4']], 'p-6'),
    merge('p-2', { 'p-4': false }),
    merge('p-2', { 'p-4': true }),
    merge(),
  ]
  expect(results).toEqual(['p-4', 'p-2', 'p-2', 'p-6', 'p-2', 'p-4', ''])
})

test('a list or an object that changes is read again', () => {
  const switches = { 'p-4': true }
  const list = ['p-2', switches]
  expect(merge(list)).toBe('p-4')

  switches['p-4'] = false
  expect(merge(list)).toBe('p-2')
  list.push('p-8')
  expect(merge(list)).toBe('p-8')
})

test('functions with different tokens do not share results', () => {
  expect(merge('text-sm', 'text-huge')).toBe('text-sm text-huge')
  expect(createMerge({ text: ['huge'] })('text-sm', 'text-huge')).toBe('text-huge')
})

test.each([
  ['many', 6000, ''],
  ['long', 20, 'x'.repeat(100_000)],
])('the cache forgets a result after %s other classes', (_, count, padding) => {
  const resolve = vi.fn((text) => text)
  const cached = cacheMerges(resolve)
  const countMerges = () => resolve.mock.calls.filter(([text]) => text === 'a b').length

  expect([cached(['a', 'b']), cached(['a', 'b']), countMerges()]).toEqual(['a b', 'a b', 1])
  for (let index = 0; index < count; index++) cached([`w-${index}${padding}`])
  expect([cached(['a', 'b']), countMerges()]).toEqual(['a b', 2])
})
