// Makes sure that a submit does what the visitor meant: it has the right button, it carries no text that the browser
// has changed, and it never fails without a visible reason.
import { addToggledControls } from './control-notes.ts'
import { showProblem } from './form-problems.ts'
import type { RequestContext } from './htmx.ts'
import { pageManifest } from './page-assets.ts'
import { reservedFields } from './protocol.ts'
import { reveal, revealAndFocus } from './reveal.ts'
import { showToast } from './toasts.ts'

/** The number inputs from whose text the browser has dropped a character. */
const misread = new WeakSet<Element>()
let isReporting = false

export const submitHooks: object = {
  htmx_config_request(source: HTMLElement, { ctx }: { ctx: RequestContext }) {
    const inputs = [source, ...source.querySelectorAll('input')].filter((each) => each instanceof HTMLInputElement)
    const type = ctx.sourceEvent?.type

    // A half-typed date would be sent as a blank, even by a form that leaves validation to the server.
    const isFinal = type === 'submit' ? source.matches('form') : source === inputs[0]
    const unreadable = inputs.find(
      (input) => input.willValidate && (misread.has(input) || (input.validity.badInput && type !== 'input')),
    )
    if (isFinal && unreadable && !unreadable.reportValidity()) return false

    const { body } = ctx.request
    if (body instanceof FormData && body.has(reservedFields.bound))
      for (const { name } of inputs.filter((input) => /number|range/.test(input.type) && body.has(input.name)))
        body.append(reservedFields.note, `${name}\t{"isPlain":true}`)
    return true
  },
}

export function watchSubmits(): void {
  document.addEventListener('invalid', showInvalidControl, true)
  document.addEventListener('click', pressDefaultButton, true)
  document.addEventListener('formdata', (event) => addToggledControls(event as FormDataEvent))
  document.addEventListener('beforeinput', detectDroppedText)
}

/** A browser cannot point to a hidden control. It would block the submit, and show nothing. */
function showInvalidControl({ target }: Event): void {
  const control = target as HTMLInputElement
  if (isReporting) return

  // The event fires for every invalid control, and only the first is shown.
  isReporting = true
  const wasVisible = isVisible(control)
  if (!wasVisible) reveal(control)

  // The browser first finishes its own attempt to report the control.
  setTimeout(async () => {
    if (!wasVisible) await reportHiddenControl(control)
    isReporting = false
  })
}

async function reportHiddenControl(control: HTMLInputElement): Promise<void> {
  if (await revealAndFocus(control)) control.reportValidity()
  else showInSummary(control)
}

function showInSummary({ form, name, labels, ariaLabel, validationMessage: message }: HTMLInputElement): void {
  const label = labels?.[0]?.textContent || ariaLabel || name
  const problem = { detail: pageManifest.texts?.invalid, fields: [{ name, label, message }] }
  if (!form || !showProblem(form, problem)) showToast(`${label}: ${message}`, true)
}

function isVisible(element: Element): boolean {
  return element.checkVisibility?.({ visibilityProperty: true }) ?? element.getClientRects().length > 0
}

/** Passes Enter from the invisible button before a list's rows to the app's own first submit button. */
function pressDefaultButton(event: MouseEvent): void {
  const standIn = event.target as HTMLInputElement
  if (!standIn.matches?.('[data-default-button]')) return

  const button = [...(standIn.form?.elements ?? [])].find(
    (each) =>
      /^(submit|image)$/.test((each as HTMLInputElement).type) &&
      !each.matches(
        `[data-default-button], [name=${reservedFields.add}], [name=${reservedFields.remove}], [name=${reservedFields.redraw}]`,
      ),
  )
  if (!button) return

  event.preventDefault()
  event.stopPropagation()
  ;(button as HTMLElement).click()
}

/**
 * A number input outside a `Form`, or one that a script is bound to, is the browser's own. It drops a comma or a letter
 * without a sign, so the input is invalid until the visitor deletes or replaces its text.
 */
function detectDroppedText({ target: input, data, dataTransfer }: InputEvent): void {
  if (!(input instanceof HTMLInputElement) || input.type !== 'number') return

  const text = (data ?? dataTransfer?.getData('text') ?? '').trim()
  const takesComma = (0.5).toLocaleString().includes(',')
  const isDropped = /[^\p{Nd}.,eE+-]/u.test(text) || (!takesComma && text.includes(','))
  const mark = (isMisread: boolean): void => {
    misread[isMisread ? 'add' : 'delete'](input)
    input.setCustomValidity(isMisread ? (pageManifest.texts?.number as string) : '')
  }

  if (isDropped) mark(true)
  else if (misread.has(input))
    input.addEventListener('input', () => misread.has(input) && input.value === text && mark(false), { once: true })
}
