import type { Busboy } from 'busboy'

/** By name in lower case, with one character for each byte. */
export type PartHeaders = Record<string, string[] | undefined>

interface HeaderParser {
  cb(headers: PartHeaders): void
}

/**
 * Lets `look` see and change each part's headers before busboy acts on them. Busboy has no such event, so this reaches
 * for the header parser that it keeps in `_hparser` as a part begins. That is private, so busboy is pinned to one
 * version.
 */
export function onPartHeaders(parser: Busboy, look: (headers: PartHeaders) => void): void {
  let current: HeaderParser | null = null
  let watched: HeaderParser | undefined

  Object.defineProperty(parser, '_hparser', {
    get: () => current,
    set(next: HeaderParser | null) {
      current = next
      if (!next || next === watched) return

      const act = next.cb
      watched = next
      next.cb = (headers) => {
        look(headers)
        act(headers)
      }
    },
  })
}
