import type { SwapDetail, SwapTask } from './htmx.ts'
import { getLiveHost } from './live-host.ts'
import { pairedPrefix, retiredPrefix } from './record-matching.ts'

/** The elements that contain the visitor's unsaved input, and that the current morph would otherwise replace. */
let protectedElements: (Element | undefined)[] = []

/** These hooks preserve client-side state during a swap, such as typed text and open dialogs. */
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
    return (
      !protectedElements.includes(old) &&
      !(getLiveHost().isShowingStream?.(old) && old.dataset.live === newNode.dataset.live)
    )
  },

  htmx_before_morph_attr(element: HTMLElement, { attrName, newValue }: { attrName: string; newValue: string | null }) {
    // A modal dialog that loses `open` becomes invisible, but still blocks the page.
    if (attrName === 'open' && element.matches('dialog, details')) return false
    // After the visitor changes a control, its attribute no longer sets its state, so the property is set too.
    if (attrName === 'checked' || attrName === 'selected') Object.assign(element, { [attrName]: newValue !== null })
    if (attrName !== 'style' || newValue === null) return true

    // A strict Content Security Policy allows `style.cssText`, but blocks the `style` attribute.
    element.style.cssText = newValue
    return false
  },
}

/**
 * Replaces each unchanged script in the new markup with a clone of the old script, which does not run again. Browsers
 * hide the `nonce` attribute, so the morph would otherwise treat every script as changed and run it again.
 */
function reuseScripts({ fragment, target }: SwapTask): void {
  const existing = [...(target?.querySelectorAll('script') ?? [])]

  for (const script of fragment.querySelectorAll('script')) {
    const old = existing.find(
      (each) => each.text === script.text && each.getAttribute('src') === script.getAttribute('src'),
    )
    if (old) script.replaceWith(old.cloneNode(true))
  }
}

/**
 * Lists the elements that the morph must skip. For example, a row that is being edited inline is a form in the page,
 * but the server renders it as plain text.
 */
function listProtectedElements({ fragment, target }: SwapTask): (Element | undefined)[] {
  const textFieldSelector = 'textarea, input:not([type=checkbox], [type=radio], [type=file], [type=hidden])'
  const fields = [...(target?.querySelectorAll<HTMLInputElement>(textFieldSelector) ?? [])]

  // A row of a form's list whose record is gone must not keep the whole list from changing.
  return fields
    .filter(
      (field) =>
        !field.closest(`[data-row][id^=${retiredPrefix}]`) && !field.matches(`[data-record][id^=${retiredPrefix}]`),
    )
    .filter((field) => field === document.activeElement || field.value !== field.defaultValue)
    .map((field) => findProtectedAncestor(field, fragment, target as Element))
}

/**
 * Finds the field's nearest ancestor that is also in the new markup. Returns that ancestor only if its new version
 * lacks the field.
 */
function findProtectedAncestor(field: Element, fragment: DocumentFragment, target: Element): Element | undefined {
  const selector = createFieldSelector(field)

  for (let element = field; element !== target; element = element.parentElement as Element) {
    const counterpart = fragment.getElementById(element.getAttribute('id') ?? '')
    if (counterpart) return element === field || counterpart.querySelector(selector) ? undefined : element
  }
  return undefined
}

/** A generated id says nothing about the field, so the field is then found by its name. */
function createFieldSelector({ id, localName, attributes }: Element): string {
  if (!id || id.startsWith(pairedPrefix)) return localName
  if (!id.startsWith(retiredPrefix) && !id.startsWith('ui-')) return `#${CSS.escape(id)}`

  const name = attributes.getNamedItem('name')?.value
  return name ? `${localName}[name="${CSS.escape(name)}"]` : localName
}
