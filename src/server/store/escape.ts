/**
 * Escapes a string so that a database driver cannot corrupt it. UTF-8 cannot encode a lone surrogate, and C code stops
 * at a NUL character.
 */
export function escapeText(text: string): string {
  return JSON.stringify(text).slice(1, -1)
}

/** Undoes `escapeText`. */
export function unescapeText(text: string): string {
  return JSON.parse(`"${text}"`)
}
