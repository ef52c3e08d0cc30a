import { isAscii, isUtf8 } from 'node:buffer'
import { detectBomEncoding } from '../../../contract/file-text.ts'
import { fail } from '../../core/call/failure.ts'

/**
 * Returns the charset that a Content-Type names, or undefined for UTF-8 and for no charset. ASCII counts as UTF-8,
 * because it is a subset of UTF-8 and `TextDecoder` would read it as windows-1252.
 */
export function parseCharset(contentType: string | undefined): string | undefined {
  if (!contentType?.includes('=')) return undefined

  const charset = /[;\s]charset\s*=\s*["']?([^"';,\s]+)/i.exec(contentType)?.[1]?.toLowerCase()
  if (charset === undefined || /^(utf[-_]?8(-sig)?|(us-)?ascii)$/.test(charset)) return undefined
  return charset.replace(/^utf_?16/, 'utf-16').replace(/^latin-/, 'latin')
}

/**
 * Detects UTF-16 and UTF-32 without a byte-order mark. JSON starts with an ASCII character, so zero bytes next to that
 * character reveal the encoding.
 */
export function detectJsonCharset(bytes: Uint8Array): string | undefined {
  const first = bytes[0]
  const second = bytes[1]

  if (first === 0 && second === 0 && bytes[2] === 0) return 'utf-32be'
  if (first && second === 0) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le'
  return first === 0 && second ? 'utf-16be' : undefined
}

/**
 * Decodes bytes by their byte-order mark, or else as `charset`, or else as UTF-8. If the bytes are invalid, throws a
 * failure whose message starts with `subject`.
 */
export function decodeText(bytes: Uint8Array, charset: string | undefined, subject: string): string {
  const chosen = detectBomCharset(bytes) ?? charset
  if (chosen !== undefined) return decodeWithCharset(chosen, bytes, subject)

  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  // Decoding ASCII as Latin-1 is about a fifth faster for a large body, and uses less memory.
  if (isAscii(buffer)) return buffer.toString('latin1')

  const text = buffer.toString()
  if (text.includes('\ufffd') && !isUtf8(bytes))
    throw fail('PARSE_ERROR', { message: `${subject} is not UTF-8. Send UTF-8, or name its charset in Content-Type.` })
  return text
}

export function decodeWithCharset(charset: string, bytes: Uint8Array, subject: string): string {
  try {
    // Streaming avoids a shortcut in some versions of Node that reads windows-1252 as Latin-1.
    const decoder = new TextDecoder(charset, { fatal: true })
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch (error) {
    if (!(error instanceof RangeError)) throw fail('PARSE_ERROR', { message: `${subject} is not valid ${charset}.` })

    const message = `${subject} is in the charset ${charset}, which is not known. Send UTF-8.`
    throw fail('INVALID_REQUEST', { status: 415, message })
  }
}

/** UTF-32 is not supported. Its byte-order mark is detected only so that the error message can name it. */
function detectBomCharset(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return 'utf-32be'

  const encoding = detectBomEncoding(bytes)
  return encoding === 'utf-16le' && bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : encoding
}
