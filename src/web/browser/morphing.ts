import type { SwapDetail, SwapTask } from './htmx.ts'
import { isShowingStream } from './live.ts'

/** The elements that the visitor is typing in, and that the markup now being morphed in would take away. */
let protectedElements: (Element | undefined)[] = []

/** Keeps what belongs to the visitor, and not to the server, through a swap. */
export const morphHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    const morphs = tasks.filter(({ swapSpec }) => swapSpec.style.endsWith('Morph'))
    protectedElements = ctx.isQuiet ? morphs.flatMap(listProtectedElements) : []

    for (const task of morphs) reuseScripts(task)
    if (tasks[0]) ctx.editFragment?.(tasks[0].fragment)
  },

  htmx_before_morph_node(old: HTMLElement, { newNode }: { newNode: HTMLElement }) {
    if (old.ariaBusy && old.matches('.htmx-request')) {
      newNode.ariaBusy = old.ariaBusy
      newNode.classList.add('htmx-request')
    }
    return !protectedElements.includes(old) && !(isShowingStream(old) && old.dataset.live === newNode.dataset.live)
  },

  htmx_before_morph_attr(element: HTMLElement, { attrName, newValue }: { attrName: string; newValue: string | null }) {
    // A modal dialog that loses this attribute is hidden, and goes on blocking the page.
    if (attrName === 'open' && element.matches('dialog, details')) return false
    // Once the visitor has touched a control, its attribute no longer decides what it shows.
    if (attrName === 'checked' || attrName === 'selected') Object.assign(element, { [attrName]: newValue !== null })
    if (attrName !== 'style' || newValue === null) return true

    // A strict policy allows this, and not the attribute.
    element.style.cssText = newValue
    return false
  },
}

/** A browser hides the nonce, so no script would ever equal its old self, and each would run again. A clone does not. */
function reuseScripts({ fragment, target }: SwapTask): void {
  const existing = [...(target?.querySelectorAll('script') ?? [])]

  for (const script of fragment.querySelectorAll('script')) {
    const old = existing.find(
      (each) => each.text === script.text && each.getAttribute('src') === script.getAttribute('src'),
    )
    if (old) script.replaceWith(old.cloneNode(true))
  }
}

/** A row that is being edited in place is a form here, and plain text to the server. */
function listProtectedElements({ fragment, target }: SwapTask): (Element | undefined)[] {
  const textFieldSelector = 'textarea, input:not([type=checkbox], [type=radio], [type=file], [type=hidden])'
  const fields = [...(target?.querySelectorAll<HTMLInputElement>(textFieldSelector) ?? [])]

  return fields
    .filter((field) => field === document.activeElement || field.value !== field.defaultValue)
    .map((field) => findProtectedAncestor(field, fragment, target as Element))
}

/** The nearest element around a field that the new markup has too, if the field is missing from it there. */
function findProtectedAncestor(field: Element, fragment: DocumentFragment, target: Element): Element | undefined {
  const selector = field.id ? `#${CSS.escape(field.id)}` : field.localName

  for (let element = field; element !== target; element = element.parentElement as Element) {
    const counterpart = fragment.getElementById(element.getAttribute('id') ?? '')
    if (counterpart) return element === field || counterpart.querySelector(selector) ? undefined : element
  }
  return undefined
}
