import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { getCacheFolder } from './cache.ts'

/** Returns the secret for development. The secret is created once and stored outside git, so a restart signs nobody out. */
export function getDevSecret(entry: string): string {
  const file = join(dirname(getCacheFolder(entry)), 'secret')
  const stored = existsSync(file) && readFileSync(file, 'utf8').trim()
  if (stored) return stored

  const secret = randomBytes(32).toString('base64url')
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, secret, { mode: 0o600 })
  return secret
}
