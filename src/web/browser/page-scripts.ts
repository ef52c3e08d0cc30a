import { pageManifest } from './page-assets.ts'

/** A script of a swapped page, which stays out of the document until it is due to run. */
export interface PendingScript {
  script: HTMLScriptElement
  insert(): void
}

/** The startup events, in the order of a full page load. They fired long before a swapped page's scripts run. */
const startupEvents = ['alpine:init', 'DOMContentLoaded', 'load']

/** Runs the scripts of a swapped page as a full page load would: in order, and followed by the startup events. */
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

/**
 * Pauses Alpine's initialization, because the page's scripts may define components that its markup uses. Returns a
 * function that resumes it.
 */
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

  // The script is not connected if another page has replaced this page in the meantime.
  if (!isInOrder || !script.src || !script.isConnected) return undefined
  return new Promise((resolve) => {
    for (const type of ['load', 'error']) script.addEventListener(type, resolve)
  })
}

/**
 * Creates a script whose `load` event signals that the inline modules before it have run, because an inline module
 * fires no event. The script has no other effect, since its module is already loaded.
 */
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

/**
 * Captures new listeners for the startup events, and returns a function that calls them. Dispatching the real events
 * again would also rerun the listeners of earlier pages.
 */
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
