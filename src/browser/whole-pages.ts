import { page } from './needs.ts'
import type { Manifest } from './protocol.ts'

const isOwn = (element: Element): boolean =>
  element.matches('meta[name=kingpost], #kingpost-sheet, [data-kingpost], title')

/** A nonce differs from page to page, and says nothing of what an element is. */
const keyOf = (element: Element): string => element.outerHTML.replace(/ nonce="[^"]*"/, '')

/** What the server put in the head. What scripts have added since is theirs to remove. */
let present = new Map([...document.head.children].filter((each) => !isOwn(each)).map((each) => [keyOf(each), each]))
const scriptsRun = new Set(present.keys())

/** Makes this document's head that of a page which is about to be swapped in. A script in the head runs once in a tab. */
export async function adoptHead(html: string, { texts }: Manifest): Promise<void> {
  const { head, documentElement } = new DOMParser().parseFromString(html.slice(0, html.indexOf('</head>')), 'text/html')
  const next = new Map<string, Element>()

  for (const element of [...head.children].filter((each) => !isOwn(each))) {
    const key = keyOf(element)
    const isScript = element.matches('script:not([type*=json])')
    if (isScript && scriptsRun.has(key)) continue

    scriptsRun.add(key)
    next.set(key, present.get(key) ?? (await add(element)))
  }
  for (const [key, element] of present) if (!next.has(key)) element.remove()
  present = next

  const root = document.documentElement
  for (const name of root.getAttributeNames())
    if (!documentElement.hasAttribute(name) && name !== 'style') root.removeAttribute(name)
  for (const { name, value } of documentElement.attributes) root.setAttribute(name, value)
  document.title = head.querySelector('title')?.text ?? ''
  if (texts) page.texts = texts
}

/** A parsed script never runs, so each element is made anew. The page's markup may count on it, and so waits. */
function add(parsed: Element): Promise<Element> {
  const element = document.createElement(parsed.localName)
  for (const { name, value } of parsed.attributes) element.setAttribute(name, value)
  element.append(...parsed.childNodes)

  return new Promise((resolve) => {
    if (element.matches('script[src]:not([async], [nomodule]), link[rel=stylesheet]'))
      element.onload = element.onerror = () => resolve(element)
    else resolve(element)
    document.head.append(element)
  })
}
