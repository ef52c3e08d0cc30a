import { createCsrfHeader } from './cookies.ts'
import { readManifest } from './manifest.ts'
import { type PageManifest, zoneHeader } from './protocol.ts'

/** The markup and manifest of a response that Kingpost rendered. */
export interface ParsedMarkup {
  html: string
  manifest: PageManifest
  /** True for a full document, and false for a fragment. */
  isFullPage: boolean
}

/** Returns the headers that are sent with every request for markup. */
export function createRequestHeaders(): Record<string, string> {
  return { ...createCsrfHeader(), 'HX-Request': 'true', [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone }
}

export function isFile({ headers }: Response): boolean {
  return headers.has('content-disposition')
}

export function isHtml({ headers }: Response): boolean {
  return /^text\/html/.test(headers.get('content-type') ?? '')
}

/** Returns undefined for HTML that Kingpost did not render, such as a proxy's error page. */
export function parseMarkup(text: string): ParsedMarkup | undefined {
  const isFullPage = text.startsWith('<!')
  const tag = /<meta name="kingpost"[^>]*>/.exec(text)
  if (!tag || (!isFullPage && tag.index > 0)) return undefined

  const manifest = readManifest(new DOMParser().parseFromString(tag[0], 'text/html')) as PageManifest
  return { html: isFullPage ? text : text.slice(tag[0].length), manifest, isFullPage }
}
