import { isAscii, isUtf8 } from 'node:buffer'
import { markedEncoding } from '../../contract/file-text.ts'
import { fail } from '../core/call/failure.ts'

/** The charset that a Content-Type names, unless that is UTF-8. ASCII is a part of UTF-8, which `TextDecoder` would read as windows-1252. */
export function parseCharset(contentType: string | undefined): string | undefined {
  if (!contentType?.includes('=')) return undefined

  const charset = /[;\s]charset\s*=\s*["']?([^"';,\s]+)/i.exec(contentType)?.[1]?.toLowerCase()
  if (charset === undefined || /^(utf[-_]?8(-sig)?|(us-)?ascii)$/.test(charset)) return undefined
  return charset.replace(/^utf_?16/, 'utf-16').replace(/^latin-/, 'latin')
}

/** JSON starts with an ASCII character, so a zero beside it gives away UTF-16 even with no mark. */
export function detectJsonCharset(bytes: Uint8Array): string | undefined {
  const first = bytes[0]
  const second = bytes[1]

  if (first === 0 && second === 0 && bytes[2] === 0) return 'utf-32be'
  if (first && second === 0) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le'
  return first === 0 && second ? 'utf-16be' : undefined
}

/** Reads bytes by their byte-order mark, else in `charset`, else as UTF-8. It throws a failure that names `subject` rather than garble. */
export function decodeText(bytes: Uint8Array, charset: string | undefined, subject: string): string {
  const chosen = detectBomCharset(bytes) ?? charset
  if (chosen !== undefined) return decodeWithCharset(chosen, bytes, subject)

  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  // A large body is read a fifth faster so, and in less memory.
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

/** The mark of UTF-32 is told apart only so that it is refused by its name. */
function detectBomCharset(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return 'utf-32be'

  const encoding = markedEncoding(bytes)
  return encoding === 'utf-16le' && bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : encoding
}
