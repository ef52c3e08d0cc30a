import { expect, test } from 'vitest'
import { createNonce } from './nonces.ts'

test('each nonce has 16 bytes of its own, also after the pool is filled again', () => {
  const nonces = Array.from({ length: 1000 }, () => Buffer.from(createNonce(), 'base64url').toString('hex'))
  const halves = nonces.flatMap((nonce) => [nonce.slice(0, 16), nonce.slice(16)])

  expect(nonces.every((nonce) => nonce.length === 32)).toBe(true)
  expect(new Set(halves).size).toBe(2000)
})
