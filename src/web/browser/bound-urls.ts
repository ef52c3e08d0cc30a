import { blockedUrl, isSafeUrl, urlAttributePattern } from './urls.ts'

/**
 * Applies the server's URL safety rule to the values that `x-bind` sets. Alpine has no hook for this, and rewriting the
 * expression would miss a bound object, so the element's `setAttribute` is wrapped.
 */
export function checkBoundUrls(element: Element): void {
  const bindsUrl = (name: string): boolean =>
    name === 'x-bind' || urlAttributePattern.test(/:(.*)/.exec(name)?.[1] ?? '')
  if (!element.getAttributeNames().some(bindsUrl)) return

  element.setAttribute = (name, value) => {
    const isAllowed = !urlAttributePattern.test(name.toLowerCase()) || isAllowedUrl(element, String(value))
    Element.prototype.setAttribute.call(element, name, isAllowed ? value : blockedUrl)
  }
}

/** Also allows the URLs that a page's own script creates: `blob:` for previews, and `data:` for downloads. */
function isAllowedUrl(element: Element, url: string): boolean {
  if (url.startsWith('blob:') || (url.startsWith('data:') && element.matches('a[download]'))) return true
  return isSafeUrl(url, element.matches('img, link'))
}
