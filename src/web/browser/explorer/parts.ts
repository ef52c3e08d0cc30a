/** Returns the element of the explorer's "try it" panel that the server rendered with this `data-part`. */
export function getPart<Kind extends HTMLElement = HTMLElement>(name: string): Kind {
  return document.querySelector(`[data-part="${name}"]`) as Kind
}

/** Reads a value that lasts until the tab is closed. Returns an empty string if the browser blocks session storage. */
export function readSessionValue(name: string): string {
  try {
    return sessionStorage.getItem(`kingpost-explorer-${name}`) ?? ''
  } catch {
    return ''
  }
}

export function saveSessionValue(name: string, value: string): void {
  try {
    sessionStorage.setItem(`kingpost-explorer-${name}`, value)
  } catch {
    // The browser blocks session storage, so the value is lost when the page changes.
  }
}
