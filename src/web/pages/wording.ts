import type { Call } from '../../server/core/call/call.ts'

export function localeOf(call: Call): string {
  const { locale = 'en' } = call.endpoint.settings
  if (typeof locale === 'string') return locale

  // It may well come from a header, where anything can stand.
  const tag = locale(call)
  try {
    return Intl.getCanonicalLocales(tag)[0] ?? 'en'
  } catch {
    return 'en'
  }
}

/** Asks the app for the text as it is, and then with its numbers as `{0}`, `{1}`, so that one entry serves every limit. */
export function translate(text: string, call: Call): string {
  const { translate: lookUp } = call.endpoint.settings
  if (!lookUp) return text

  const numbers: string[] = []
  const pattern = text.replace(/-?\d+(\.\d+)?/g, (number) => `{${numbers.push(number) - 1}}`)
  // A table of translations has a `constructor` too.
  const found = [...new Set([text, pattern])].map((each) => lookUp(each, call)).find((each) => typeof each === 'string')
  return found?.replace(/\{(\d+)\}/g, (placeholder, index) => numbers[Number(index)] ?? placeholder) ?? text
}
