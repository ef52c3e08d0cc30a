const allowedSchemes = new Set(['http', 'https', 'mailto', 'tel', 'sms'])
const rasterDataUrl = /^data:image\/(png|gif|jpeg|webp|avif)[;,]/i

/** Matches the names of the attributes that contain a URL. */
export const urlAttributePattern: RegExp =
  /^(href|src|action|formaction|poster|cite|background|manifest|xlink:href|(data-)?hx-(get|post|put|patch|delete|query|action)(:.*)?)$/

/** Replaces a URL that is not allowed. No error is thrown, because one bad link in user data must not fail the page. */
export const blockedUrl = 'about:invalid#blocked'

/**
 * Whether a URL is relative or has an allowed scheme. Set `isImage` if the URL is only displayed and cannot run
 * scripts.
 */
export function isSafeUrl(url: string, isImage = false): boolean {
  if (url[0] === '/' || url[0] === '#' || url.startsWith('https://')) return true

  // https://url.spec.whatwg.org/#concept-basic-url-parser: these characters are dropped before the scheme is read.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
  const cleaned = url.replace(/^[\x00-\x20]+|[\t\n\r]/g, '')
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(cleaned)?.[1]?.toLowerCase()

  if (scheme === undefined || allowedSchemes.has(scheme) || rasterDataUrl.test(cleaned)) return true
  return isImage && /^data:image\//i.test(cleaned)
}
