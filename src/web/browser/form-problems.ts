import { concernsField, findIssueTarget, formatSummaryLine, isSummaryRedundant } from './form-issues.ts'
import { listIssueTargets } from './issue-targets.ts'
import { type ActionProblem, formatIssueMessage } from './protocol.ts'
import { reveal, revealAndFocus } from './reveal.ts'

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
  // The first field with an issue may be in a closed section, and the whole form may be in a closed dialog.
  const first = issue && findIssueTarget(issue.name, listIssueTargets(form))?.control
  const isRevealed = first && reveal(first)
  revealAndFocus(target?.errorElement && isRevealed ? target.control : summary)
  return true
}

export function getProblem(form: Element): ActionProblem | undefined {
  return problems.get(form)
}

export function clearProblem(form: Element): void {
  if (problems.delete(form)) renderProblem(form, {})
}

export function setProblem(form: Element, problem: ActionProblem | undefined): void {
  if (!problem) return void clearProblem(form)
  problems.set(form, problem)
  renderProblem(form, problem)
}

export function clearFieldIssues(form: Element, name: string): void {
  const problem = problems.get(form)
  if (!problem?.fields?.length) return

  const targets = listIssueTargets(form)
  const fields = problem.fields.filter((issue) => !concernsField(issue, name, targets))
  if (fields.length < problem.fields.length) setProblem(form, fields.length > 0 ? { ...problem, fields } : undefined)
}

/** Clears a field's error when it gets a value that the browser accepts. With `validate`, the server decides instead. */
export function watchCorrections(): void {
  for (const type of ['input', 'change']) {
    document.addEventListener(type, ({ target }) => {
      const { form, name, validity } = target as HTMLInputElement
      if (form && name && validity?.valid && !form.hasAttribute('data-validate')) clearFieldIssues(form, name)
    })
  }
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

    // Without a summary, a screen reader must announce the message itself, and only when the message changes.
    const role = text !== '' && detail === undefined ? 'alert' : null
    if (target.errorElement && target.errorElement.textContent !== text)
      Object.assign(target.errorElement, { role, textContent: text, hidden: text === '' })
    // ARIA does not allow `aria-invalid` on a fieldset that has no role.
    if (!target.control.matches('fieldset:not([role])')) target.control.ariaInvalid = text ? 'true' : null
  }

  const labels = JSON.parse(form.getAttribute('data-labels') ?? '[]')
  const lines = (detail === undefined ? [] : fields).map((issue) => {
    const target = findIssueTarget(issue.name, targets)
    return createSummaryLine(formatSummaryLine(issue, target, labels), isRedundant ? undefined : target?.control)
  })
  summary.firstElementChild?.replaceChildren(detail ?? '')
  summary.lastElementChild?.replaceChildren(...lines)
  summary.toggleAttribute('data-quiet', isRedundant)
  summary.hidden = detail === undefined
}

function createSummaryLine(text: string, control: HTMLElement | undefined): Element {
  const line = document.createElement('li')
  const link = Object.assign(document.createElement('a'), { href: `#${control?.id}`, textContent: text })

  // The link is not followed, because that would add a history entry, and because a control may have no id.
  link.onclick = (event) => {
    event.preventDefault()
    if (control) revealAndFocus(control)
  }
  line.append(control ? link : text)
  return line
}
