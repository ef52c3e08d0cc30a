// Tests of values and safe property access, which the generated codecs call.
import { formats, holePatterns } from '../formats.ts'
import type { StringFormat, Template } from '../shape.ts'

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

/** Reads an own property. A plain read of a key such as `constructor` would find an inherited value on every object. */
export function getOwn(object: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(object, key) ? object[key] : undefined
}

/** Sets an own property. Unlike an assignment, it is safe for a key from a caller, which may be `__proto__`. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Returns the length in code points, which is how JSON Schema measures a string. */
export function countCodePoints(text: string): number {
  let count = text.length
  for (let index = 0; index < text.length; index++) {
    if ((text.codePointAt(index) as number) > 0xffff) count--
  }
  return count
}

export function createFormatTest(format: StringFormat): (text: string) => boolean {
  if (format === 'url') return isUrl
  if (format === 'ipv6') return (text) => /^[\da-f:.]+$/i.test(text) && URL.canParse(`http://[${text}]`)

  const pattern = new RegExp(formats[format].pattern as string)
  return (text) => pattern.test(text)
}

/**
 * Matches a URL whose host is too long to parse. The URL parser encodes a host in quadratic time, which is seconds for
 * 1 MiB. DNS allows only 253 characters.
 */
const longAuthority = /^(?:https?|wss?|ftp|file):[/\\]*[^/\\?#]{2049}/i

export function parseUrl(text: string): URL | undefined {
  // The URL parser silently drops white space and control characters, so they are rejected first.
  if (/[\s\p{Cc}]/u.test(text) || longAuthority.test(text)) return undefined

  // `URL.canParse` is not used, because on Node 20 its optimised form rejects valid text such as `http://é.com`.
  try {
    return new URL(text)
  } catch {
    return undefined
  }
}

export function isUrl(text: string): boolean {
  return parseUrl(text) !== undefined
}

/**
 * Creates a test for a template literal type. As in TypeScript, a placeholder ends at the first occurrence of the text
 * that follows it. One regular expression for the whole template could backtrack for minutes on a long input.
 */
export function createTemplateTest({ texts, holes }: Template): (text: string) => boolean {
  const patterns = holes.map((hole) => new RegExp(`^(?:${holePatterns[hole]})$`, 'u'))
  const head = texts[0] as string
  const tail = texts.at(-1) as string

  return (text) => {
    if (text.length < head.length + tail.length || !text.startsWith(head) || !text.endsWith(tail)) return false

    const middle = text.slice(head.length, text.length - tail.length)
    let start = 0

    return patterns.every((pattern, index) => {
      const next = texts[index + 1] as string
      const isLast = index === patterns.length - 1
      const end = isLast ? middle.length : findPlaceholderEnd(middle, start, next)
      if (end < 0 || end > middle.length) return false

      const filling = middle.slice(start, end)
      start = end + next.length
      return pattern.test(filling) && (holes[index] !== 'number' || Number.isFinite(Number(filling)))
    })
  }
}

/** A placeholder that is directly followed by another placeholder takes one character. */
function findPlaceholderEnd(text: string, start: number, following: string): number {
  return following === '' ? start + 1 : text.indexOf(following, start)
}
