import { clearProblem, problemOf, repaintProblems } from './form-problems.ts'
import type { SwapTask } from './htmx.ts'
import type { Problem } from './protocol.ts'
import { dropBlankRows, hasOwnRows, releaseRows } from './rows.ts'

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

const anyControl = 'input:not([type=hidden], [type=submit]), select, textarea'

/** Filled fields whose text has been saved. They keep it until the server draws them again, which is marked here. */
const saved = new Map<Control, { isRedrawn: boolean }>()
/** Fields that were changed while their form was on its way, so that its reply knows nothing of what they hold. */
const retyped = new WeakSet<Element>()
/** What each form was showing when it was sent. */
const earlierProblems = new WeakMap<Element, Problem | undefined>()

export const formHooks: object = {
  htmx_before_request(source: Element) {
    earlierProblems.set(source, problemOf(source))
  },

  // A download ends with neither markup nor a new problem.
  htmx_finally_request(source: Element) {
    if (problemOf(source) === earlierProblems.get(source)) clearProblem(source)
  },

  htmx_before_swap(_: Element, { tasks }: { tasks: SwapTask[] }) {
    for (const { fragment } of tasks) showLocalTimes(fragment)
  },

  htmx_before_morph_node(old: Element) {
    for (const [control, state] of saved) state.isRedrawn ||= old.contains(control)
    return !retyped.delete(old) && !hasOwnRows(old)
  },

  htmx_after_swap() {
    for (const [control, { isRedrawn }] of saved) {
      if (isRedrawn) reset(control)
      if (isRedrawn || !control.isConnected) saved.delete(control)
    }
    repaintProblems()
    showCases()
  },
}

export function watchForms(): void {
  showLocalTimes(document)
  showCases()
  document.addEventListener('change', showCases)
  document.addEventListener('input', ({ target }) => saved.delete(target as Control))
}

/** Gives what empties the form once the swap is done. Morphing alone would leave what was typed. */
export function formSucceeded(form: HTMLFormElement, sent: unknown): () => void {
  const id = form.getAttribute('id') as string
  const untouched = untouchedIn(form, sent as FormData)
  clearProblem(form)
  releaseRows(form)

  for (const control of form.querySelectorAll<Control>(anyControl)) {
    if (!untouched.includes(control)) retyped.add(control)
    else if (isFilled(control)) saved.set(control, { isRedrawn: false })
  }

  return () => {
    // A field named `id` hides the form's own id from the morph, which then moves the fields to a new form.
    const current = form.isConnected ? form : document.getElementById(id)
    if (!(current instanceof HTMLFormElement)) return

    for (const control of untouchedIn(current, sent as FormData)) if (!isFilled(control)) reset(control)
    dropBlankRows(current)
    showCases()
  }
}

function untouchedIn(form: HTMLFormElement, sent: FormData): Control[] {
  const now = new FormData(form)
  const controls = [...form.querySelectorAll<Control>(anyControl)]
  return controls.filter(({ name }) => String(now.getAll(name)) === String(sent.getAll(name)))
}

function isFilled(control: Control): boolean {
  return control.type !== 'password' && control.type !== 'file' && control.closest('[data-filled]') !== null
}

function reset(control: Control): void {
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
function showCases(): void {
  for (const group of document.querySelectorAll<HTMLElement>('[data-case]')) {
    const tag = group.parentElement?.querySelector('select')?.value
    group.hidden = !JSON.parse(group.dataset.case as string).includes(tag)
  }
  for (const control of document.querySelectorAll<Control>('[data-case] [name]:not(button)'))
    control.disabled = control.closest('[data-case][hidden]') !== null
}
