import { page } from './needs.ts'
import { type HeldScript, isRunnable } from './page-scripts.ts'
import type { Rendered } from './replies.ts'

export interface NextHead {
  /** Those that have not run in this tab. */
  scripts: HeldScript[]
  /** Removes what only the old page had. */
  finish(): void
}

/** What the server put in the head. What scripts have added since is theirs to remove. */
const present = entriesOf(document.head)

/** Adds what the head of another page has, and waits for its sheets. */
export async function prepareHead({ html, manifest }: Rendered): Promise<NextHead> {
  const next = new DOMParser().parseFromString(html.slice(0, html.indexOf('</head>')), 'text/html')
  const wanted = entriesOf(next.head)
  const added = [...wanted].filter(([key]) => !present.has(key)).map(([key, parsed]) => [key, copyOf(parsed)] as const)

  const scripts = added.flatMap(([key, element]) =>
    isRunnable(element) ? { script: element, insert: () => void add(key, element) } : [],
  )
  await Promise.all(added.map(([key, element]) => isRunnable(element) || add(key, element)))

  function finish(): void {
    for (const [key, element] of present) {
      if (wanted.has(key) || isRunnable(element)) continue
      element.remove()
      present.delete(key)
    }
    adoptAttributes(next.documentElement)
    document.title = next.title
    page.texts = manifest.texts
  }
  return { scripts, finish }
}

/** A nonce differs from page to page, and says nothing of what an element is. */
function entriesOf(head: HTMLHeadElement): Map<string, Element> {
  const elements = head.querySelectorAll(':scope > :not(meta[name=kingpost], #kingpost-sheet, [data-kingpost], title)')
  return new Map([...elements].map((element) => [element.outerHTML.replace(/ nonce="[^"]*"/, ''), element]))
}

/** A script that was parsed with its document never runs. */
function copyOf(parsed: Element): Element {
  const element = document.createElement(parsed.localName)
  for (const { name, value } of parsed.attributes) element.setAttribute(name, value)
  element.textContent = parsed.localName === 'noscript' ? parsed.innerHTML : parsed.textContent
  return element
}

function add(key: string, element: Element): Promise<unknown> | undefined {
  present.set(key, document.head.appendChild(element))
  if (!element.matches('link[rel=stylesheet][href]:not([disabled])')) return undefined
  return new Promise((resolve) => Object.assign(element, { onload: resolve, onerror: resolve }))
}

/** The style is left alone, because a strict policy refuses the attribute. */
function adoptAttributes(next: Element): void {
  const root = document.documentElement
  for (const name of root.getAttributeNames())
    if (!next.hasAttribute(name) && name !== 'style') root.removeAttribute(name)
  for (const { name, value } of next.attributes) root.setAttribute(name, value)
}
