import { clearProblem, getProblem, rerenderProblems } from './form-problems.ts'
import type { SwapTask } from './htmx.ts'
import type { Problem } from './protocol.ts'
import { dropBlankRows, hasEditedRows, markRowsSaved } from './rows.ts'

type ControlElement = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

const controlSelector = 'input:not([type=hidden], [type=submit]), select, textarea'

/** Filled fields whose text has been saved. They keep it until the server draws them again, which is marked here. */
const savedControls = new Map<ControlElement, { isRerendered: boolean }>()
/** Fields that were changed while their form was on its way, so that its reply knows nothing of what they hold. */
const editedInFlight = new WeakSet<Element>()
/** What each form was showing when it was sent. */
const earlierProblems = new WeakMap<Element, Problem | undefined>()

export const formHooks: object = {
  htmx_before_request(source: Element) {
    earlierProblems.set(source, getProblem(source))
  },

  // A download ends with neither markup nor a new problem.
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

/** Gives what empties the form once the swap is done. Morphing alone would leave what was typed. */
export function prepareFormReset(form: HTMLFormElement, sent: unknown): () => void {
  const id = form.getAttribute('id') as string
  const unchanged = listUnchangedControls(form, sent as FormData)
  clearProblem(form)
  markRowsSaved(form)

  for (const control of form.querySelectorAll<ControlElement>(controlSelector)) {
    if (!unchanged.includes(control)) editedInFlight.add(control)
    else if (isPrefilled(control)) savedControls.set(control, { isRerendered: false })
  }

  return () => {
    // A field named `id` hides the form's own id from the morph, which then moves the fields to a new form.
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

/** The sheet hides the fields of a union's other members. Disabled, they are also neither checked nor sent. */
function showUnionCases(): void {
  for (const group of document.querySelectorAll<HTMLElement>('[data-case]')) {
    const tag = group.parentElement?.querySelector('select')?.value
    group.hidden = !JSON.parse(group.dataset.case as string).includes(tag)
  }
  for (const control of document.querySelectorAll<ControlElement>('[data-case] [name]:not(button)'))
    control.disabled = control.closest('[data-case][hidden]') !== null
}
