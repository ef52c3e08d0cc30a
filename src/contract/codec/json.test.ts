import { expect, test } from 'vitest'
import { nestsDeeperThan } from './json.ts'

test.each([1, 2, 5, 128])('the shortest JSON of each depth is judged rightly against a limit of %i', (limit) => {
  for (const depth of [limit, limit + 1]) {
    for (let arrays = 0; arrays < depth; arrays++) {
      const holders = depth - arrays - 1
      const text = `${'['.repeat(arrays)}${'{"":'.repeat(holders)}{}${'}'.repeat(holders)}${']'.repeat(arrays)}`

      expect(() => JSON.parse(text)).not.toThrow()
      expect(nestsDeeperThan(text, limit), text).toBe(depth > limit)
    }
  }
})

test('brackets in a string are no level', () => {
  expect(nestsDeeperThan(JSON.stringify([`"\\${'[{'.repeat(500)}`]), 1)).toBe(false)
})
