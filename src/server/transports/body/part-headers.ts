import { isUtf8 } from 'node:buffer'
import { parse } from 'content-disposition'
import { fail } from '../../core/call/failure.ts'
import { decodeText, parseCharset } from './charsets.ts'
import { createMalformedBodyError, type PartHeaders } from './multipart-parts.ts'

/** The information in the headers of one part (RFC 7578 section 4). */
export interface FormPart {
  name: string
  /** Undefined for a text part, and empty for a file with no name. */
  filename: string | undefined
  /** The media type in lower case, with no parameters. */
  type: string
  /** The Content-Type as it was sent. */
  declaredType: string
}

const mediaType = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+/

/** Returns undefined for a part that is not form data. */
export function readPartHeaders(headers: PartHeaders): FormPart | undefined {
  const disposition = headers['content-disposition']?.[0] ?? ''
  checkEncoding(disposition)

  // Old browsers send a Windows path with its backslashes unescaped, so only `\\` and `\"` count as escapes.
  const escaped = disposition.replace(/\\[\\"]?/g, (found) => (found === '\\' ? '\\\\' : found))
  const { type: kind, parameters } = parse(escaped, { extended: false })
  if (kind !== 'form-data') return undefined
  if (escaped.replace(/\\.|[^"]/g, '').length % 2 === 1) throw createMalformedBodyError('Malformed part header')

  const declaredType = headers['content-type']?.[0]?.trimStart() ?? ''
  const type = mediaType.exec(declaredType)?.[0].toLowerCase() ?? 'text/plain'
  const path = decodeExtended(parameters['filename*']) || decodePlain(parameters.filename)
  const isFile = path !== '' || type === 'application/octet-stream'

  return {
    name: unescapeName(decodePlain(parameters.name)),
    filename: isFile ? unescapeName(removeFolders(path)) : undefined,
    type,
    declaredType,
  }
}

/**
 * Throws unless the header is UTF-8. If `filename*` is present, the plain `filename` is not used, and is not checked.
 */
function checkEncoding(disposition: string): void {
  const read = /filename\*=/i.test(disposition) ? disposition.replace(/filename="[^"]*"/i, '') : disposition
  const bytes = Buffer.from(read, 'latin1')
  if (isUtf8(bytes)) return

  throw fail('PARSE_ERROR', {
    message: `The name or file name of a part is not UTF-8: ${bytes.toString().slice(0, 200)}`,
  })
}

function decodePlain(value = ''): string {
  return Buffer.from(value, 'latin1').toString()
}

/** Reads `charset'language'percent-encoded` (RFC 8187), in any charset that a text part may have. */
function decodeExtended(value: string | undefined): string {
  if (!value) return ''

  const [, charset, encoded] = /^([^']*)'[^']*'(.*)$/.exec(value) ?? []
  if (encoded === undefined) throw createMalformedBodyError('Malformed part header')

  const bytes = encoded.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)))
  return decodeText(Buffer.from(bytes, 'latin1'), parseCharset(`;charset=${charset}`), 'The file name of a part')
}

function removeFolders(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)
  return name === '.' || name === '..' ? '' : name
}

/** In field names and file names, the HTML standard escapes only the double quote, LF and CR. */
function unescapeName(name: string): string {
  return name.replace(/%(22|0A|0D)/gi, decodeURIComponent)
}
