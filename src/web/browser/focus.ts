import type { SwapContext, SwapDetail } from './htmx.ts'

/** For each swap: the focused element and then, from near to far, what could stand in for it. */
const focusCandidates = new WeakMap<SwapContext, Element[]>()

/** A swap takes the focus only where it means to, and never drops it: a screen reader would start again at the top. */
export const focusHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    if (ctx.target === document.body && !ctx.isQuiet) return
    focusCandidates.set(ctx, listNearbyElements(document.activeElement))

    // htmx follows the attribute after every swap, even where the element is not new.
    for (const element of tasks.flatMap(({ fragment }) => [...fragment.querySelectorAll('[autofocus]')]))
      if (ctx.isQuiet || document.getElementById(element.id)) element.removeAttribute('autofocus')
  },

  htmx_after_swap(_: Element, { ctx }: SwapDetail) {
    if (document.activeElement === document.body)
      focus(focusCandidates.get(ctx)?.find((each) => each.checkVisibility()))
  },

  // Without it, what `focus` has chosen could not hold the focus.
  htmx_before_morph_attr: (element: Element, { attrName, newValue }: { attrName: string; newValue: string | null }) =>
    !(attrName === 'tabindex' && newValue === null && element === document.activeElement),
}

/** A screen reader is told of no new page, and so needs the focus to move to where that page begins. */
export function focusPage(): void {
  const anchor = findAnchor(location.hash.slice(1))
  if (!anchor && document.activeElement?.matches('[autofocus]')) return

  focus(anchor ?? document.querySelector('h1') ?? document.querySelector('main') ?? document.body)
}

/** As a browser finds it: by the fragment as it stands, or else decoded. */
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
