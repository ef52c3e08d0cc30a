/**
 * Returns the encoding that a byte-order mark indicates, if there is one. PowerShell's `>` writes UTF-16 with a mark.
 */
export function detectBomEncoding(bytes: Uint8Array): string | undefined {
  const first = bytes[0]
  const second = bytes[1]

  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return 'utf-8'
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined
}

/** Decodes a user's file, and removes its byte-order mark. Throws for invalid bytes instead of guessing a code page. */
export function decodeFile(bytes: Uint8Array, name: string): string {
  const encoding = detectBomEncoding(bytes) ?? 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1).join().split('\n').length
    throw new Error(`Line ${line} of ${name} is not ${encoding.toUpperCase()}.\n  Fix: Save the file as UTF-8.`)
  }
}
