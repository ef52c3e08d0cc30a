import type { Call } from './call.ts'

/** Returns the locale of a call. Falls back to `en` if the app's `locale` function returns an invalid tag. */
export function getLocale(call: Call): string {
  const { locale = 'en' } = call.endpoint.settings
  if (typeof locale === 'string') return locale

  // The tag often comes from a request header, so it may be invalid.
  const tag = locale(call)
  try {
    return Intl.getCanonicalLocales(tag)[0] ?? 'en'
  } catch {
    return 'en'
  }
}

/**
 * Translates a text with the app's `translate` option. The exact text is tried first. Then its numbers are replaced by
 * `{0}`, `{1}` and so on, so that one translation covers a message with any limit in it.
 */
export function translate(text: string, call: Call): string {
  const { translate: lookUp } = call.endpoint.settings
  if (!lookUp) return text

  const numbers: string[] = []
  const pattern = text.replace(/-?\d+(\.\d+)?/g, (number) => `{${numbers.push(number) - 1}}`)
  // A lookup in a plain object can return an inherited member such as `constructor`, so only strings are accepted.
  const found = [...new Set([text, pattern])].map((each) => lookUp(each, call)).find((each) => typeof each === 'string')
  return found?.replace(/\{(\d+)\}/g, (placeholder, index) => numbers[Number(index)] ?? placeholder) ?? text
}
