// Reads and writes what controls hold, for the scripts that carry it across a redraw, a sign-in or Back. A control's
// texts are what it would submit, so a choice is known by its value and never by its position.
import { reservedFields } from './protocol.ts'

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

/** A password is recognized by its name too, because a button may have revealed it by changing its type. */
const secretName = /pass.?(word|wd|phrase|code)|pwd|secret(?!ar)|one-time-code|\bcc-|\b(pass|pin|otp|cv[cv])\b/i

export function readTexts(control: Control): string[] {
  if (control instanceof HTMLSelectElement) return [...control.selectedOptions].map(({ value }) => value)
  if (control instanceof HTMLTextAreaElement) return [control.value]
  if (control.files) return [...control.files].map(({ name, size }) => `${name} ${size}`)
  return isCheckable(control) && !control.checked ? [] : [control.value]
}

/** Returns the texts that the markup gives a control. */
export function readDefaultTexts(control: Control): string[] {
  if (control instanceof HTMLSelectElement)
    return [...control.options].flatMap(({ defaultSelected, value }) => (defaultSelected ? value : []))
  if (isCheckable(control)) return control.defaultChecked ? [control.value] : []
  return [control.defaultValue]
}

/** Gives a control its share of a field's texts. `index` is the control's position among those of the same name. */
export function writeTexts(control: Control, texts: string[], index = 0): void {
  if (control instanceof HTMLSelectElement) selectOptions(control, texts)
  else if (isCheckable(control)) control.checked = texts.includes(control.value)
  else {
    // A script can only clear a file input. Writing the same text again would move the caret.
    const text = control.type === 'file' ? '' : (texts[index] ?? '')
    if (control.value !== text) control.value = text
  }
}

/** A combobox has only the chosen options, and a dependent select gets its options only with the next redraw. */
export function addMissingOptions(
  select: HTMLSelectElement,
  texts: string[],
  labels: (string | undefined)[] = [],
): void {
  for (const [index, text] of texts.entries())
    if (![...select.options].some(({ value }) => value === text)) select.add(new Option(labels[index] ?? text, text))
}

/** Tells the scripts that follow a control, such as Alpine, that its value has changed. */
export function announceChange(control: Control): void {
  for (const name of ['input', 'change']) control.dispatchEvent(new Event(name, { bubbles: true }))
}

/** Groups controls by their name, and leaves out Kingpost's own fields. */
export function groupByName(controls: Control[]): Map<string, Control[]> {
  const groups = new Map<string, Control[]>()
  const reserved = Object.values<string>(reservedFields)

  for (const control of controls)
    if (!reserved.includes(control.name)) groups.set(control.name, [...(groups.get(control.name) ?? []), control])
  return groups
}

/** Whether a control holds something that must not be kept, such as a password or a card number. */
export function isSecret(control: Control): boolean {
  return control.type === 'password' || isSecretName(`${control.name} ${control.getAttribute('autocomplete')}`)
}

export function isSecretName(name: string): boolean {
  return secretName.test(name)
}

export function isCheckable(control: Control): control is HTMLInputElement & { type: 'checkbox' | 'radio' } {
  return control.type === 'checkbox' || control.type === 'radio'
}

/** If the chosen option is gone, the select becomes blank. The browser would otherwise choose the first option. */
function selectOptions(select: HTMLSelectElement, texts: string[]): void {
  const options = [...select.options]

  if (select.multiple) for (const option of options) option.selected = texts.includes(option.value)
  else select.value = options.find(({ value }) => texts.includes(value))?.value ?? ''
}
