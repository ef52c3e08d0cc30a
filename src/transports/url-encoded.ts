import { addField, type Fields, splitName } from '../codec/fields.ts'
import { fail } from '../core/failure.ts'

/** Adds the names of a query string or form. `URLSearchParams` would let a broken escape through as garbage. */
export function readUrlEncoded(text: string, into: Fields, nesting: number): void {
  for (const pair of text.split('&')) {
    if (pair === '') continue

    const at = pair.indexOf('=')
    const name = decodeComponent((at < 0 ? pair : pair.slice(0, at)).replaceAll('+', ' '))
    const value = at < 0 ? '' : decodeComponent(pair.slice(at + 1).replaceAll('+', ' '))
    addField(into, keysOf(name, nesting), value)
  }
}

export function keysOf(name: string, nesting: number): string[] {
  const keys = splitName(name)
  if (keys.length > nesting)
    throw fail('TOO_LARGE', { message: `A field name nests deeper than the limit of ${nesting} levels.` })
  return keys
}

export function decodeComponent(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    const message = `${JSON.stringify(text.slice(0, 100))} is not percent-encoded UTF-8. Write a percent sign as %25.`
    throw fail('INVALID_REQUEST', { message })
  }
}
