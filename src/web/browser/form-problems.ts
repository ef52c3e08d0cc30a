import { findIssueTarget, formatSummaryLine, type IssueTarget, isSummaryRedundant } from './form-issues.ts'
import { type ActionProblem, formatIssueMessage } from './protocol.ts'

interface DomIssueTarget extends IssueTarget {
  control: HTMLElement
  errorElement?: HTMLElement
}

/**
 * The current error of each form. A morph replaces a form with markup that has no errors, so they are rendered again.
 */
const problems = new Map<Element, ActionProblem>()

/** Shows a failure inside a `Form`. Returns false if the element is not a `Form`, or the failure has no field list. */
export function showProblem(form: Element, problem: ActionProblem): boolean {
  const summary = form.matches('form') && form.querySelector<HTMLElement>('[data-summary]')
  if (!summary || !problem.fields) return false

  problems.set(form, problem)
  renderProblem(form, problem)

  const [issue, ...others] = problem.fields
  const target = issue && others.length === 0 ? findIssueTarget(issue.name, listIssueTargets(form)) : undefined
  ;(target?.errorElement ? target.control : summary).focus()
  return true
}

export function getProblem(form: Element): ActionProblem | undefined {
  return problems.get(form)
}

export function clearProblem(form: Element): void {
  if (problems.delete(form)) renderProblem(form, {})
}

export function rerenderProblems(): void {
  for (const [form, problem] of problems) {
    if (form.isConnected) renderProblem(form, problem)
    else problems.delete(form)
  }
}

function renderProblem(form: Element, { fields = [], detail }: ActionProblem): void {
  const summary = form.querySelector<HTMLElement>('[data-summary]')
  const targets = listIssueTargets(form)
  const isRedundant = isSummaryRedundant(fields, targets)
  if (!summary) return

  for (const target of targets) {
    const issues = fields.filter(({ name }) => findIssueTarget(name, targets) === target)
    const text = issues.map(({ message }) => formatIssueMessage(target.label ?? '', message, false)).join(' ')

    if (target.errorElement) Object.assign(target.errorElement, { textContent: text, hidden: text === '' })
    // ARIA does not allow `aria-invalid` on a fieldset that has no role.
    if (!target.control.matches('fieldset:not([role])')) target.control.ariaInvalid = text ? 'true' : null
  }

  const lines = fields.map((issue) => {
    const target = findIssueTarget(issue.name, targets)
    return createSummaryLine(formatSummaryLine(issue, target), isRedundant ? undefined : target?.control)
  })
  summary.firstElementChild?.replaceChildren(detail ?? '')
  summary.lastElementChild?.replaceChildren(...lines)
  summary.toggleAttribute('data-quiet', isRedundant)
  summary.hidden = detail === undefined
}

function listIssueTargets(form: Element): DomIssueTarget[] {
  const fields = [...form.querySelectorAll<HTMLElement>('[data-error]')].flatMap((errorElement): DomIssueTarget[] => {
    const control = form.querySelector<HTMLElement>(`[aria-describedby~="${CSS.escape(errorElement.id)}"]`)
    return control
      ? [{ name: errorElement.dataset.error as string, label: errorElement.dataset.label, control, errorElement }]
      : []
  })
  const plainControls = [...form.querySelectorAll<HTMLInputElement>(':is(input, select, textarea)[name]')]
    .filter(({ type, name }) => type !== 'hidden' && !fields.some((field) => field.name === name))
    .map((control) => ({ name: control.name, label: undefined, control }))
  return [...fields, ...plainControls]
}

function createSummaryLine(text: string, control: HTMLElement | undefined): Element {
  const line = document.createElement('li')
  const link = Object.assign(document.createElement('a'), { href: `#${control?.id}`, textContent: text })

  // The link is not followed, because that would add a history entry, and because a control may have no id.
  link.onclick = (event) => {
    event.preventDefault()
    control?.focus()
  }
  line.append(control ? link : text)
  return line
}
