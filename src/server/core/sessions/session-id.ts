import { randomBytes } from 'node:crypto'
import { digest } from '../app/secrets.ts'

const tagLength = 10

/**
 * Returns a new id of 32 characters. The id of a regenerated session ends with the tag of the session that it replaces,
 * and the rest of it is 132 random bits. A retried call can then find what it did under the previous session, while the
 * previous session learns nothing about the new one.
 */
export function generateSessionId(previousId?: string): string {
  const random = randomBytes(24).toString('base64url')
  return previousId ? random.slice(0, -tagLength) + tagSession(previousId) : random
}

/** Returns a short name for a session, which does not reveal the session's id. */
export function tagSession(id: string): string {
  return digest(id).slice(0, tagLength)
}

/** Returns the tag of the session that this session replaced. For any other session, the result matches no session. */
export function readPreviousTag(id: string): string {
  return id.slice(-tagLength)
}
