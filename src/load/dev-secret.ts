import { randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { cacheFolderOf } from './cache.ts'

/** A secret for development, made once and kept out of git, so that a restart signs nobody out. */
export function devSecretOf(entry: string): string {
  const file = join(dirname(cacheFolderOf(entry)), 'secret')
  if (!existsSync(file)) writeFileSync(file, randomBytes(32).toString('base64url'), { mode: 0o600 })
  return readFileSync(file, 'utf8')
}
