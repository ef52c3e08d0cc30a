// The chosen values of a combobox. A hidden input holds a single value, and a hidden `<select multiple>` holds several.
import { queryAll } from './delegation.ts'
import { beforeSwap } from './htmx-events.ts'

export type ValueControl = HTMLInputElement | HTMLSelectElement

/** The labels that each combobox has seen. When the server renders a form again, it may know only the values. */
const labels = new WeakMap<ValueControl, Map<string, string>>()
/** The values that the server last rendered in each select. */
const renderedValues = new WeakMap<HTMLSelectElement, string>()

export function rememberLabel(control: ValueControl, value: string, label: string | undefined): void {
  if (value && label && label !== value) labels.set(control, (labels.get(control) ?? new Map()).set(value, label))
}

export function findLabel(control: ValueControl, value: string): string {
  return labels.get(control)?.get(value) ?? value
}

export function listChosen(control: ValueControl): string[] {
  return control instanceof HTMLSelectElement ? [...control.selectedOptions].map(({ value }) => value) : [control.value]
}

/** Adds a value, or removes a chosen value, and tells a screen reader. */
export function toggleChoice(select: HTMLSelectElement, value: string): void {
  const label = findLabel(select, value)
  const option = [...select.options].find((each) => each.value === value) ?? new Option(label, value)
  const isAdded = !option.selected

  // A value from the server keeps its position, so that choosing it again undoes the change.
  if (!option.defaultSelected) select.append(option)
  option.selected = isAdded

  const status = select.parentElement?.querySelector(':scope > [role=status]') as HTMLElement
  status.textContent = `${status.dataset[isAdded ? 'addedText' : 'removedText']}: ${label}`
}

/** Keeps a morph from dropping the visitor's choices, as long as the server renders the same values as before. */
export function keepChoices(): void {
  beforeSwap(({ tasks }) => {
    for (const next of tasks.flatMap(({ fragment }) =>
      queryAll<HTMLSelectElement>('[data-combobox] > select', fragment),
    )) {
      const current = document.getElementById(next.id)
      if (!(current instanceof HTMLSelectElement) || writeDefaults(current) !== writeDefaults(next)) continue

      for (const { value, text } of next.options) rememberLabel(current, value, text)
      next.replaceChildren(
        ...[...current.options].map(
          ({ text, value, defaultSelected }) => new Option(text, value, defaultSelected, defaultSelected),
        ),
      )
    }
  })
}

export function showChips(select: HTMLSelectElement): void {
  const defaults = writeDefaults(select)
  // A morph reuses the old options for new values, and such an option may still be unselected.
  if ((renderedValues.get(select) ?? defaults) !== defaults)
    for (const option of select.options) option.selected = option.defaultSelected
  renderedValues.set(select, defaults)

  const list = select.parentElement?.querySelector('[data-chips]') as HTMLElement
  const chips = [...select.selectedOptions].map((option) => {
    if (!labels.get(select)?.has(option.value)) rememberLabel(select, option.value, option.text)
    option.text = findLabel(select, option.value)
    return createChip(option, list.nextElementSibling as HTMLTemplateElement)
  })

  // Equal chips are kept, because one of them may have the focus.
  const isSame =
    chips.length === list.children.length && chips.every((chip, index) => chip.isEqualNode(list.children.item(index)))
  if (!isSame) list.replaceChildren(...chips)
}

function createChip({ value, text }: HTMLOptionElement, template: HTMLTemplateElement): Element {
  const chip = document.importNode(template.content.firstElementChild as Element, true)
  const button = chip.querySelector('button')

  chip.firstElementChild?.append(text)
  button?.setAttribute('data-value', value)
  button?.setAttribute('aria-label', `${button.ariaLabel} ${text}`)
  return chip
}

function writeDefaults({ options }: HTMLSelectElement): string {
  return JSON.stringify([...options].flatMap(({ value, defaultSelected }) => (defaultSelected ? [value] : [])))
}
