import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { CompressionCache } from './cache.ts'

test('content that changes under its name, even in place, is compressed again', async () => {
  const cache = new CompressionCache(100_000)
  const bytes = Buffer.alloc(3000, 'a')
  const first = await cache.compressContent('/a', bytes, 'gzip')
  expect(await cache.compressContent('/a', Buffer.from(bytes), 'gzip')).toBe(first)

  bytes.fill('b')
  expect(gunzipSync(await cache.compressContent('/a', bytes, 'gzip'))).toEqual(bytes)
})

test('a full cache evicts the entry that was used longest ago', async () => {
  const cache = new CompressionCache(10_000)
  const compress = (name: string): Promise<Uint8Array> => cache.compressContent(name, name.repeat(3000), 'gzip')
  const [a, b] = [await compress('a'), await compress('b')]
  await compress('a')
  await compress('c')

  expect(await compress('a')).toBe(a)
  expect(await compress('b')).not.toBe(b)
})

test('a file that could not be read is tried again', async () => {
  const cache = new CompressionCache(10_000)
  const failing = cache.compressFile({ version: '1', read: () => Promise.reject(new Error('Busy.')) }, 'gzip')
  await expect(failing).rejects.toThrow('Busy.')

  const compressed = await cache.compressFile({ version: '1', read: async () => Buffer.from('a file') }, 'gzip')
  expect(String(gunzipSync(compressed))).toBe('a file')
})
