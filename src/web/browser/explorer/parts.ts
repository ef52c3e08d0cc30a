/** Returns the element of the explorer's "try it" panel that the server rendered with this `data-part`. */
export function getPart<Kind extends HTMLElement = HTMLElement>(name: string): Kind {
  return document.querySelector(`[data-part="${name}"]`) as Kind
}

/** Reads a value from session storage, after storing `value` if it is given. A browser may block that storage. */
export function accessSessionValue(name: string, value?: string): string {
  try {
    if (value !== undefined) sessionStorage.setItem(`kingpost-explorer-${name}`, value)
    return sessionStorage.getItem(`kingpost-explorer-${name}`) ?? ''
  } catch {
    return value ?? ''
  }
}
