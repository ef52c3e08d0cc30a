import { announceChange } from '../control-values.ts'
import { reservedFields } from '../protocol.ts'
import {
  findLabel,
  keepChoices,
  listChosen,
  rememberLabel,
  showChips,
  toggleChoice,
  type ValueControl,
} from '../ui/combobox-values.ts'
import { isPopoverOpen, on, queryAll } from '../ui/delegation.ts'
import { beforeRequest, beforeSwap, onRender } from '../ui/htmx-events.ts'
import { findNextItem } from '../ui/keyboard-navigation.ts'
import { keepPositioned } from '../ui/positioning.ts'

const fieldSelector = '[data-combobox] > [role=combobox]'
const optionSelector = '[data-combobox] [role=option]'
const arrows = ['ArrowUp', 'ArrowDown']

/** The fields that are waiting for results. A response that arrives after a choice or a blur does not open the list. */
const awaitingResults = new WeakSet<Element>()
/** The fields whose list of options has just been replaced. */
const withNewResults = new Set<Element>()
/** The value that each field last announced with a `change` event. */
const announcedValues = new WeakMap<Element, string>()

keepPositioned('[data-combobox] > [popover]', (popup) => getField(popup))

on('click', fieldSelector, (field: HTMLInputElement) => !isPopoverOpen(getElements(field).popup) && search(field))

on('input', fieldSelector, (field: HTMLInputElement, { isTrusted }) => {
  const { valueInput } = getElements(field)
  // After Back, a script restores the text together with the value.
  if (!isTrusted && field !== document.activeElement) return rememberLabel(valueInput, valueInput.value, field.value)
  if (!isMultiple(valueInput)) {
    if (!announcedValues.has(field)) announcedValues.set(field, valueInput.value)
    valueInput.value = ''
  }
  activate(field, undefined)
  search(field)
})

on('keydown', fieldSelector, (field: HTMLInputElement, event) => {
  const { key, altKey, isComposing } = event
  const { popup, options, active, valueInput } = getElements(field)
  if (isComposing || field.readOnly) return

  if (isMultiple(valueInput)) {
    const last = listChosen(valueInput).at(-1)
    if (key === 'Backspace' && field.value === '' && !event.repeat && last !== undefined) toggle(field, last)
    // The form would be submitted without the value that the visitor is still looking for.
    if (key === 'Enter' && field.value !== '') event.preventDefault()
  }

  if (!isPopoverOpen(popup)) {
    if (key === 'Escape') awaitingResults.delete(field)
    if (!arrows.includes(key)) return
    search(field)
  } else if (key === 'Escape' || (altKey && key === 'ArrowUp')) close(field)
  else if (arrows.includes(key)) activate(field, findNextItem(key, options, active, arrows))
  else if (key !== 'Enter') return
  else if (active) choose(field, active)
  event.preventDefault()
})

// Text without a chosen option is cleared, because the text would look like a value.
on('focusout', fieldSelector, (field: HTMLInputElement) => {
  if (!document.hasFocus()) return
  close(field)
  const { valueInput } = getElements(field)
  if (isMultiple(valueInput)) field.value = ''
  else if (valueInput.value === '') choose(field, undefined)
})

on('click', '[data-combobox] [data-chips] button', (button) => {
  const field = getField(button)
  field.focus()
  toggle(field, button.dataset.value as string)
})

// Other scripts set the value too, as when a draft is restored. They may pass its label in `data-label`.
on('change', '[data-combobox] > [role=combobox] + *', (valueInput: ValueControl) => {
  announcedValues.delete(getField(valueInput))
  if (!isMultiple(valueInput)) rememberLabel(valueInput, valueInput.value, valueInput.dataset.label)
  showValue(getField(valueInput))
})
// The `reset` event fires before the form's values are reset.
on('reset', 'form', () => setTimeout(showAll))
// A form announces a new row with `change`.
on('change', 'form', (form, { target }) => target === form && showAll())

on('mousedown', '[data-combobox] > [popover]', (_, event) => event.preventDefault())
on('pointermove', optionSelector, (option) => activate(getField(option), option))
on('click', optionSelector, (option) => choose(getField(option), option))

// On every keystroke, htmx would send the whole enclosing form, including its passwords and files.
beforeRequest((field, request) => {
  if (!(field instanceof HTMLInputElement) || !field.matches(fieldSelector)) return

  const body = new FormData()
  body.set(reservedFields.bound, request.body.get(reservedFields.bound) as string)
  // After a choice, the text is that option's label. The query is then empty, so that all options are listed.
  const { valueInput } = getElements(field)
  const isLabel = !isMultiple(valueInput) && valueInput.value !== ''
  body.set(field.parentElement?.dataset.combobox as string, isLabel ? '' : field.value)
  request.body = body
})

