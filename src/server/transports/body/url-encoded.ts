import type { Fields } from '../../../contract/codec/fields.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import { fail } from '../../core/call/failure.ts'
import { addSentField } from '../../core/input/sent-fields.ts'
import { decodeWithCharset, parseCharset } from './charsets.ts'

/**
 * Parses a query string or a URL-encoded form into `fields`. Percent-escapes are decoded in the charset that
 * `contentType` names. `URLSearchParams` is not used, because it silently corrupts an invalid escape.
 */
export function readUrlEncoded(text: string, fields: Fields, endpoint: Endpoint, contentType?: string): void {
  const charset = parseCharset(contentType)
  // A UTF-16 form comes from a file that was saved as UTF-16 after it was percent-encoded, so its escapes are UTF-8.
  const decode =
    charset === undefined || charset.startsWith('utf-16')
      ? decodeComponent
      : (part: string) => decodeLegacy(part, charset)

  for (const pair of text.split('&')) {
    if (pair === '') continue

    const equalsAt = pair.indexOf('=')
    const name = decode((equalsAt < 0 ? pair : pair.slice(0, equalsAt)).replaceAll('+', ' '))
    const value = equalsAt < 0 ? '' : decode(pair.slice(equalsAt + 1).replaceAll('+', ' '))
    // qs writes an empty list as `tags[]`, with no equals sign.
    addSentField(fields, name, equalsAt < 0 && name.endsWith('[]') ? undefined : value, endpoint)
  }
}

/** Works like `decodeURIComponent`, but throws a failure for an invalid escape. */
export function decodeComponent(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    const message = `${JSON.stringify(text.slice(0, 100))} is not percent-encoded UTF-8. Write a percent sign as %25.`
    throw fail('INVALID_REQUEST', { message })
  }
}

/** Keeps an invalid escape unchanged. Such an escape is an error only if a route captures it as a parameter. */
export function decodeIfValid(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/**
 * Decodes escapes in a charset other than UTF-8. In multi-byte charsets such as Shift_JIS, the second byte of a
 * character may be an unescaped letter, so escapes are decoded together with the ASCII text after them.
 */
function decodeLegacy(text: string, charset: string): string {
  const subject = JSON.stringify(text.slice(0, 100))
  if (/%(?![\da-f]{2})/i.test(text))
    throw fail('INVALID_REQUEST', { message: `${subject} is not percent-encoded. Write a percent sign as %25.` })

  return text.replace(/%[ -~]+/g, (run) => {
    const bytes = run.replace(/%(..)/g, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)))
    return decodeWithCharset(charset, Buffer.from(bytes, 'latin1'), subject)
  })
}
