// Remembers what the visitor typed and chose on a page that is swapped out, and puts it back after Back or Forward. The
// values stay in this script's memory, and are never written to storage.
import { reservedFields } from './protocol.ts'
import { findContainerId, identify, visibleControlSelector } from './records.ts'

type ControlElement = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement

interface ControlState {
  values: string[]
  /** What the server had rendered. If the server now renders something else, its newer value wins. */
  defaults: string[]
  /** The options of a combobox for several values. They are the visitor's choices, so a new page lacks them. */
  choices?: HTMLOptionElement[]
}

interface PageMemory {
  /** The states of the controls, by their identity. Controls that cannot be told apart share an entry. */
  controls: Map<string, ControlState[]>
  rowCounts: Map<string, number>
}

const maxPages = 50
const addButtonSelector = `[data-rows] > button[name=${reservedFields.add}]`
/** A password is recognized by its name too, because a button may have revealed it by changing its type. */
const secretName = /pass(word|wd|phrase|code)|pwd|secret|one-time-code|\bcc-|\b(pass|pin|otp|cv[cv])\b/i

const pages = new Map<string, PageMemory>()
const revealedPasswords = new WeakSet<Node>()

/** The states that Back has not put back yet. A redraw may still bring their controls or options. */
let unrestored: PageMemory['controls'] = new Map()

export function watchPageMemory(): void {
  addEventListener('input', ({ isTrusted }) => isTrusted && unrestored.clear(), true)
  addEventListener('submit', () => unrestored.clear(), true)
  addEventListener('htmx:after:swap', (event) => (event as CustomEvent).detail.ctx.isRedraw && restoreControls())
  new MutationObserver((records) => {
    for (const { target, oldValue } of records) if (oldValue === 'password') revealedPasswords.add(target)
  }).observe(document, { subtree: true, attributeFilter: ['type'], attributeOldValue: true })
}

export function rememberPage(): void {
  const controls = [...groupControls()].map(([key, likes]) => [key, likes.map(readState)] as const)
  const rowCounts = listAddButtons().map((button) => [describeList(button), countRows(button)] as const)

  unrestored.clear()
  pages.delete(getEntryKey())
  pages.set(getEntryKey(), { controls: new Map(controls), rowCounts: new Map(rowCounts) })
  if (pages.size > maxPages) pages.delete(pages.keys().next().value as string)
}

export function recallPage(): void {
  const memory = pages.get(getEntryKey())
  if (!memory) return

  addMissingRows(memory.rowCounts)
  unrestored = new Map(memory.controls)
  restoreControls()
}

function restoreControls(): void {
  const changed: ControlElement[] = []

  for (const [key, likes] of unrestored.size > 0 ? groupControls() : []) {
    const states = unrestored.get(key)
    if (states?.length !== likes.length) continue

    const restored = likes.filter((control, index) => restore(control, states[index] as ControlState))
    if (restored.length > 0) unrestored.delete(key)
    changed.push(...restored)
  }

  // Scripts that follow a control need its events. A control that would call the server gets none, since Back is no edit.
  for (const control of changed) {
    if (control.closest('[hx-post]:is([hx-trigger*=input], [hx-trigger*=change])')) continue
    for (const name of ['input', 'change']) control.dispatchEvent(new Event(name, { bubbles: true }))
  }
}

function getEntryKey(): string {
  return `${navigation.currentEntry?.key} ${location.pathname}`
}

function groupControls(): Map<string, ControlElement[]> {
  const groups = new Map<string, ControlElement[]>()

  for (const control of document.querySelectorAll<ControlElement>(visibleControlSelector)) {
    // A table keeps its own selection, and its filters are in the URL.
    if (control.type === 'file' || isSecret(control) || control.closest('[data-select], [data-filters]')) continue

    const row = control.closest('[data-row]')
    const key = [control.form, row, control].map(describe).join() + (row?.matches('[data-record]') ? '' : control.name)
    groups.set(key, [...(groups.get(key) ?? []), control])
  }
  return groups
}

/** The signed arguments are part of the description, so one user's text is not shown to the next user of the tab. */
function describe(element: Element | null): string {
  if (!element) return ''
  const token = element.querySelector(`:scope > [name=${reservedFields.bound}]`)?.getAttribute('value')
  return JSON.stringify([identify(element), findContainerId(element), token ?? element.getAttribute('hx-vals')])
}

function isSecret(control: ControlElement): boolean {
  const names = `${control.name} ${control.getAttribute('autocomplete')}`
  return control.type === 'password' || revealedPasswords.has(control) || secretName.test(names)
}

function readState(control: ControlElement): ControlState {
  if (control instanceof HTMLSelectElement) {
    const list = (key: 'selected' | 'defaultSelected'): string[] =>
      [...control.options].flatMap((option) => (option[key] ? option.value : []))
    const choices = control.matches('[data-combobox] > *') ? [...control.selectedOptions] : []
    return {
      values: list('selected'),
      defaults: list('defaultSelected'),
      choices: choices.map(({ text, value }) => new Option(text, value)),
    }
  }
  if (isBox(control)) return { values: [`${control.checked}`], defaults: [`${control.defaultChecked}`] }
  return { values: [control.value], defaults: [control.defaultValue] }
}

/** Returns whether the control has changed. */
function restore(control: ControlElement, { values, defaults, choices = [] }: ControlState): boolean {
  const now = readState(control)
  if (`${now.defaults}` !== `${defaults}` || `${now.values}` === `${values}`) return false

  if (control instanceof HTMLSelectElement) {
    control.append(...choices.filter(({ value }) => !defaults.includes(value)))
    const options = [...control.options]
    if (!control.multiple && !options.some(({ value }) => values.includes(value))) return false
    for (const option of options) option.selected = values.includes(option.value)
  } else if (isBox(control)) {
    // Checking a radio button unchecks the others.
    if (control.type === 'radio' && values[0] === 'false') return false
    control.checked = values[0] === 'true'
  } else control.value = values[0] as string
  return true
}

function isBox(control: ControlElement): control is HTMLInputElement & { type: 'checkbox' | 'radio' } {
  return control.type === 'checkbox' || control.type === 'radio'
}

/** The lists are read again after each added row, because that row may have lists of its own. */
function addMissingRows(counts: Map<string, number>): void {
  const { activeElement } = document
  const { scrollX, scrollY } = window
  const findShortList = (): HTMLButtonElement | undefined =>
    listAddButtons().find((each) => each.matches(':enabled') && countRows(each) < (counts.get(describeList(each)) ?? 0))

  let button = findShortList()
  if (!button) return
  for (; button; button = findShortList())
    button.click()

    // Adding a row moves the focus to it.
  ;(activeElement as HTMLElement | null)?.focus({ preventScroll: true })
  scrollTo(scrollX, scrollY)
}

function listAddButtons(): HTMLButtonElement[] {
  return [...document.querySelectorAll<HTMLButtonElement>(addButtonSelector)]
}

function describeList({ form, value }: HTMLButtonElement): string {
  return describe(form) + value
}

function countRows(addButton: Element): number {
  return addButton.parentElement?.querySelectorAll(':scope > [data-row]').length ?? 0
}
