import { ownFields } from '../protocol.ts'
import { all, isShowing, on } from '../ui/delegation.ts'
import { keepPlaced } from '../ui/placing.ts'
import { stepBy } from '../ui/stepping.ts'
import { beforeRequest, beforeSwap, whenDrawn } from '../ui/swaps.ts'

const anyField = '[data-combobox] > [role=combobox]'
const anyOption = '[data-combobox] [role=option]'
const arrows = ['ArrowUp', 'ArrowDown']

/** The fields whose visitor is waiting for results. A reply that comes after they have chosen or left opens nothing. */
const asking = new WeakSet<Element>()
/** The fields whose list has just been replaced. */
const answered = new Set<Element>()
/** The value that each field has last told the page of. */
const told = new WeakMap<Element, string>()

keepPlaced('[data-combobox] > [popover]', (popup) => fieldOf(popup))

on('click', anyField, (field: HTMLInputElement) => !isShowing(partsOf(field).popup) && search(field))

on('input', anyField, (field: HTMLInputElement) => {
  const { holder } = partsOf(field)
  if (!told.has(field)) told.set(field, holder.value)
  holder.value = ''
  activate(field, undefined)
  search(field)
})

on('keydown', anyField, (field: HTMLInputElement, event) => {
  const { key, altKey, isComposing } = event
  const { popup, options, active } = partsOf(field)
  if (isComposing) return

  if (!isShowing(popup)) {
    if (key === 'Escape') asking.delete(field)
    if (!arrows.includes(key)) return
    search(field)
  } else if (key === 'Escape' || (altKey && key === 'ArrowUp')) close(field)
  else if (arrows.includes(key)) activate(field, stepBy(key, options, active, arrows))
  else if (key !== 'Enter') return
  else if (active) choose(field, active)
  event.preventDefault()
})

// Text that was never chosen is no value, and must not look like one.
on('focusout', anyField, (field: HTMLInputElement) => {
  if (!document.hasFocus()) return
  close(field)
  if (partsOf(field).holder.value === '') choose(field, undefined)
})

on('mousedown', '[data-combobox] > [popover]', (_, event) => event.preventDefault())
on('pointermove', anyOption, (option) => activate(fieldOf(option), option))
on('click', anyOption, (option) => choose(fieldOf(option), option))

// htmx would send the whole form around the field, with its passwords and files, at each letter.
beforeRequest((field, request) => {
  if (!(field instanceof HTMLInputElement) || !field.matches(anyField)) return

  const body = new FormData()
  body.set(ownFields.bound, request.body.get(ownFields.bound) as string)
  // With a choice made, the text is its label, and the visitor wants to see the others.
  body.set(field.parentElement?.dataset.combobox as string, partsOf(field).holder.value === '' ? field.value : '')
  request.body = body
})

beforeSwap(({ ctx }) => ctx.finish && answered.add(ctx.sourceElement))

whenDrawn(() => {
  for (const field of all<HTMLInputElement>(anyField)) {
    const { holder } = partsOf(field)
    field.required = field.ariaRequired === 'true'

    if (answered.has(field) && asking.has(field)) showResults(field)
    else if (!asking.has(field) && holder.value === holder.defaultValue) field.value = field.defaultValue
    describe(field)
  }
  answered.clear()
})

function search(field: HTMLInputElement): void {
  if (field.readOnly) return
  asking.add(field)
  field.dispatchEvent(new Event('lookup'))
}

function showResults(field: HTMLInputElement): void {
  const { popup, list, options, holder } = partsOf(field)
  for (const [index, option] of options.entries()) option.id = `${list.id}-${index}`

  if (!isShowing(popup)) popup.showPopover({ source: field })
  list.hidden = options.length === 0
  ;(popup.querySelector(':scope > [role=status] > p') as HTMLElement).hidden = options.length > 0
  activate(field, options.find(({ dataset }) => dataset.value === holder.value) ?? options[0])
}

function activate(field: HTMLInputElement, active: HTMLElement | undefined): void {
  for (const option of partsOf(field).options) option.ariaSelected = String(option === active)
  active?.scrollIntoView({ block: 'nearest' })
  describe(field)
}

function choose(field: HTMLInputElement, option: HTMLElement | undefined): void {
  const { holder } = partsOf(field)
  const before = told.get(field) ?? holder.value

  told.delete(field)
  holder.value = option?.dataset.value ?? ''
  field.value = option?.dataset.label ?? option?.textContent.trim() ?? ''
  close(field)
  if (holder.value !== before)
    for (const name of ['input', 'change']) holder.dispatchEvent(new Event(name, { bubbles: true }))
}

function close(field: HTMLInputElement): void {
  asking.delete(field)
  partsOf(field).popup.togglePopover(false)
  describe(field)
}

/** From the state of the list, so that it can be said again after a morph. */
function describe(field: HTMLInputElement): void {
  const { popup, active, options } = partsOf(field)
  field.ariaExpanded = String(isShowing(popup) && options.length > 0)

  if (active && isShowing(popup)) field.setAttribute('aria-activedescendant', active.id)
  else field.removeAttribute('aria-activedescendant')
}

function fieldOf(part: Element): HTMLInputElement {
  return part.closest('[data-combobox]')?.firstElementChild as HTMLInputElement
}

interface Parts {
  holder: HTMLInputElement
  popup: HTMLElement
  list: HTMLElement
  options: HTMLElement[]
  active: HTMLElement | undefined
}

function partsOf(field: HTMLInputElement): Parts {
  const popup = field.parentElement?.querySelector('[popover]') as HTMLElement
  const options = all('[role=option]', popup)
  const active = options.find(({ ariaSelected }) => ariaSelected === 'true')
  const holder = field.nextElementSibling as HTMLInputElement
  return { holder, popup, list: popup.firstElementChild as HTMLElement, options, active }
}
