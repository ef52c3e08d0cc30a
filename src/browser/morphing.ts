import type { HtmxContext, SwapTask } from './htmx.ts'
import { isShowingStream } from './live.ts'

/** The elements that the visitor is typing in, and that the markup now being morphed in would take away. */
let sheltered: (Element | undefined)[] = []

/** Keeps what belongs to the visitor, and not to the server, through a swap. */
export const morphHooks: object = {
  htmx_before_swap(_: Element, { ctx, tasks }: { ctx: HtmxContext; tasks: SwapTask[] }) {
    sheltered = ctx.isQuiet && tasks[0] ? sheltersFor(tasks[0]) : []

    for (const element of tasks.flatMap(({ fragment }) => [...fragment.querySelectorAll('[autofocus]')])) {
      if (ctx.isQuiet || (ctx.target !== document.body && document.getElementById(element.id)))
        element.removeAttribute('autofocus')
    }
    if (matchMedia('(prefers-reduced-motion: reduce)').matches)
      for (const task of tasks) Object.assign(task, { swapSpec: { ...Object(task).swapSpec, transition: false } })
  },

  htmx_before_morph_node(old: HTMLElement, { newNode }: { newNode: HTMLElement }) {
    return !sheltered.includes(old) && !(isShowingStream(old) && old.dataset.live === newNode.dataset.live)
  },

  htmx_before_morph_attr(
    element: HTMLElement,
    { attrName: name, newValue }: { attrName: string; newValue: string | null },
  ) {
    // A modal dialog that loses this attribute is hidden, and goes on blocking the page.
    if (name === 'open' && element.matches('dialog, details')) return false
    // Once the visitor has touched a control, its attribute no longer decides what it shows.
    if (name === 'checked' || name === 'selected') Object.assign(element, { [name]: newValue !== null })
    if (name !== 'style' || newValue === null) return true

    // A strict policy allows this, and not the attribute.
    element.style.cssText = newValue
    return false
  },
}

/** A row that is being edited in place is a form here, and plain text to the server. */
function sheltersFor({ fragment, target }: SwapTask): (Element | undefined)[] {
  const fields =
    target?.querySelectorAll<HTMLInputElement>('textarea, input:not([type=checkbox], [type=radio], [type=file])') ?? []
  const inUse = [...fields].filter((field) => field === document.activeElement || field.value !== field.defaultValue)

  return inUse.map((field) => {
    for (let element: Element | null = field; element && element !== target; element = element.parentElement) {
      const counterpart = element.id && fragment.getElementById(element.id)
      if (!counterpart) continue
      return element === field || counterpart.querySelector(field.id ? `#${CSS.escape(field.id)}` : field.localName)
        ? undefined
        : element
    }
    return undefined
  })
}