beforeSwap(({ ctx }) => ctx.finish && withNewResults.add(ctx.sourceElement))

keepChoices()
onRender(showAll)

function showAll(): void {
  for (const field of queryAll<HTMLInputElement>(fieldSelector)) {
    if (withNewResults.has(field) && awaitingResults.has(field)) showResults(field)
    showValue(field)
  }
  withNewResults.clear()
}

/** Makes the visible parts match the control that holds the value. */
function showValue(field: HTMLInputElement): void {
  const { valueInput, list } = getElements(field)
  // A morph skips the popup, so its list may still have the id of another row.
  list.id = field.getAttribute('aria-controls') as string
  field.required = field.ariaRequired === 'true' && !(isMultiple(valueInput) && listChosen(valueInput).length > 0)

  if (isMultiple(valueInput)) showChips(valueInput)
  else if (!awaitingResults.has(field) && !announcedValues.has(field)) {
    rememberLabel(valueInput, field.dataset.chosen ?? '', field.defaultValue)
    field.value = valueInput.dataset.label = findLabel(valueInput, valueInput.value)
  }
  updateAria(field)
}

function search(field: HTMLInputElement): void {
  if (field.readOnly) return
  awaitingResults.add(field)
  field.dispatchEvent(new Event('lookup'))
}

function showResults(field: HTMLInputElement): void {
  const { popup, list, options, valueInput } = getElements(field)
  for (const [index, option] of options.entries()) option.id = `${list.id}-${index}`

  if (!isPopoverOpen(popup)) popup.showPopover({ source: field })
  list.hidden = options.length === 0
  ;(popup.querySelector(':scope > [role=status] > p') as HTMLElement).hidden = options.length > 0

  // With several values, Enter on a chosen option removes it, so the list starts at an option that is not chosen.
  const chosen = listChosen(valueInput)
  const start = options.find(({ dataset }) => chosen.includes(dataset.value as string) !== isMultiple(valueInput))
  activate(field, start ?? (isMultiple(valueInput) ? undefined : options[0]))
}

function activate(field: HTMLInputElement, active: HTMLElement | undefined): void {
  for (const option of getElements(field).options) option.toggleAttribute('data-active', option === active)
  active?.scrollIntoView({ block: 'nearest' })
  updateAria(field)
}

function choose(field: HTMLInputElement, option: HTMLElement | undefined): void {
  const { valueInput } = getElements(field)
  const value = option?.dataset.value ?? ''
  const label = option?.dataset.label ?? option?.textContent.trim() ?? ''
  rememberLabel(valueInput, value, label)

  if (isMultiple(valueInput)) {
    // A list that no text has filtered stays open for the next choice.
    if (field.value !== '') close(field)
    field.value = ''
    toggle(field, value)
    return
  }

  const previous = announcedValues.get(field) ?? valueInput.value
  announcedValues.delete(field)
  valueInput.value = value
  field.value = valueInput.dataset.label = label
  close(field)
  if (value !== previous) announceChange(valueInput)
}

function toggle(field: HTMLInputElement, value: string): void {
  const { valueInput } = getElements(field)
  toggleChoice(valueInput as HTMLSelectElement, value)
  announceChange(valueInput)
}

function isMultiple(valueInput: ValueControl): valueInput is HTMLSelectElement {
  return valueInput instanceof HTMLSelectElement
}

function close(field: HTMLInputElement): void {
  awaitingResults.delete(field)
  getElements(field).popup.togglePopover(false)
  updateAria(field)
}

/** Derives the ARIA attributes from the state of the list, so that they can be set again after a morph. */
function updateAria(field: HTMLInputElement): void {
  const { popup, active, options, valueInput } = getElements(field)
  const chosen = listChosen(valueInput)
  for (const option of options)
    option.ariaSelected = String(
      isMultiple(valueInput) ? chosen.includes(option.dataset.value as string) : option === active,
    )
  field.ariaExpanded = String(isPopoverOpen(popup) && options.length > 0)

  if (active && isPopoverOpen(popup)) field.setAttribute('aria-activedescendant', active.id)
  else field.removeAttribute('aria-activedescendant')
}

function getField(part: Element): HTMLInputElement {
  return part.closest('[data-combobox]')?.firstElementChild as HTMLInputElement
}

interface ComboboxElements {
  valueInput: ValueControl
  popup: HTMLElement
  list: HTMLElement
  options: HTMLElement[]
  active: HTMLElement | undefined
}

function getElements(field: HTMLInputElement): ComboboxElements {
  const popup = field.parentElement?.querySelector('[popover]') as HTMLElement
  const options = queryAll('[role=option]', popup)
  const active = options.find((option) => option.hasAttribute('data-active'))
  const valueInput = field.nextElementSibling as ValueControl
  return { valueInput, popup, list: popup.firstElementChild as HTMLElement, options, active }
}
