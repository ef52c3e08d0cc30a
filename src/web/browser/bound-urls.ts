import { blockedUrl, isSafeUrl, urlNames } from './urls.ts'

/**
 * Holds what `x-bind` sets to the rule for URLs that the server applies. Alpine has no hook for that, and rewriting the
 * expression would miss a bound object, so the element itself does the checking.
 */
export function checkBoundUrls(element: Element): void {
  const bindsUrl = (name: string): boolean => name === 'x-bind' || urlNames.test(/:(.*)/.exec(name)?.[1] ?? '')
  if (!element.getAttributeNames().some(bindsUrl)) return

  element.setAttribute = (name, value) => {
    const isAllowed = !urlNames.test(name.toLowerCase()) || isAllowedUrl(element, String(value))
    Element.prototype.setAttribute.call(element, name, isAllowed ? value : blockedUrl)
  }
}

/** A page's own script makes `blob:` URLs for previews, and `data:` ones for downloads. */
function isAllowedUrl(element: Element, url: string): boolean {
  if (url.startsWith('blob:') || (url.startsWith('data:') && element.matches('a[download]'))) return true
  return isSafeUrl(url, element.matches('img, link'))
}
