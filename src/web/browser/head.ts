import { pageManifest } from './page-assets.ts'
import { isRunnable, type PendingScript } from './page-scripts.ts'
import type { ParsedMarkup } from './responses.ts'

export interface PreparedHead {
  /** The new page's head scripts that have not yet run in this tab. */
  scripts: PendingScript[]
  /** Removes the elements that only the old page had, and applies the new title and `<html>` attributes. */
  finish(): void
}

/** The head elements that came from the server. An element that a script added is left for that script to remove. */
const serverElements = indexHeadElements(document.head)

/** Adds the head elements of the next page, and waits for its stylesheets to load. */
export async function prepareHead({ html, manifest }: ParsedMarkup): Promise<PreparedHead> {
  const next = new DOMParser().parseFromString(html.slice(0, html.indexOf('</head>')), 'text/html')
  const wanted = indexHeadElements(next.head)
  const added = [...wanted]
    .filter(([key]) => !serverElements.has(key))
    .map(([key, parsed]) => [key, copyElement(parsed)] as const)

  const scripts = added.flatMap(([key, element]) =>
    isRunnable(element) ? { script: element, insert: () => void add(key, element) } : [],
  )
  await Promise.all(added.map(([key, element]) => isRunnable(element) || add(key, element)))

  function finish(): void {
    for (const [key, element] of serverElements) {
      if (wanted.has(key) || isRunnable(element)) continue
      element.remove()
      serverElements.delete(key)
    }
    copyRootAttributes(next.documentElement)
    document.title = next.title
    pageManifest.texts = manifest.texts
  }
  return { scripts, finish }
}

/** Indexes head elements by their HTML. The key omits the nonce, because the nonce differs from page to page. */
function indexHeadElements(head: HTMLHeadElement): Map<string, Element> {
  const elements = head.querySelectorAll(':scope > :not(meta[name=kingpost], #kingpost-sheet, [data-kingpost], title)')
  return new Map([...elements].map((element) => [element.outerHTML.replace(/ nonce="[^"]*"/, ''), element]))
}

/** Creates a new element, because a script that `DOMParser` parsed never runs. */
function copyElement(parsed: Element): Element {
  const element = document.createElement(parsed.localName)
  for (const { name, value } of parsed.attributes) element.setAttribute(name, value)
  element.textContent = parsed.localName === 'noscript' ? parsed.innerHTML : parsed.textContent
  return element
}

function add(key: string, element: Element): Promise<unknown> | undefined {
  serverElements.set(key, document.head.appendChild(element))
  if (!element.matches('link[rel=stylesheet][href]:not([disabled])')) return undefined
  return new Promise((resolve) => Object.assign(element, { onload: resolve, onerror: resolve }))
}

/** The old `style` attribute is not removed, because a strict Content Security Policy blocks setting that attribute. */
function copyRootAttributes(next: Element): void {
  const root = document.documentElement
  for (const name of root.getAttributeNames())
    if (!next.hasAttribute(name) && name !== 'style') root.removeAttribute(name)
  for (const { name, value } of next.attributes) root.setAttribute(name, value)
}
