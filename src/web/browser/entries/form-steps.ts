// Shows one step of a form at a time. The other steps stay in the form, so they keep their text and files, and the last
// step submits them all.
import type { Control } from '../control-values.ts'
import { formEvents } from '../form-events.ts'
import { getFormHost } from '../form-host.ts'
import { findIssueTarget } from '../form-issues.ts'
import { listIssueTargets } from '../issue-targets.ts'
import { checkForm, encodeForm, onSaved, waitForRedraw } from '../live-forms/dry-runs.ts'
import type { FieldIssue } from '../protocol.ts'
import { on, queryAll } from '../ui/delegation.ts'
import { onRender } from '../ui/htmx-events.ts'

const formSelector = 'form:has([data-steps])'
const invalidSelector = ':is(input, select, textarea):invalid'

/** The title of each form's current step. A morph resets the attributes, and a redraw may add or remove steps. */
const currentTitles = new WeakMap<Element, string | undefined>()
const pendingChecks = new WeakMap<Element, AbortController>()

on('click', 'form [data-steps] [data-move]', (button, { detail }) => {
  const form = button.closest('form') as HTMLFormElement
  // The second click of a double click lands on the next step's button.
  if (detail === 2) return

  if (button.dataset.move === 'next') goForward(form)
  else moveBy(form, -1)
})

addEventListener('click', redirectEarlySubmit, true)
// The main script fires this event on the step that holds an error.
addEventListener('beforematch', ({ target }) => reveal(target as Element))
on('reset', formSelector, restart)
addEventListener(formEvents.discarded, ({ target }) => {
  if ((target as Element).matches(formSelector)) restart(target as Element)
})
onSaved((form) => form.matches(formSelector) && restart(form))
onRender(() => {
  for (const form of queryAll(formSelector)) show(form, findCurrentStep(form))
})

function listSteps(form: Element): HTMLElement[] {
  return queryAll('[data-steps] > [data-step]', form)
}

function findCurrentStep(form: Element): HTMLElement {
  const steps = listSteps(form)
  return steps.find(({ dataset }) => dataset.step === currentTitles.get(form)) ?? (steps[0] as HTMLElement)
}

function show(form: Element, current: HTMLElement): void {
  const items = queryAll('[data-steps] > ol > li', form)
  currentTitles.set(form, current.dataset.step)

  for (const [index, step] of listSteps(form).entries()) {
    step.toggleAttribute('data-inactive', step !== current)
    Object.assign(items[index] as Element, { ariaCurrent: step === current ? 'step' : null })
  }
}

/** Focuses the step, so that a screen reader reads its title. */
function moveBy(form: Element, offset: number): void {
  const steps = listSteps(form)
  const step = steps[steps.indexOf(findCurrentStep(form)) + offset]
  pendingChecks.get(form)?.abort()
  if (!step) return

  show(form, step)
  step.focus()
}

function restart(form: Element): void {
  const hadFocus = form.contains(document.activeElement)
  const [first] = listSteps(form) as [HTMLElement]
  show(form, first)
  if (hadFocus) first.focus()
}

function reveal(element: Element): void {
  const step = element.closest<HTMLElement>('form [data-step]')
  if (step) show(step.closest('form') as Element, step)
}

/** Before the last step, the Enter key means Next. The browser turns that key into a click on a submit button. */
function redirectEarlySubmit(event: MouseEvent): void {
  const button = (event.target as Element).closest<HTMLButtonElement>('button, input')
  const form = button?.type === 'submit' && !button.formNoValidate ? button.form : null
  if (!form?.matches(formSelector) || findCurrentStep(form) === listSteps(form).at(-1)) return

  event.preventDefault()
  event.stopPropagation()
  goForward(form)
}

async function goForward(form: HTMLFormElement): Promise<void> {
  const invalid = form.noValidate ? null : findCurrentStep(form).querySelector<Control>(invalidSelector)
  if (invalid) return void invalid.reportValidity()

  const controller = new AbortController()
  const button = findCurrentStep(form).querySelector('[data-move=next]') as Element
  const sent = String(encodeForm(form))
  pendingChecks.get(form)?.abort()
  pendingChecks.set(form, controller)

  showPending(button, true)
  const result = await checkForm(form, controller.signal)
  // A redraw may still add the next step, or add a field to this one.
  await waitForRedraw(form)
  if (pendingChecks.get(form) === controller) showPending(button, false)
  if (controller.signal.aborted || !form.isConnected) return
  if (String(encodeForm(form)) !== sent) return goForward(form)

  // If the server could not check the form, the visitor moves on. The submit checks every step again.
  const host = getFormHost()
  const fields = result?.fields?.filter((issue) => isDue(issue, form)) ?? []
  if (fields.length > 0) return void host.showProblem(form, { ...result, fields })

  const previous = host.getProblem(form)
  const later = previous?.fields?.filter((issue) => !isDue(issue, form)) ?? []
  host.setProblem(form, later.length > 0 ? { ...previous, fields: later } : undefined)
  moveBy(form, 1)
}

/** Whether an issue belongs to the current step or an earlier one. Any other issue waits for the submit. */
function isDue({ name }: FieldIssue, form: Element): boolean {
  const steps = listSteps(form)
  const control = findIssueTarget(name, listIssueTargets(form))?.control ?? null
  return steps.slice(0, steps.indexOf(findCurrentStep(form)) + 1).some((step) => step.contains(control))
}

function showPending(button: Element, isPending: boolean): void {
  button.ariaBusy = isPending ? 'true' : null
  button.classList.toggle('htmx-request', isPending)
}
