import type { SwapDetail, SwapTask } from './htmx.ts'
import { isShowingStream } from './live.ts'

/** The elements that the visitor is typing in, and that the markup now being morphed in would take away. */
let sheltered: (Element | undefined)[] = []

/** Keeps what belongs to the visitor, and not to the server, through a swap. */
export const morphHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: SwapDetail) {
    const morphs = tasks.filter(({ swapSpec }) => swapSpec.style.endsWith('Morph'))
    sheltered = ctx.isQuiet ? morphs.flatMap(sheltersFor) : []

    for (const task of morphs) keepScripts(task)
    if (tasks[0]) ctx.adjust?.(tasks[0].fragment)
  },

  htmx_before_morph_node(old: HTMLElement, { newNode }: { newNode: HTMLElement }) {
    if (old.ariaBusy && old.matches('.htmx-request')) {
      newNode.ariaBusy = old.ariaBusy
      newNode.classList.add('htmx-request')
    }
    return !sheltered.includes(old) && !(isShowingStream(old) && old.dataset.live === newNode.dataset.live)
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
function keepScripts({ fragment, target }: SwapTask): void {
  const present = [...(target?.querySelectorAll('script') ?? [])]

  for (const script of fragment.querySelectorAll('script')) {
    const old = present.find(
      (each) => each.text === script.text && each.getAttribute('src') === script.getAttribute('src'),
    )
    if (old) script.replaceWith(old.cloneNode(true))
  }
}

/** A row that is being edited in place is a form here, and plain text to the server. */
function sheltersFor({ fragment, target }: SwapTask): (Element | undefined)[] {
  const typed = 'textarea, input:not([type=checkbox], [type=radio], [type=file], [type=hidden])'
  const fields = [...(target?.querySelectorAll<HTMLInputElement>(typed) ?? [])]

  return fields
    .filter((field) => field === document.activeElement || field.value !== field.defaultValue)
    .map((field) => shelterFor(field, fragment, target as Element))
}

/** The nearest element around a field that the new markup has too, if the field is missing from it there. */
function shelterFor(field: Element, fragment: DocumentFragment, target: Element): Element | undefined {
  const selector = field.id ? `#${CSS.escape(field.id)}` : field.localName

  for (let element = field; element !== target; element = element.parentElement as Element) {
    const counterpart = fragment.getElementById(element.getAttribute('id') ?? '')
    if (counterpart) return element === field || counterpart.querySelector(selector) ? undefined : element
  }
  return undefined
}
