import type { SwapTask } from './htmx.ts'
import { type Problem, sentenceOf } from './protocol.ts'

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

/** A morph brings a form back with no errors, so they are kept here and shown again. */
const problems = new Map<HTMLFormElement, Problem>()

export const formHooks: object = {
  htmx_before_swap(_: Element, { tasks }: { tasks: SwapTask[] }) {
    for (const { fragment } of tasks) showLocalTimes(fragment)
  },

  htmx_after_swap() {
    for (const [form, problem] of problems) {
      if (form.isConnected) paint(form, problem)
      else problems.delete(form)
    }
    showCases()
  },
}

export function watchForms(): void {
  showLocalTimes(document)
  showCases()
  document.addEventListener('change', showCases)
}

/** Shows a failure in a `Form`, and tells whether that was the place for it. */
export function showProblem(form: Element, problem: Problem): boolean {
  if (!(form instanceof HTMLFormElement) || !problem.fields || !form.querySelector('[data-summary]')) return false

  problems.set(form, problem)
  paint(form, problem)
  const invalid = form.querySelectorAll<HTMLElement>('[aria-invalid]')
  const isAlone = problem.fields.length === 1 && invalid[0]?.matches('input, select, textarea')
  ;(isAlone ? invalid[0] : form.querySelector<HTMLElement>('[data-summary]'))?.focus()
  return true
}

export function clearProblem(form: HTMLFormElement): void {
  if (problems.delete(form)) paint(form, { fields: [] })
}

/** Gives what empties the form once the swap is done. Morphing alone would leave what was typed. */
export function formSucceeded(form: HTMLFormElement, sent: unknown): () => void {
  clearProblem(form)

  return () => {
    for (const control of form.querySelectorAll<Control>('input, select, textarea')) {
      const isText = !control.matches('select, [type=checkbox], [type=radio], [type=file]')
      const isNewText = isText && !(sent as FormData).getAll(control.name).includes(control.value)
      // A field that was filled from an object goes on showing what has been saved.
      if (!isNewText && !control.closest('[data-filled]')) reset(control)
    }
    showCases()
  }
}

function reset(control: Control): void {
  if (control instanceof HTMLSelectElement) {
    for (const option of control.options) option.selected = option.defaultSelected
  } else if (control instanceof HTMLInputElement && /checkbox|radio/.test(control.type))
    control.checked = control.defaultChecked
  else control.value = control.defaultValue
}

function paint(form: HTMLFormElement, { fields = [], detail }: Problem): void {
  const summary = form.querySelector('[data-summary]') as HTMLElement
  const slots = [...form.querySelectorAll<HTMLElement>('[data-error]')]
  const controlsOf = (slot: Element): Element[] => [
    ...form.querySelectorAll(`[aria-describedby~="${CSS.escape(slot.id)}"]`),
  ]
  const items: Node[] = []

  for (const slot of slots) {
    Object.assign(slot, { textContent: '', hidden: true })
    for (const control of controlsOf(slot)) control.ariaInvalid = null
  }

  for (const { name, message } of fields) {
    // The nearest field that holds it: a fault in one of several ticked boxes belongs to their group.
    const slot = slots
      .filter(({ dataset }) => `${name}.`.startsWith(`${dataset.error}.`))
      .sort((one, other) => other.id.length - one.id.length)[0]
    const label = slot?.dataset.label ?? name
    const [control] = slot ? controlsOf(slot) : []
    const item = document.createElement('li')
    const holder = control
      ? item.appendChild(Object.assign(document.createElement('a'), { href: `#${control.id}` }))
      : item

    holder.textContent = sentenceOf(label, message, true)
    items.push(item)
    if (!slot) continue
    Object.assign(slot, {
      textContent: `${slot.textContent} ${sentenceOf(label, message, false)}`.trim(),
      hidden: false,
    })
    for (const each of controlsOf(slot)) if (!each.matches('fieldset:not([role=radiogroup])')) each.ariaInvalid = 'true'
  }

  ;(summary.firstElementChild as Element).textContent = detail ?? ''
  summary.lastElementChild?.replaceChildren(...items)
  summary.hidden = detail === undefined
}

/** The server wrote these in the app's zone, since it does not know the visitor's. */
function showLocalTimes(root: ParentNode): void {
  for (const element of root.querySelectorAll<HTMLElement>('[data-instant]')) {
    const date = new Date(element.dataset.instant as string)
    const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString()

    if (element.matches('input')) element.setAttribute('value', local.replace(/(:00)?\.000Z$|Z$/, ''))
    else
      element.textContent = date.toLocaleString(document.documentElement.lang, {
        dateStyle: 'medium',
        timeStyle: 'short',
      })
  }
}

/** Of a union's fields, only those of the chosen member show, and are sent. */
function showCases(): void {
  for (const group of document.querySelectorAll<HTMLFieldSetElement>('fieldset[data-case]')) {
    const chosen = (group.form?.elements.namedItem(group.dataset.case as string) as HTMLSelectElement | null)?.value
    group.hidden = group.disabled = !JSON.parse(group.dataset.values as string).includes(chosen)
  }
}
