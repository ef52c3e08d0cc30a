// Remembers what the visitor typed and chose on a page that is swapped out, and puts it back after Back or Forward. The
// values stay in this script's memory, and are never written to storage.
import {
  addMissingOptions,
  announceChange,
  type Control,
  isSecret,
  readDefaultTexts,
  readTexts,
  writeTexts,
} from './control-values.ts'
import { formEvents } from './form-events.ts'
import { reservedFields } from './protocol.ts'
import { findContainerId, identify, visibleControlSelector } from './records.ts'

interface ControlState {
  values: string[]
  /** What the server had rendered. If the server now renders something else, its newer value wins. */
  defaults: string[]
  /** The labels of the values, for a combobox. Its options are the visitor's choices, so a new page lacks them. */
  labels: string[]
  isEdited: boolean
}

interface PageMemory {
  /** The states of the controls, by their identity. Controls that cannot be told apart share an entry. */
  controls: Map<string, ControlState[]>
  rowCounts: Map<string, number>
}

const maxPages = 50
const addButtonSelector = `[data-rows] > button[name=${reservedFields.add}]`
/** A value that is derived anew in every redraw must not cause redraws for ever. */
const maxRestores = 5

const pages = new Map<string, PageMemory>()
const revealedPasswords = new WeakSet<Node>()

const editedControls = new WeakSet<EventTarget>()
/** The forms whose changes the visitor agreed to discard. They are not remembered, unless they are edited again. */
const abandonedForms = new WeakSet<EventTarget>()

/**
 * The states that Back puts back, until the visitor edits the page. A redraw or Alpine may still bring their controls
 * or options, and a redraw may derive a value that the visitor had overwritten.
 */
let recalled: PageMemory['controls'] = new Map()
const restoreCounts = new Map<ControlState, number>()
let isRestoring = false

export function watchPageMemory(): void {
  for (const name of ['input', 'change', 'submit', 'reset']) addEventListener(name, onEdit, true)
  addEventListener('htmx:after:swap', (event) => (event as CustomEvent).detail.ctx.isRedraw && restoreControls(true))
  addEventListener(formEvents.abandoned, ({ target }) => abandonedForms.add(target as EventTarget))
  new MutationObserver((records) => {
    for (const { target, oldValue } of records) if (oldValue === 'password') revealedPasswords.add(target)
  }).observe(document, { subtree: true, attributeFilter: ['type'], attributeOldValue: true })
}

function onEdit({ target }: Event): void {
  if (isRestoring) return
  editedControls.add(target as EventTarget)
  abandonedForms.delete((target as Control).form ?? (target as EventTarget))
  recalled.clear()
}

export function rememberPage(): void {
  const controls = [...groupControls()].map(([key, likes]) => [key, likes.map(readState)] as const)
  const rowCounts = listAddButtons().map((button) => [describeList(button), countRows(button)] as const)

  recalled.clear()
  pages.delete(getEntryKey())
  pages.set(getEntryKey(), { controls: new Map(controls), rowCounts: new Map(rowCounts) })
  if (pages.size > maxPages) pages.delete(pages.keys().next().value as string)
}

export function recallPage(): void {
  const memory = pages.get(getEntryKey())
  if (!memory) return

  addMissingRows(memory.rowCounts)
  recalled = new Map(memory.controls)
  restoreCounts.clear()
  restoreControls(false)
}

function restoreControls(isAfterRedraw: boolean): void {
  const changed: Control[] = []

  for (const [key, likes] of recalled.size > 0 ? groupControls() : []) {
    const states = recalled.get(key)
    if (states?.length !== likes.length) continue

    for (const [index, state] of states.entries()) {
      const control = likes[index] as Control
      const count = restoreCounts.get(state) ?? 0
      const isDue = count === 0 || (isAfterRedraw && state.isEdited && count < maxRestores)
      if (!isDue || !restore(control, state)) continue

      restoreCounts.set(state, count + 1)
      if (state.isEdited) editedControls.add(control)
      changed.push(control)
    }
  }

  // A control that would call the server gets no events, since Back is no edit.
  isRestoring = true
  for (const control of changed)
    if (!control.closest('[hx-post]:is([hx-trigger*=input], [hx-trigger*=change])')) announceChange(control)
  isRestoring = false

  // Alpine shows the controls that depend on these values a moment later.
  if (changed.length > 0) setTimeout(restoreControls, 0, false)
}

function getEntryKey(): string {
  return `${navigation.currentEntry?.key} ${location.pathname}`
}

function groupControls(): Map<string, Control[]> {
  const groups = new Map<string, Control[]>()

  for (const control of document.querySelectorAll<Control>(visibleControlSelector)) {
    // A table keeps its own selection, and its filters are in the URL.
    if (control.closest('[data-select], [data-filters]') || isAbandoned(control)) continue
    if (control.type === 'file' || isSecret(control) || revealedPasswords.has(control)) continue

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

function readState(control: Control): ControlState {
  return {
    values: readTexts(control),
    defaults: readDefaultTexts(control),
    labels: control instanceof HTMLSelectElement ? [...control.selectedOptions].map(({ text }) => text) : [],
    isEdited: editedControls.has(control),
  }
}

/** Returns whether the control has changed. */
function restore(control: Control, { values, defaults, labels }: ControlState): boolean {
  if (`${readDefaultTexts(control)}` !== `${defaults}` || `${readTexts(control)}` === `${values}`) return false
  // Checking a radio button unchecks the others.
  if (control.type === 'radio' && values.length === 0) return false

  if (control instanceof HTMLSelectElement) {
    if (control.matches('[data-combobox] > *')) addMissingOptions(control, values, labels)
    if (!control.multiple && ![...control.options].some(({ value }) => values.includes(value))) return false
  }
  const before = `${readTexts(control)}`
  writeTexts(control, values)
  return `${readTexts(control)}` !== before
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
  return [...document.querySelectorAll<HTMLButtonElement>(addButtonSelector)].filter((each) => !isAbandoned(each))
}

function isAbandoned({ form }: Control | HTMLButtonElement): boolean {
  return form !== null && abandonedForms.has(form)
}

function describeList({ form, value }: HTMLButtonElement): string {
  return describe(form) + value
}

function countRows(addButton: Element): number {
  return addButton.parentElement?.querySelectorAll(':scope > [data-row]').length ?? 0
}
