// Follows the forms with `warnUnsaved` through swaps and submits.
import { formEvents } from '../form-events.ts'
import { on, queryAll } from '../ui/delegation.ts'
import { beforeSwap, type UiSwapDetail } from '../ui/htmx-events.ts'
import { forgetDraft, restoreDraft, restoreWaitingFields } from './drafts.ts'
import { TrackedForm } from './tracked-form.ts'

const formSelector = 'form[data-unsaved]'

let forms: TrackedForm[] = []
/** Forms that have been saved. They are reset only at the very end of their request. */
const saving = new Map<Element, TrackedForm>()
let isPageSwap = true

export function trackForms(): void {
  updateForms()
  beforeSwap(({ ctx }) => {
    isPageSwap = ctx.sourceElement === document.body
    for (const tracked of forms) tracked.beginUpdate()
  })
  addEventListener('htmx:after:swap', (event) => {
    const { isRedraw, sourceElement } = getContext(event)
    if (isRedraw) findTracked(sourceElement)?.endRedraw()
    updateForms()
  })
  addEventListener('alpine:initialized', updateForms)
  // Alpine can add a form at any time.
  on('focusin', formSelector, addNewForms)
  on('input', formSelector, (form) => findTracked(form)?.notePasswords())
  on('input', formSelector, (form, { target }) => findTracked(form)?.noteEdit(target as Element))
  on('change', formSelector, (form, { target }) => target === form && findTracked(form)?.noteEdit(form))
  for (const name of ['input', 'keydown', 'click'] as const)
    on(name, formSelector, (form, { isTrusted }) => isTrusted && findTracked(form)?.markEdited())

  addEventListener('htmx:before:request', (event) => {
    const { sourceElement, sourceEvent } = getContext(event)
    if (sourceEvent?.type === 'submit') findTracked(sourceElement)?.markSent()
  })
  addEventListener(formEvents.saved, ({ target }) => {
    const tracked = findTracked(target)
    if (!tracked) return
    tracked.markSaved()
    forgetDraft(tracked)
    saving.set(tracked.form, tracked)
  })
  addEventListener('htmx:finally:request', (event) => {
    const { sourceElement } = getContext(event)
    // The main script resets the form in its own listener for this event.
    queueMicrotask(() => {
      saving.delete(sourceElement)
      updateForms()
    })
  })
}

export function listForms(): TrackedForm[] {
  return forms.filter(({ form }) => form.isConnected)
}

/** Lists the forms inside an element that have unsaved changes. */
export function listUnsaved(root: Node = document): TrackedForm[] {
  return listForms().filter((tracked) => root.contains(tracked.form) && tracked.listChanges().length > 0)
}

function updateForms(): void {
  // A morph may have moved the fields to a new form element with the same id.
  forms = forms.filter((tracked) => {
    const form = tracked.form.isConnected
      ? tracked.form
      : document.getElementById(tracked.form.getAttribute('id') ?? '')
    if (!(form instanceof HTMLFormElement) || !form.matches(formSelector) || !tracked.matches(form)) return false
    tracked.form = form
    return true
  })

  for (const tracked of forms) {
    if (![...saving.values()].includes(tracked)) tracked.endUpdate()
    tracked.notePasswords()
    restoreWaitingFields(tracked)
  }
  addNewForms()
}

function addNewForms(): void {
  const added = queryAll<HTMLFormElement>(formSelector)
    .filter((form) => !findTracked(form) && !isWaitingForAlpine(form))
    .map((form) => new TrackedForm(form, !isPageSwap))

  forms.push(...added)
  for (const tracked of added) {
    tracked.notePasswords()
    restoreDraft(tracked, forms)
  }
}

/** Alpine sets the values of its bound controls when it starts, which would look like a change. */
function isWaitingForAlpine(form: Element): boolean {
  const root = form.closest('[x-data]') ?? form.querySelector('[x-data]')
  return root !== null && !('_x_dataStack' in root)
}

function findTracked(form: EventTarget | null): TrackedForm | undefined {
  return forms.find((tracked) => tracked.form === form)
}

function getContext(event: Event): UiSwapDetail['ctx'] {
  return (event as CustomEvent<UiSwapDetail>).detail.ctx
}
