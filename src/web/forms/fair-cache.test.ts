import { afterEach, expect, test, vi } from 'vitest'
import { FairCache } from './fair-cache.ts'

afterEach(() => void vi.useRealTimers())

const user = (id) => ({ group: 'users', id })
const stranger = (id) => ({ group: 'strangers', id })
const keys = Array.from({ length: 500 }, (_, index) => `key ${index}`)

test.each([
  ['one user', () => user('bob'), ['ann', 'guest']],
  ['one stranger', () => stranger('busy'), ['ann', 'guest']],
  ['many strangers', stranger, ['ann']],
])('%s cannot fill the cache for the others', (_, getOwner, survivors) => {
  const cache = new FairCache(100, 60_000)
  cache.set('ann', 'ann', user('ann'), 10)
  cache.set('guest', 'guest', stranger('guest'), 10)
  for (const key of keys) cache.set(key, key, getOwner(key), 10)

  expect(['ann', 'guest'].filter((key) => cache.get(key))).toEqual(survivors)
  expect(keys.filter((key) => cache.get(key))).toEqual(keys.slice(survivors.length - 10))
})

test('an entry that is too large evicts nobody else', () => {
  const cache = new FairCache(100, 60_000)
  cache.set('small', 1, user('ann'), 10)
  cache.set('large', 2, user('bob'), 101)
  expect([cache.get('small'), cache.get('large')]).toEqual([1, undefined])
})

test('an entry lasts as long as it is used', () => {
  vi.useFakeTimers()
  const cache = new FairCache(100, 1000)
  for (const key of ['used', 'idle']) cache.set(key, key, user('ann'), 10)
  vi.advanceTimersByTime(600)
  cache.get('used')
  vi.advanceTimersByTime(600)
  expect([cache.get('used'), cache.get('idle')]).toEqual(['used', undefined])
})
