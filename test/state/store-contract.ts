import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { hour, times } from './support.ts'

export const listener = () => ({ down: vi.fn(), up: vi.fn(), warn: vi.fn() })
export const getAll = (store, keys) => Promise.all(keys.map((key) => store.get(key)))

export async function open(store, events = listener()) {
  await store.open(events)
  onTestFinished(() => store.close())
  return store
}

/** Tests what every store must do. `createPlace` gives a maker of stores that share one new, empty place. */
export function testStoreContract(createPlace) {
  const one = () => open(createPlace()())
  const two = (make = createPlace()) => times(2, () => open(make()))

  test('sets, replaces and deletes', async () => {
    const store = await one()
    await store.set('session:a', 'one', hour)
    await store.set('session:a', 'two', hour)
    expect(await getAll(store, ['session:a', 'session:b'])).toEqual(['two', undefined])
    await store.delete('session:a')
    expect(await store.get('session:a')).toBeUndefined()
  })

  test('keeps any string, as a value or in a key', async () => {
    const store = await one()
    const texts = ['', 'a', 'a\0b', '\ud800', '\udc00', '\ufffd', '"\\n\n😀', '007']
    for (const text of texts) await store.set(`cache:${text}`, text, hour)
    for (const text of texts) expect(await store.get(`cache:${text}`)).toBe(text)
    for (const text of texts) expect(await store.swap(`cache:${text}`, text, 'next', hour)).toBe(true)

    const large = 'é\0'.repeat(1024 * 1024)
    await store.set('cache:large', large, hour)
    expect((await store.get('cache:large')) === large).toBe(true)
  })

  test('forgets an entry when its latest time is up, however it was written', async () => {
    const store = await one()
    await store.set('lock:a', 'x', 50)
    await store.setBounded('lock:b', 'x', 50, 10)
    await store.swap('lock:c', undefined, 'x', 50)
    await store.set('lock:d', 'x', 50)
    await store.set('lock:d', 'x', hour)
    await sleep(80)
    expect(await store.swap('lock:a', 'x', 'y', hour)).toBe(false)
    expect(await getAll(store, ['lock:a', 'lock:b', 'lock:c', 'lock:d'])).toEqual([
      undefined,
      undefined,
      undefined,
      'x',
    ])
  })

  test('swaps only from the expected value, and tells empty from absent', async () => {
    const store = await one()
    expect(await store.swap('lock:a', '', 'x', hour)).toBe(false)
    expect(await store.swap('lock:a', undefined, '', hour)).toBe(true)
    expect(await store.swap('lock:a', undefined, 'x', hour)).toBe(false)
    expect(await store.swap('lock:a', '', undefined, 0)).toBe(true)
    expect(await store.get('lock:a')).toBeUndefined()
  })

  test('lets one of many swaps win, and as many takes as there are tokens', async () => {
    const stores = await two()
    const swaps = await times(100, (index) => stores[index % 2].swap('lock:a', undefined, `${index}`, hour))
    expect(swaps.filter(Boolean)).toHaveLength(1)
    expect(await stores[1].get('lock:a')).toBe(`${swaps.indexOf(true)}`)

    const waits = await times(100, (index) => stores[index % 2].take('rate:a', 37, 1000 * hour, true))
    expect(waits.filter((wait) => wait === 0)).toHaveLength(37)
  })

  test('looks at a bucket without spending, and tells the time to the next token', async () => {
    const store = await one()
    expect(await times(3, () => store.take('rate:a', 2, 2 * hour, false))).toEqual([0, 0, 0])
    expect(await times(2, () => store.take('rate:a', 2, 2 * hour, true))).toEqual([0, 0])
    for (const spend of [true, true, false]) {
      const wait = await store.take('rate:a', 2, 2 * hour, spend)
      expect(wait).toBeGreaterThan(0.9 * hour)
      expect(wait).toBeLessThanOrEqual(hour)
    }
  })

  test('refills a bucket a token at a time', async () => {
    const store = await one()
    await times(100, () => store.take('rate:a', 100, 30_000, true))
    let wait = 0
    while (wait === 0) wait = await store.take('rate:a', 100, 30_000, true)
    await sleep(wait + 5)
    const waits = await times(100, () => store.take('rate:a', 100, 30_000, true))
    expect(waits[0]).toBe(0)
    expect(waits.at(-1)).toBeGreaterThan(0)
  })

  test('bounds the entries of setBounded by age of writing, and no others', async () => {
    const stores = await two()
    await stores[0].setBounded('cache:kept', 'x', hour, 3)
    await stores[0].set('cache:kept', 'kept', hour)
    for (const [index, key] of [...'abcad'].entries()) {
      await stores[index % 2].setBounded(`cache:${key}`, key, hour, 3)
      await stores[0].get('cache:b')
    }
    const keys = ['kept', ...'abcd'].map((key) => `cache:${key}`)
    expect(await getAll(stores[0], keys)).toEqual(['kept', 'a', undefined, 'c', 'd'])

    await stores[0].delete('cache:d')
    await stores[0].setBounded('cache:b', 'b', hour, 2)
    expect(await getAll(stores[0], keys)).toEqual(['kept', 'a', 'b', undefined, undefined])
  })

  test('stays open until its last app closes it, and opens again', async () => {
    const store = createPlace()()
    await times(2, () => store.open(listener()))
    await store.close()
    await store.set('session:a', 'x', hour)
    await times(2, () => store.close())
    if (!('isOfOneProcess' in store)) await expect(store.get('session:a')).rejects.toThrow('not open')
    expect(await (await open(store)).get('session:a')).toBe('x')
  })
}
