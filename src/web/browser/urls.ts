const allowedSchemes = new Set(['http', 'https', 'mailto', 'tel', 'sms'])
const rasterDataUrl = /^data:image\/(png|gif|jpeg|webp|avif)[;,]/i

/** The attributes that hold a URL. */
export const urlNames: RegExp =
  /^(href|src|action|formaction|poster|cite|background|manifest|xlink:href|(data-)?hx-(get|post|put|patch|delete|query|action)(:.*)?)$/

/** Takes the place of a URL that is not allowed. One bad link in a user's data must not fail the whole page. */
export const blockedUrl = 'about:invalid#blocked'

/** Whether a URL is relative or has a listed scheme. `isImage` says that it is only ever shown, and can run nothing. */
export function isSafeUrl(url: string, isImage = false): boolean {
  if (url[0] === '/' || url[0] === '#' || url.startsWith('https://')) return true

  // https://url.spec.whatwg.org/#concept-basic-url-parser: these characters are dropped before the scheme is read.
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
  const cleaned = url.replace(/^[\x00-\x20]+|[\t\n\r]/g, '')
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(cleaned)?.[1]?.toLowerCase()

  if (scheme === undefined || allowedSchemes.has(scheme) || rasterDataUrl.test(cleaned)) return true
  return isImage && /^data:image\//i.test(cleaned)
}
