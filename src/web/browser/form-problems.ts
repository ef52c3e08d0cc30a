import { type IssuePlace, isRepetition, placeOf, summaryLineOf } from './form-issues.ts'
import { type Problem, sentenceOf } from './protocol.ts'

interface Place extends IssuePlace {
  control: HTMLElement
  note?: HTMLElement
}

/** A morph brings a form back with no errors, so they are kept here and shown again. */
const problems = new Map<Element, Problem>()

/** Shows a failure in a `Form`, and tells whether that was the place for it. */
export function showProblem(form: Element, problem: Problem): boolean {
  const summary = form.matches('form') && form.querySelector<HTMLElement>('[data-summary]')
  if (!summary || !problem.fields) return false

  problems.set(form, problem)
  paint(form, problem)

  const [issue, ...others] = problem.fields
  const place = issue && others.length === 0 ? placeOf(issue.name, placesIn(form)) : undefined
  ;(place?.note ? place.control : summary).focus()
  return true
}

export function problemOf(form: Element): Problem | undefined {
  return problems.get(form)
}

export function clearProblem(form: Element): void {
  if (problems.delete(form)) paint(form, {})
}

export function repaintProblems(): void {
  for (const [form, problem] of problems) {
    if (form.isConnected) paint(form, problem)
    else problems.delete(form)
  }
}

function paint(form: Element, { fields = [], detail }: Problem): void {
  const summary = form.querySelector<HTMLElement>('[data-summary]')
  const places = placesIn(form)
  const isQuiet = isRepetition(fields, places)
  if (!summary) return

  for (const place of places) {
    const own = fields.filter(({ name }) => placeOf(name, places) === place)
    const text = own.map(({ message }) => sentenceOf(place.label ?? '', message, false)).join(' ')

    if (place.note) Object.assign(place.note, { textContent: text, hidden: text === '' })
    // ARIA has no invalid state for a plain group.
    if (!place.control.matches('fieldset:not([role])')) place.control.ariaInvalid = text ? 'true' : null
  }

  const lines = fields.map((issue) => {
    const place = placeOf(issue.name, places)
    return lineOf(summaryLineOf(issue, place), isQuiet ? undefined : place?.control)
  })
  summary.firstElementChild?.replaceChildren(detail ?? '')
  summary.lastElementChild?.replaceChildren(...lines)
  summary.toggleAttribute('data-quiet', isQuiet)
  summary.hidden = detail === undefined
}

function placesIn(form: Element): Place[] {
  const fields = [...form.querySelectorAll<HTMLElement>('[data-error]')].flatMap((note): Place[] => {
    const control = form.querySelector<HTMLElement>(`[aria-describedby~="${CSS.escape(note.id)}"]`)
    return control ? [{ name: note.dataset.error as string, label: note.dataset.label, control, note }] : []
  })
  const byHand = [...form.querySelectorAll<HTMLInputElement>(':is(input, select, textarea)[name]')]
    .filter(({ type, name }) => type !== 'hidden' && !fields.some((field) => field.name === name))
    .map((control) => ({ name: control.name, label: undefined, control }))
  return [...fields, ...byHand]
}

function lineOf(text: string, control: HTMLElement | undefined): Element {
  const line = document.createElement('li')
  const link = Object.assign(document.createElement('a'), { href: `#${control?.id}`, textContent: text })

  // To follow the link would add to the history, and a control may have no id.
  link.onclick = (event) => {
    event.preventDefault()
    control?.focus()
  }
  line.append(control ? link : text)
  return line
}
