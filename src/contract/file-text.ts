/** The encoding that a byte-order mark names. PowerShell's `>` writes UTF-16 with one. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const first = bytes[0]
  const second = bytes[1]

  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return 'utf-8'
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined
}

/** The text of a user's file, without its byte-order mark. It throws rather than guess at a code page. */
export function decodeFile(bytes: Uint8Array, name: string): string {
  const encoding = markedEncoding(bytes) ?? 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1).join().split('\n').length
    throw new Error(`Line ${line} of ${name} is not ${encoding.toUpperCase()}.\n  Fix: Save the file as UTF-8.`)
  }
}
