/**
 * Splits a name into lower-case words. `getHTTPStatus`, `get_http_status` and `get-http-status` have the same words.
 */
function splitWords(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
}

export function toKebabCase(name: string): string {
  return splitWords(name).join('-') || name
}

/** Converts a type name to the case that Arri's generators use, so that the generators leave it unchanged. */
export function toPascalCase(name: string): string {
  const words = splitWords(name).map((word) => word.charAt(0).toUpperCase() + word.slice(1))
  // The generators read two capitals in a row as one word, and convert the second to lower case.
  const joined = words.join('').replace(/(?<=\p{Lu})\p{Lu}/gu, (letter) => letter.toLowerCase())
  return /^\p{L}/u.test(joined) ? joined : `Type${joined}`
}

/** Converts a segment of a procedure's key to a method name. */
export function toIdentifier(segment: string): string {
  return segment.replace(/[^\p{L}\p{N}_]+(.?)/gu, (_, next: string) => next.toUpperCase()) || '_'
}

/**
 * Reproduces the case conversion of Arri's generators. Unlike `toPascalCase`, it splits words at only four separators,
 * and keeps other punctuation.
 */
export function convertLikeGenerators(name: string): string {
  return name
    .split(/[-_./]|(?<=[^\p{Lu}\d])(?=\p{Lu})|(?=\p{Lu}[^-_./\p{Lu}\d])/u)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase())
    .join('')
}
