/** Writes any string as text that a driver carries unharmed: UTF-8 has no lone surrogates, and C stops at a NUL. */
export function escapeText(text: string): string {
  return JSON.stringify(text).slice(1, -1)
}

/** Undoes `escapeText`. */
export function unescapeText(text: string): string {
  return JSON.parse(`"${text}"`)
}
