import { findStringEnd } from './json.ts'

/**
 * A `JSON.parse` that is safe for keys from a caller. From Node 24 on, V8 can confuse a key that has an escape with a
 * key that has a backslash and was parsed earlier, even in another request: https://github.com/nodejs/node/issues/63785
 */
export function parseJsonSafely(text: string): ReturnType<typeof JSON.parse> {
  // This call throws for invalid JSON, so the code below can assume that the text is valid.
  const json = JSON.parse(text)
  return hasEscapedKey(text) ? parseByTokens(text) : json
}

function hasEscapedKey(text: string): boolean {
  for (let at = text.indexOf('\\'); at !== -1; at = text.indexOf('\\', at)) {
    at = findStringEnd(text, at) + 1
    while (text.charCodeAt(at) <= 0x20) at++
    if (text[at] === ':') return true
  }
  return false
}

/** Parses valid JSON one token at a time. `JSON.parse` still reads each scalar, but it never sees an object key. */
function parseByTokens(text: string): unknown {
  const separators = ' \t\r\n,:'
  const endsWord = `${separators}]}`
  let at = 0

  function peek(): string {
    while (separators.includes(text[at] as string)) at++
    return text[at] as string
  }

  function readItems(closer: string): unknown[] {
    const items: unknown[] = []
    at++
    while (peek() !== closer) items.push(readValue())
    at++
    return items
  }

  function readValue(): unknown {
    const first = peek()
    if (first === '[') return readItems(']')
    if (first === '{') return toObject(readItems('}'))

    const start = at
    if (first === '"') at = findStringEnd(text, start) + 1
    else while (!endsWord.includes(text[at] as string)) at++
    return JSON.parse(text.slice(start, at))
  }

  return readValue()
}

function toObject(keysAndValues: unknown[]): object {
  const entries: [string, unknown][] = []
  for (let at = 0; at < keysAndValues.length; at += 2)
    entries.push([keysAndValues[at] as string, keysAndValues[at + 1]])
  return Object.fromEntries(entries)
}
