import { updateNotedText } from './control-notes.ts'
import { formEvents } from './form-events.ts'
import { clearProblem, getProblem, rerenderProblems } from './form-problems.ts'
import type { SwapTask } from './htmx.ts'
import type { ActionProblem } from './protocol.ts'
import { dropBlankRows, hasEditedRows, markRowsSaved } from './rows.ts'

type ControlElement = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

const controlSelector = 'input:not([type=hidden], [type=submit]), select, textarea'

/**
 * Prefilled controls whose value has been saved. Such a control keeps its value until the server renders it again,
 * which sets `isRerendered`.
 */
const savedControls = new Map<ControlElement, { isRerendered: boolean }>()
/** Controls that were edited while their form's request was in flight. The response does not have their new values. */
const editedInFlight = new WeakSet<Element>()
/** The error that each form was showing when it was submitted. */
const earlierProblems = new WeakMap<Element, ActionProblem | undefined>()

export const formHooks: object = {
  htmx_before_request(source: Element) {
    earlierProblems.set(source, getProblem(source))
  },

  // A download brings neither markup nor a new error, so the earlier error is cleared here.
  htmx_finally_request(source: Element) {
    if (getProblem(source) === earlierProblems.get(source)) clearProblem(source)
  },

  htmx_before_swap(_: Element, { tasks }: { tasks: SwapTask[] }) {
    for (const { fragment } of tasks) showLocalTimes(fragment)
  },

  htmx_before_morph_node(old: Element) {
    for (const [control, state] of savedControls) state.isRerendered ||= old.contains(control)
    return !editedInFlight.delete(old) && !hasEditedRows(old)
  },

  htmx_after_swap() {
    for (const [control, { isRerendered }] of savedControls) {
      if (isRerendered) reset(control)
      if (isRerendered || !control.isConnected) savedControls.delete(control)
    }
    rerenderProblems()
    showUnionCases()
  },
}

export function watchForms(): void {
  showLocalTimes(document)
  showUnionCases()
  document.addEventListener('change', showUnionCases)
  document.addEventListener('input', ({ target }) => savedControls.delete(target as ControlElement))
}

/**
 * Records that a form was submitted successfully. Returns a function that resets the form after the swap, because a
 * morph alone would keep the typed values.
 */
export function prepareFormReset(form: HTMLFormElement, sent: unknown): () => void {
  const id = form.getAttribute('id') as string
  const unchanged = listUnchangedControls(form, sent as FormData)
  clearProblem(form)
  markRowsSaved(form)
  form.dispatchEvent(new Event(formEvents.saved, { bubbles: true }))

  for (const control of form.querySelectorAll<ControlElement>(controlSelector)) {
    if (!unchanged.includes(control)) editedInFlight.add(control)
    else if (isPrefilled(control)) savedControls.set(control, { isRerendered: false })
  }

  return () => {
    // A field named `id` shadows `form.id`. The morph then fails to match the form, and moves the fields to a new one.
    const current = form.isConnected ? form : document.getElementById(id)
    if (!(current instanceof HTMLFormElement)) return

    for (const control of listUnchangedControls(current, sent as FormData)) if (!isPrefilled(control)) reset(control)
    dropBlankRows(current)
    showUnionCases()
  }
}

function listUnchangedControls(form: HTMLFormElement, sent: FormData): ControlElement[] {
  const now = new FormData(form)
  const controls = [...form.querySelectorAll<ControlElement>(controlSelector)]
  return controls.filter(({ name }) => String(now.getAll(name)) === String(sent.getAll(name)))
}

function isPrefilled(control: ControlElement): boolean {
  return control.type !== 'password' && control.type !== 'file' && control.closest('[data-filled]') !== null
}

function reset(control: ControlElement): void {
  if (control instanceof HTMLSelectElement) {
    for (const option of control.options) option.selected = option.defaultSelected
  } else if (control instanceof HTMLInputElement && /checkbox|radio/.test(control.type)) {
    control.checked = control.defaultChecked
  } else if (control.value !== control.defaultValue) control.value = control.defaultValue
}

/** Converts times to the visitor's time zone. The server does not know that zone, so it rendered them in the app's. */
function showLocalTimes(root: ParentNode): void {
  for (const element of root.querySelectorAll<HTMLElement>('[data-instant]')) {
    const date = new Date(element.dataset.instant as string)
    if (element instanceof HTMLInputElement) showLocalTime(element, date)
    else
      element.textContent = date.toLocaleString(document.documentElement.lang, {
        dateStyle: 'medium',
        timeStyle: 'short',
      })
  }
}

function showLocalTime(input: HTMLInputElement, date: Date): void {
  // `getTimezoneOffset` drops the seconds that some historical offsets have.
  const local = new Date(date)
  local.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate())
  local.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds())
  const text = local.toISOString().replace(/(:00)?\.000Z$|Z$/, '')
  // The input would show nothing for the year 0.
  if (!/^(?!0000)\d{4}-/.test(text)) return

  input.setAttribute('value', text)
  updateNotedText(input, text)
}

/**
 * Shows only the fields of the selected union member. The stylesheet hides the other fields, and this function also
 * disables them, so that they are neither validated nor submitted.
 */
function showUnionCases(): void {
  for (const group of document.querySelectorAll<HTMLElement>('[data-case]')) {
    const tag = group.parentElement?.querySelector('select')?.value
    group.hidden = !JSON.parse(group.dataset.case as string).includes(tag)
  }
  for (const control of document.querySelectorAll<ControlElement>('[data-case] [name]:not(button)')) {
    const isHidden = control.closest('[data-case][hidden]') !== null
    // A control that the app disabled stays disabled.
    if (control.disabled && !control.hasAttribute('data-unchosen')) continue
    control.disabled = control.toggleAttribute('data-unchosen', isHidden)
  }
}
