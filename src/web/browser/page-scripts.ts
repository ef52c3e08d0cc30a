import { pageManifest } from './needs.ts'

/** A script of a swapped page, kept out of the document until its turn. */
export interface PendingScript {
  script: HTMLScriptElement
  insert(): void
}

/** In the order of a full load. They have long passed when a swapped page's scripts come to listen. */
const startupEvents = ['alpine:init', 'DOMContentLoaded', 'load']

/** Runs the scripts of a swapped page as a full load would: in order, and followed by the events of a start. */
export async function runScripts(scripts: PendingScript[]): Promise<void> {
  if (scripts.length === 0) return

  const isDeferred = ({ script }: PendingScript): boolean => script.matches('[type=module], [src][defer]')
  const fireStartupEvents = captureStartupListeners()

  for (const pending of [...scripts.filter((each) => !isDeferred(each)), ...scripts.filter(isDeferred)])
    await run(pending)
  if (scripts.some(({ script }) => script.matches('[type=module]:not([src])'))) await run(createMarkerScript())
  fireStartupEvents()
}

export function extractScripts(fragment: DocumentFragment): PendingScript[] {
  return [...fragment.querySelectorAll('script')].filter(isRunnable).map((script) => {
    const placeholder = new Comment()
    script.replaceWith(placeholder)
    return { script, insert: () => placeholder.replaceWith(script) }
  })
}

/** The page's scripts may define what its markup uses. This gives what lets Alpine go on. */
export function pauseAlpine(): () => void {
  const { Alpine } = window as { Alpine?: { deferInit?(element: Element, until: Promise<void>): void } }
  let resume = (): void => {}

  Alpine?.deferInit?.(document.body, new Promise((resolve) => (resume = resolve)))
  return resume
}

export function isRunnable(element: Element): element is HTMLScriptElement {
  return element.matches('script:not([nomodule]):is(:not([type]), [type=module], [type$=javascript])')
}

function run({ script, insert }: PendingScript): Promise<unknown> | undefined {
  const isInOrder = !script.hasAttribute('async')
  script.async = !isInOrder
  insert()

  // Its place has gone if another page has come since.
  if (!isInOrder || !script.src || !script.isConnected) return undefined
  return new Promise((resolve) => {
    for (const type of ['load', 'error']) script.addEventListener(type, resolve)
  })
}

/** An inline module fires no event. This one does, after it, and does nothing else: it has run before. */
function createMarkerScript(): PendingScript {
  const { nonce } = document.querySelector('script[nonce]') as HTMLElement
  const script = Object.assign(document.createElement('script'), {
    type: 'module',
    src: pageManifest.scripts.actions,
    nonce,
  })
  script.onload = () => script.remove()
  return { script, insert: () => document.head.append(script) }
}

/** Firing the real events again would also start, for a second time, the scripts of the pages before. */
function captureStartupListeners(): () => void {
  const captured = new EventTarget()
  const targets: EventTarget[] = [document, window]

  for (const target of targets) {
    target.addEventListener = (type, ...rest) =>
      captured.addEventListener.call(startupEvents.includes(type) ? captured : target, type, ...rest)
  }
  return () => {
    for (const target of targets) Reflect.deleteProperty(target, 'addEventListener')
    for (const type of startupEvents) captured.dispatchEvent(new Event(type))
  }
}
