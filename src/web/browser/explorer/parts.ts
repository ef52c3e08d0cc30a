/** An element that `web/explorer/try-panel.ts` drew. */
export function getPart<Kind extends HTMLElement = HTMLElement>(name: string): Kind {
  return document.querySelector(`[data-part="${name}"]`) as Kind
}

/** Something that lasts from page to page until the tab is closed. A browser may refuse to keep it. */
export function accessSessionValue(name: string, value?: string): string {
  try {
    if (value !== undefined) sessionStorage.setItem(`kingpost-explorer-${name}`, value)
    return sessionStorage.getItem(`kingpost-explorer-${name}`) ?? ''
  } catch {
    return value ?? ''
  }
}
