import type { SwapContext, SwapDetail } from './htmx.ts'

/** For each swap, the focused element followed by the elements that could take the focus instead, nearest first. */
const focusCandidates = new WeakMap<SwapContext, Element[]>()

/**
 * These hooks keep a swap from moving the focus by accident, or losing it. When the focus is lost, a screen reader
 * starts again at the top of the page.
 */
export const focusHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    if (ctx.target === document.body && !ctx.isQuiet) return
    focusCandidates.set(ctx, listNearbyElements(document.activeElement))

    // htmx applies `autofocus` after every swap, even if the element was already in the page.
    for (const element of tasks.flatMap(({ fragment }) => [...fragment.querySelectorAll('[autofocus]')]))
      if (ctx.isQuiet || document.getElementById(element.id)) element.removeAttribute('autofocus')
  },

  htmx_after_swap(_: Element, { ctx }: SwapDetail) {
    if (document.activeElement === document.body)
      focus(focusCandidates.get(ctx)?.find((each) => each.checkVisibility()))
  },

  // The focused element keeps its `tabindex` during a morph. An element that `focus` made focusable needs it.
  htmx_before_morph_attr: (element: Element, { attrName, newValue }: { attrName: string; newValue: string | null }) =>
    !(attrName === 'tabindex' && newValue === null && element === document.activeElement),
}

/** Moves the focus to the start of a swapped page, because a screen reader does not announce a swap as a new page. */
export function focusPage(): void {
  const anchor = findAnchor(location.hash.slice(1))
  if (!anchor && document.activeElement?.matches('[autofocus]')) return

  focus(anchor ?? document.querySelector('h1') ?? document.querySelector('main') ?? document.body)
}

/** Finds the element for a URL fragment as a browser does: first by the raw text, and then by the decoded text. */
function findAnchor(fragment: string): HTMLElement | null {
  try {
    return document.getElementById(fragment) ?? document.getElementById(decodeURIComponent(fragment))
  } catch {
    return null
  }
}

function listNearbyElements(element: Element | null): Element[] {
  if (!element || element === document.body) return []

  const near = [element, element.nextElementSibling, element.previousElementSibling].filter((each) => each !== null)
  return [...near, ...listNearbyElements(element.parentElement)]
}

function focus(element: Element | undefined): void {
  if (!(element instanceof HTMLElement)) return
  if (element.tabIndex >= 0) return void element.focus({ preventScroll: true })

  if (!element.hasAttribute('tabindex')) {
    element.tabIndex = -1
    element.addEventListener('focusout', () => document.hasFocus() && element.removeAttribute('tabindex'), {
      once: true,
    })
  }
  element.focus({ preventScroll: true, focusVisible: false })
}
