import type { PathKey } from './invalid.ts'

/** Whether JSON text opens more than `limit` arrays and objects inside one another. It is asked before parsing. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  // Each level takes two characters, or else the text will not parse anyway.
  if (text.length <= limit * 2) return false

  // The engine's own search is several times faster than the loop below, and most texts have too few brackets in all.
  // A short one has no room for enough objects, since one that holds another takes five characters: {"":}
  const arrays = countOccurrences(limit + 1, text, '[')
  if (arrays + text.length / 5 < limit || arrays + countOccurrences(limit + 1, text, '{') <= limit) return false

  let depth = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)

    if (code === 0x22) index = endOfString(text, index)
    else if (code === 0x5d || code === 0x7d) depth--
    else if ((code === 0x5b || code === 0x7b) && ++depth > limit) return true
  }
  return false
}

function countOccurrences(most: number, text: string, character: string): number {
  let count = 0
  for (let at = text.indexOf(character); at !== -1 && count < most; at = text.indexOf(character, at + 1)) count++
  return count
}

/** The position of the quote that closes the string opened at `start`. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - backslashes - 1) === 0x5c) backslashes++
    if (backslashes % 2 === 0) return end
  }
  return text.length
}

/** The path of the first number in parsed JSON that was too large to hold. */
export function findInfinity(json: unknown): PathKey[] | undefined {
  if (typeof json !== 'object' || json === null) return json === Infinity || json === -Infinity ? [] : undefined

  for (const key of Array.isArray(json) ? json.keys() : Object.keys(json)) {
    const path = findInfinity((json as Record<PathKey, unknown>)[key])
    if (path) return [key, ...path]
  }
  return undefined
}

/** Puts a file in the place of each `{ "_file": name }` in parsed JSON. */
export function reviveFiles(json: unknown, find: (name: string) => Blob | undefined): unknown {
  if (typeof json !== 'object' || json === null) return json

  const holder = json as Record<string, unknown>
  const keys = Object.keys(holder)
  if (keys.length === 1 && typeof holder._file === 'string') return find(holder._file) ?? json

  for (const key of keys) holder[key] = reviveFiles(holder[key], find)
  return json
}
