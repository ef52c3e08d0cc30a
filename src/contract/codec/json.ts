import type { PathKey } from './invalid.ts'

/** Whether JSON text nests more than `limit` arrays and objects. Call it before parsing the text. */
export function nestsDeeperThan(text: string, limit: number): boolean {
  // Each level of valid JSON takes at least two characters.
  if (text.length <= limit * 2) return false

  // Most texts have too few brackets in total, and `indexOf` counts them several times faster than the loop below. A
  // short text needs no count of braces, because each nested object takes at least five characters: {"":}
  const arrays = countOccurrences(limit + 1, text, '[')
  if (arrays + text.length / 5 < limit || arrays + countOccurrences(limit + 1, text, '{') <= limit) return false

  let depth = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)

    if (code === 0x22) index = findStringEnd(text, index)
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

/** Returns the index of the quote that closes the string which opens at `start`. */
export function findStringEnd(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - backslashes - 1) === 0x5c) backslashes++
    if (backslashes % 2 === 0) return end
  }
  return text.length
}

/** Returns the path of the first number in parsed JSON that overflowed to Infinity. */
export function findInfinity(json: unknown): PathKey[] | undefined {
  if (typeof json !== 'object' || json === null) return json === Infinity || json === -Infinity ? [] : undefined

  for (const key of Array.isArray(json) ? json.keys() : Object.keys(json)) {
    const path = findInfinity((json as Record<PathKey, unknown>)[key])
    if (path) return [key, ...path]
  }
  return undefined
}

/** Replaces each `{ "_file": name }` in parsed JSON with the file of that name. */
export function reviveFiles(json: unknown, find: (name: string) => Blob | undefined): unknown {
  if (typeof json !== 'object' || json === null) return json

  const holder = json as Record<string, unknown>
  const keys = Object.keys(holder)
  if (keys.length === 1 && typeof holder._file === 'string') return find(holder._file) ?? json

  for (const key of keys) holder[key] = reviveFiles(holder[key], find)
  return json
}
