// Live validation for `<Form validate>`. The server checks the whole form, and this script shows the issues of the
// fields that the visitor has touched.
import type { Control } from '../control-values.ts'
import { formEvents } from '../form-events.ts'
import { getFormHost } from '../form-host.ts'
import { concernsField, findIssueTarget } from '../form-issues.ts'
import { listIssueTargets } from '../issue-targets.ts'
import { checkForm, listControls, onSaved, typingPause } from '../live-forms/dry-runs.ts'
import { waitForPointer, watchPointer } from '../live-forms/pointer.ts'
import { type ActionProblem, type FieldIssue, validationStages } from '../protocol.ts'
import { on, queryAll } from '../ui/delegation.ts'

interface Validation {
  /** Elements and not names, because the rows of a list are renamed when one is removed. */
  touched: WeakSet<Element>
  /** The element that the visitor last entered. Leaving a field that a script or `autofocus` focused does not count. */
  entered?: EventTarget | null
  /** The names of the fields that have changed since their errors were shown. */
  edited: Set<string>
  /** Aborts the check that is scheduled or in flight. */
  pending?: AbortController | undefined
}

const formSelector = 'form[data-validate]'
const validations = new WeakMap<Element, Validation>()

watchPointer()

on('focusin', formSelector, (form, { target }) => {
  getValidation(form).entered = target
})

on('focusout', formSelector, (form: HTMLFormElement, { target, relatedTarget }) => {
  const controls = findControls(target as Element, form)
  const staysInField = findControls(relatedTarget as Element | null, form).some(
    ({ name }) => name === controls[0]?.name,
  )
  if (controls.length === 0 || staysInField || !document.hasFocus() || getValidation(form).entered !== target) return

  for (const control of controls) getValidation(form).touched.add(control)
  scheduleCheck(form, 0)
})

on('input', formSelector, onEdit)
on('change', formSelector, onEdit)

// A redraw has changed the values of some fields.
addEventListener('kingpost:derive', ({ target }) => {
  if (validations.has(target as Element)) scheduleCheck(target as HTMLFormElement, 0)
})

on('submit', formSelector, (form) => {
  const validation = getValidation(form)
  validation.pending?.abort()
  validation.edited.clear()
})

on('reset', formSelector, forget)
on('close', 'dialog', (dialog) => queryAll(formSelector, dialog).forEach(forget))
onSaved(forget)
addEventListener(formEvents.discarded, ({ target }) => forget(target as Element))

function getValidation(form: Element): Validation {
  if (!validations.has(form)) validations.set(form, { touched: new WeakSet(), edited: new Set() })
  return validations.get(form) as Validation
}

function forget(form: Element): void {
  validations.get(form)?.pending?.abort()
  if (validations.delete(form) && !getFormHost().getProblem(form)?.detail) getFormHost().setProblem(form, undefined)
}

/** Returns the named controls that an element stands for. In a combobox, the visitor types in another input. */
function findControls(element: Element | null, form: HTMLFormElement): Control[] {
  const field = element?.closest('[data-combobox]') ?? element
  return listControls(form).filter((control) => control === field || (field !== element && field?.contains(control)))
}

function onEdit(form: HTMLFormElement, { target, type }: Event): void {
  const validation = getValidation(form)
  const controls = findControls(target as Element, form)
  const isFinished = type === 'change' || form.getAttribute('data-validate') === 'input'

  validation.entered = document.activeElement
  for (const control of controls) {
    validation.edited.add(control.name)
    if (isFinished) validation.touched.add(control)
  }

  // A check in flight is about older values, and an error that is shown must clear as soon as it is corrected.
  const needsCheck = isFinished || validation.pending || getFormHost().getProblem(form)?.fields?.length
  if (needsCheck) scheduleCheck(form, type === 'input' ? typingPause : 0)
}

function scheduleCheck(form: HTMLFormElement, delay: number): void {
  const validation = getValidation(form)
  const controller = new AbortController()
  const { signal } = controller

  validation.pending?.abort()
  validation.pending = controller
  setTimeout(async () => {
    await waitForPointer()
    const canCheck = !signal.aborted && form.isConnected && !form.ariaBusy
    const result = canCheck ? await checkForm(form, signal) : undefined
    await waitForPointer()

    if (validation.pending === controller) validation.pending = undefined
    if (canCheck && !signal.aborted) showResult(form, validation, result)
  }, delay)
}

function showResult(form: HTMLFormElement, { touched, edited }: Validation, result: ActionProblem | undefined): void {
  const previous = getFormHost().getProblem(form)
  const targets = listIssueTargets(form)
  const touchedNames = listControls(form).flatMap((control) => (touched.has(control) ? control.name : []))
  const earlier = listIssues(previous)
  const findTarget = ({ name }: FieldIssue): unknown => findIssueTarget(name, targets)
  const concernsAny = (issue: FieldIssue, names: Iterable<string>): boolean =>
    [...names].some((name) => concernsField(issue, name, targets))

  function shouldShow(issue: FieldIssue): boolean {
    if (earlier.some((other) => findTarget(other) === findTarget(issue))) return true
    // An issue that has no field waits until the browser finds nothing missing.
    return concernsAny(issue, touchedNames) && (findTarget(issue) !== undefined || form.matches(':valid'))
  }

  // A check says nothing about the stages that it did not reach, so their issues stay until the field is edited.
  const found = listIssues(result).filter(shouldShow)
  const unchecked = earlier.filter((issue) => getRank(issue) > getRank(result) && !concernsAny(issue, edited))
  const fields = [...found, ...unchecked.filter(({ name }) => !found.some((issue) => issue.name === name))]
  edited.clear()

  // The summary is for a failed submit, and for issues that have no place of their own.
  const hasNoPlace = fields.some(({ name }) => !findIssueTarget(name, targets)?.errorElement)
  const keepsSummary = fields.length > 0 || earlier.length === 0
  const detail = (keepsSummary ? previous?.detail : undefined) ?? (hasNoPlace ? result?.detail : undefined)
  getFormHost().setProblem(form, fields.length > 0 || detail ? { fields, detail } : undefined)
}

function listIssues(problem: ActionProblem | undefined): FieldIssue[] {
  return problem?.fields?.map((issue) => ({ stage: problem.stage, ...issue })) ?? []
}

function getRank(source: Pick<FieldIssue, 'stage'> | undefined): number {
  return source?.stage ? validationStages.indexOf(source.stage) : -1
}
