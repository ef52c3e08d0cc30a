// Carries the state of a form's controls across a redraw. State is matched by field name and option value, never by
// position. The controls also keep their default values, so that the form can still be reset.
import { offersAnotherList } from '../choice-matching.ts'
import { type Control, groupByName, isCheckable, readDefaultTexts, readTexts, writeTexts } from '../control-values.ts'
import { reservedFields } from '../protocol.ts'
import { listControls } from './dry-runs.ts'

type ControlsByName = Map<string, Control[]>

/** The texts that the server last rendered for each field, as JSON. The key is the field's first control. */
const drawnTexts = new WeakMap<Control, string>()

/**
 * Prepares the new content of a form for the morph. Returns a function to call after the morph, which puts the values
 * back and lists the fields whose value has changed. `edited` names the fields in which the visitor is ahead of the
 * response.
 */
export function carryControls(form: HTMLFormElement, fragment: DocumentFragment, edited: Set<string>): () => string[] {
  const before = groupControls(form)
  removeWithdrawnChoices(fragment, before)
  const after = groupControls(fragment)
  const markers = [...fragment.querySelectorAll<HTMLInputElement>(`[name=${reservedFields.derived}][data-changed]`)]
  const derived = new Set(markers.map(({ value }) => value.replace(/ \S*$/, '')))
  const restoreFocus = rememberFocus(form)

  const plans = [...after].flatMap(([name, controls]) => {
    const old = before.get(name)
    if (!old) return []

    const [current, drawn] = [old.flatMap(readTexts), controls.flatMap(readDefaultTexts)]
    const wanted = chooseTexts(old, controls, { isDerived: derived.has(name), isEdited: edited.has(name) })
    const files = old.map((control) => (control as HTMLInputElement).files)

    for (const [index, control] of controls.entries()) adoptControl(findCounterpart(control, index, old), control, form)
    return [{ name, current, drawn, files, wanted }]
  })

  return () => {
    const groups = groupControls(form)
    for (const { name, wanted, drawn, files } of plans) {
      const controls = groups.get(name) ?? []
      for (const [index, control] of controls.entries()) {
        if (control.type !== 'file') writeTexts(control, wanted, index)
        else if (files[index]?.length) Object.assign(control, { files: files[index] })
      }
      if (controls[0]) drawnTexts.set(controls[0], JSON.stringify(drawn))
    }
    restoreFocus()
    return plans
      .filter(({ name, current }) => String(groups.get(name)?.flatMap(readTexts) ?? []) !== String(current))
      .map(({ name }) => name)
  }
}

/** Records the values of hidden inputs before a script changes them. A hidden input has no separate default value. */
export function rememberHiddenValues(form: HTMLFormElement): void {
  for (const controls of groupControls(form).values()) {
    const [first] = controls
    if (first?.type === 'hidden' && !drawnTexts.has(first))
      drawnTexts.set(first, JSON.stringify(controls.flatMap(readDefaultTexts)))
  }
}

export function hasChanged(control: Control): boolean {
  const isUnsetSelect =
    control instanceof HTMLSelectElement && control.selectedIndex === 0 && readDefaultTexts(control).length === 0
  return !isUnsetSelect && String(readTexts(control)) !== String(readDefaultTexts(control))
}

/** Returns the texts that a field must hold after the redraw. */
function chooseTexts(old: Control[], controls: Control[], field: { isDerived: boolean; isEdited: boolean }): string[] {
  const [first] = old as [Control]
  const [current, drawn] = [old.flatMap(readTexts), controls.flatMap(readDefaultTexts)]
  const isChoice = first.matches('select:not([data-combobox] *)') || isCheckable(first)

  if (field.isDerived && !field.isEdited) return drawn
  if (first instanceof HTMLSelectElement && isChoice && first.length === 0) return drawn
  if (isChoice && offersAnotherList(old, controls)) return []
  // The fields of a union member that is not chosen were not sent, so the server cannot know their text.
  if (field.isEdited || first.hasAttribute('data-unchosen')) return current

  // As in any morph, a control follows the server only when the server's value has changed.
  const lastDrawn = drawnTexts.get(first) ?? JSON.stringify(old.flatMap(readDefaultTexts))
  return JSON.stringify(drawn) === lastDrawn ? current : drawn
}

/**
 * A control of the UI kit adds a choice for a `value` that its options lack. That choice stays only if the form already
 * had it. Otherwise Texas would still be chosen after the country had changed to Germany.
 */
function removeWithdrawnChoices(fragment: DocumentFragment, before: ControlsByName): void {
  for (const choice of fragment.querySelectorAll<HTMLInputElement>('[data-unlisted]')) {
    const old = before.get((choice.closest('select') ?? choice).name)
    const oldChoices = old?.flatMap((each): (Control | HTMLOptionElement)[] =>
      each instanceof HTMLSelectElement ? [...each.options] : [each],
    )
    if (!oldChoices || oldChoices.some((each) => each.value === choice.value && each.hasAttribute('data-unlisted')))
      continue

    const whole = choice.matches('option') ? choice : (choice.closest('label') ?? choice)
    whole.remove()
  }
}

function groupControls(root: ParentNode): ControlsByName {
  return groupByName(listControls(root))
}

function findCounterpart(control: Control, index: number, old: Control[]): Control | undefined {
  const found = isCheckable(control) ? old.find(({ value }) => value === control.value) : old[index]
  return found?.type === control.type ? found : undefined
}

/** Makes a new control look like the old one to the morph, which then keeps the old element and leaves its text. */
function adoptControl(old: Control | undefined, control: Control, form: Element): void {
  if (!old) return

  if (control.id && old.id !== control.id) {
    form.querySelector(`#${CSS.escape(control.id)}`)?.removeAttribute('id')
    old.id = control.id
  }
  control.toggleAttribute('data-filled', old.hasAttribute('data-filled'))

  if (control instanceof HTMLSelectElement) {
    const defaults = readDefaultTexts(old)
    // The options of a combobox are the visitor's choices.
    if (old.matches('[data-combobox] > *')) control.replaceChildren(...old.cloneNode(true).childNodes)
    for (const option of control.options) option.defaultSelected = defaults.includes(option.value)
  } else if (isCheckable(control)) control.defaultChecked = (old as HTMLInputElement).defaultChecked
  else if (old instanceof HTMLTextAreaElement || old.hasAttribute('value'))
    control.defaultValue = (old as HTMLInputElement).defaultValue
  else control.removeAttribute('value')
}

/** Returns a function that puts the focus and the caret back, if the morph had to replace the focused control. */
function rememberFocus(form: HTMLFormElement): () => void {
  const focused = document.activeElement as HTMLInputElement
  const { name, value, selectionStart, selectionEnd } = focused
  if (!form.contains(focused) || !name) return () => {}

  return () => {
    const candidates = listControls(form).filter((control) => control.name === name)
    const control = focused.isConnected ? focused : candidates.find((each) => each.value === value)
    if (control !== document.activeElement) control?.focus({ preventScroll: true })

    const field = control as HTMLInputElement | undefined
    const hasCaretMoved = field?.value === value && field.selectionStart !== selectionStart
    if (hasCaretMoved && typeof selectionStart === 'number') field.setSelectionRange?.(selectionStart, selectionEnd)
  }
}
