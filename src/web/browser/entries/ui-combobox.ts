import { reservedFields } from '../protocol.ts'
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

on('input', fieldSelector, (field: HTMLInputElement) => {
  const { valueInput } = getElements(field)
  if (!announcedValues.has(field)) announcedValues.set(field, valueInput.value)
  valueInput.value = ''
  activate(field, undefined)
  search(field)
})

on('keydown', fieldSelector, (field: HTMLInputElement, event) => {
  const { key, altKey, isComposing } = event
  const { popup, options, active } = getElements(field)
  if (isComposing) return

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
  if (getElements(field).valueInput.value === '') choose(field, undefined)
})

on('mousedown', '[data-combobox] > [popover]', (_, event) => event.preventDefault())
on('pointermove', optionSelector, (option) => activate(getField(option), option))
on('click', optionSelector, (option) => choose(getField(option), option))

// On every keystroke, htmx would send the whole enclosing form, including its passwords and files.
beforeRequest((field, request) => {
  if (!(field instanceof HTMLInputElement) || !field.matches(fieldSelector)) return

  const body = new FormData()
  body.set(reservedFields.bound, request.body.get(reservedFields.bound) as string)
  // After a choice, the text is that option's label. The query is then empty, so that all options are listed.
  body.set(
    field.parentElement?.dataset.combobox as string,
    getElements(field).valueInput.value === '' ? field.value : '',
  )
  request.body = body
})

beforeSwap(({ ctx }) => ctx.finish && withNewResults.add(ctx.sourceElement))

onRender(() => {
  for (const field of queryAll<HTMLInputElement>(fieldSelector)) {
    const { valueInput } = getElements(field)
    field.required = field.ariaRequired === 'true'

    if (withNewResults.has(field) && awaitingResults.has(field)) showResults(field)
    else if (!awaitingResults.has(field) && valueInput.value === valueInput.defaultValue)
      field.value = field.defaultValue
    updateAria(field)
  }
  withNewResults.clear()
})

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
  activate(field, options.find(({ dataset }) => dataset.value === valueInput.value) ?? options[0])
}

function activate(field: HTMLInputElement, active: HTMLElement | undefined): void {
  for (const option of getElements(field).options) option.ariaSelected = String(option === active)
  active?.scrollIntoView({ block: 'nearest' })
  updateAria(field)
}

function choose(field: HTMLInputElement, option: HTMLElement | undefined): void {
  const { valueInput } = getElements(field)
  const previous = announcedValues.get(field) ?? valueInput.value

  announcedValues.delete(field)
  valueInput.value = option?.dataset.value ?? ''
  field.value = option?.dataset.label ?? option?.textContent.trim() ?? ''
  close(field)
  if (valueInput.value !== previous)
    for (const name of ['input', 'change']) valueInput.dispatchEvent(new Event(name, { bubbles: true }))
}

function close(field: HTMLInputElement): void {
  awaitingResults.delete(field)
  getElements(field).popup.togglePopover(false)
  updateAria(field)
}

/** Derives the ARIA attributes from the state of the list, so that they can be set again after a morph. */
function updateAria(field: HTMLInputElement): void {
  const { popup, active, options } = getElements(field)
  field.ariaExpanded = String(isPopoverOpen(popup) && options.length > 0)

  if (active && isPopoverOpen(popup)) field.setAttribute('aria-activedescendant', active.id)
  else field.removeAttribute('aria-activedescendant')
}

function getField(part: Element): HTMLInputElement {
  return part.closest('[data-combobox]')?.firstElementChild as HTMLInputElement
}

interface ComboboxElements {
  valueInput: HTMLInputElement
  popup: HTMLElement
  list: HTMLElement
  options: HTMLElement[]
  active: HTMLElement | undefined
}

function getElements(field: HTMLInputElement): ComboboxElements {
  const popup = field.parentElement?.querySelector('[popover]') as HTMLElement
  const options = queryAll('[role=option]', popup)
  const active = options.find(({ ariaSelected }) => ariaSelected === 'true')
  const valueInput = field.nextElementSibling as HTMLInputElement
  return { valueInput, popup, list: popup.firstElementChild as HTMLElement, options, active }
}
