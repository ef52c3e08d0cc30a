import { csrfHeader } from './cookies.ts'
import { readManifest } from './page.ts'
import { type Manifest, zoneHeader } from './protocol.ts'

/** A reply that Kingpost rendered. */
export interface Rendered {
  html: string
  manifest: Manifest
  /** It is a document, and not a part of one. */
  isWhole: boolean
}

/** They go with every request for markup. */
export function ownHeaders(): Record<string, string> {
  return { ...csrfHeader(), 'HX-Request': 'true', [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone }
}

export function isFile({ headers }: Response): boolean {
  return headers.has('content-disposition')
}

export function isHtml({ headers }: Response): boolean {
  return /^text\/html/.test(headers.get('content-type') ?? '')
}

/** Nothing, for HTML from anyone else, such as a proxy's error page. */
export function readRendered(text: string): Rendered | undefined {
  const isWhole = text.startsWith('<!')
  const tag = /<meta name="kingpost"[^>]*>/.exec(text)
  if (!tag || (!isWhole && tag.index > 0)) return undefined

  const manifest = readManifest(new DOMParser().parseFromString(tag[0], 'text/html')) as Manifest
  return { html: isWhole ? text : text.slice(tag[0].length), manifest, isWhole }
}
