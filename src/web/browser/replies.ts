import { createCsrfHeader } from './cookies.ts'
import { readManifest } from './page.ts'
import { type Manifest, zoneHeader } from './protocol.ts'

/** A reply that Kingpost rendered. */
export interface ParsedMarkup {
  html: string
  manifest: Manifest
  /** It is a document, and not a part of one. */
  isFullPage: boolean
}

/** They go with every request for markup. */
export function createRequestHeaders(): Record<string, string> {
  return { ...createCsrfHeader(), 'HX-Request': 'true', [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone }
}

export function isFile({ headers }: Response): boolean {
  return headers.has('content-disposition')
}

export function isHtml({ headers }: Response): boolean {
  return /^text\/html/.test(headers.get('content-type') ?? '')
}

/** Nothing, for HTML from anyone else, such as a proxy's error page. */
export function parseMarkup(text: string): ParsedMarkup | undefined {
  const isFullPage = text.startsWith('<!')
  const tag = /<meta name="kingpost"[^>]*>/.exec(text)
  if (!tag || (!isFullPage && tag.index > 0)) return undefined

  const manifest = readManifest(new DOMParser().parseFromString(tag[0], 'text/html')) as Manifest
  return { html: isFullPage ? text : text.slice(tag[0].length), manifest, isFullPage }
}
