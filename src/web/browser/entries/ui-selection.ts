// Row selection in a table. The selection is a set of keys, and the checkboxes only show it. It therefore stays with
// its records when rows move, or leave for another page. A hidden input submits each selected row that is not shown.
import { on, queryAll } from '../ui/delegation.ts'
import { beforeSwap, onRender, type UiSwapDetail } from '../ui/htmx-events.ts'

interface Selection {
  table: HTMLElement
  keys: Set<string>
  /** The keys in the `values` of the table's form, as the server last rendered them. */
  defaults: Set<string> | undefined
}

const tableSelector = '[data-selection]'
const selections = new Map<string, Selection>()
let isTraversal = false

window.navigation?.addEventListener('navigate', ({ navigationType }) => {
  isTraversal = navigationType === 'traverse'
})

on('change', '[data-select=row]', (box: HTMLInputElement) => select(box, [box.value], box.checked))

on('change', '[data-select=page]', (box: HTMLInputElement) => {
  const keys = listBoxes(getTable(box)).map(({ value }) => value)
  select(box, keys, box.checked)
})

on('click', '[data-select=matching]', (button) => select(button, readKeys(getTable(button))?.[0] ?? [], true))
on('click', '[data-select=none]', (button) => select(button, [...getSelection(getTable(button)).keys], false))

on('reset', 'form', (form) => {
  for (const selection of selections.values())
    if (getForm(selection.table) === form) selection.keys = new Set(selection.defaults)
  // The browser resets the checkboxes after this event.
  setTimeout(renderAll)
})

beforeSwap(deselectSubmitted)
onRender(renderAll)

function select(control: Element, keys: string[], isSelected: boolean): void {
  const selection = getSelection(getTable(control))
  for (const key of keys) selection.keys[isSelected ? 'add' : 'delete'](key)
  render(selection)
}

/** After a bulk action has succeeded, deselects its rows. A selection that a form's `values` filled is kept. */
function deselectSubmitted({ ctx }: UiSwapDetail): void {
  const { sourceElement, sourceEvent, request, finish } = ctx
  const isBulkAction = sourceEvent?.type === 'submit' || sourceElement.matches('button[hx-include]')
  if (!finish || !isBulkAction || !request?.body) return

  for (const { table, keys, defaults } of selections.values()) {
    const isSent = sourceEvent?.type !== 'submit' || getForm(table) === sourceElement
    if (!isSent || defaults?.size) continue
    for (const key of request.body.getAll(findPart(table, 'bar')?.dataset.name as string)) keys.delete(key as string)
  }
}

function getSelection(table: HTMLElement): Selection {
  const current = [...selections.values()].find((each) => each.table === table)
  if (current) return current

  const id = `${location.pathname} ${table.dataset.selection}`
  const known = selections.get(id)
  // Back and Forward replace the page, and bring back its selection. Any other new table starts afresh.
  if (known && isTraversal) return Object.assign(known, { table })

  const inputs = [
    ...queryAll<HTMLInputElement>('input', findPart(table, 'elsewhere')),
    ...listBoxes(table).filter(({ checked }) => checked),
  ]
  const selection = { table, keys: new Set(inputs.map(({ value }) => value)), defaults: readDefaults(table) }
  selections.set(id, selection)
  return selection
}

function renderAll(): void {
  for (const table of queryAll(tableSelector)) {
    const selection = getSelection(table)
    followServer(selection)
    render(selection)
  }
}

/** Applies the server's changes: to the form's `values`, and records that no longer exist. */
function followServer(selection: Selection): void {
  const { table, keys, defaults: before } = selection
  // A live region renders the table without its form.
  const after = readDefaults(table) ?? before
  selection.defaults = after

  for (const key of before ?? []) if (!after?.has(key)) keys.delete(key)
  for (const key of after ?? []) if (!before?.has(key)) keys.add(key)

  // A key in the form's `values` stays, because an untouched form must save what it was given.
  const listed = readKeys(table)
  const existing = new Set(listed?.flat())
  if (listed) for (const key of keys) if (!existing.has(key) && !after?.has(key)) keys.delete(key)
}

function readDefaults(table: HTMLElement): Set<string> | undefined {
  const text = findPart(table, 'bar')?.dataset.initial
  return text ? new Set(JSON.parse(text)) : undefined
}

function render({ table, keys }: Selection): void {
  const boxes = listBoxes(table)
  const shown = new Set(boxes.map(({ value }) => value))
  const elsewhere = [...keys].filter((key) => !shown.has(key))
  const pageBox = findPart(table, 'page') as HTMLInputElement
  const { name, form, selectedText = '', elsewhereText = '' } = (findPart(table, 'bar') as HTMLElement).dataset

  for (const box of boxes) box.checked = keys.has(box.value)
  pageBox.checked = boxes.length > 0 && boxes.every(({ checked }) => checked)
  pageBox.indeterminate = !pageBox.checked && boxes.some(({ checked }) => checked)

  findPart(table, 'elsewhere')?.replaceChildren(
    ...elsewhere.map((value) => {
      const input = Object.assign(document.createElement('input'), { type: 'hidden', name, value })
      if (form) input.setAttribute('form', form)
      return input
    }),
  )

  const count = findPart(table, 'count') as HTMLElement
  const note = elsewhere.length > 0 ? ` (${elsewhereText.replace('{0}', `${elsewhere.length}`)})` : ''
  const text = selectedText.replace('{0}', `${keys.size}`) + note
  // A screen reader announces every write, even of the same text.
  if (count.textContent !== text) count.textContent = text

  const hasMore = pageBox.checked && readKeys(table)?.[0].some((key) => !keys.has(key))
  turnOff(findPart(table, 'matching'), 'hidden', !hasMore, pageBox)
  turnOff(findPart(table, 'none'), 'hidden', keys.size === 0, pageBox)
  turnOff(findPart(table, 'actions'), 'disabled', keys.size === 0, pageBox)
}

/** Hides or disables a part. If the part has the focus, the focus moves to `fallback`, so that it is not lost. */
function turnOff(part: HTMLElement | undefined, attribute: string, isOff: boolean, fallback: HTMLElement): void {
  if (isOff && part?.contains(document.activeElement)) fallback.focus({ preventScroll: true })
  part?.toggleAttribute(attribute, isOff)
}

/** Returns the keys that match the query and the other keys, if the server has listed them. */
function readKeys(table: HTMLElement): [matching: string[], others: string[]] | undefined {
  const text = findPart(table, 'bar')?.dataset.keys
  return text && JSON.parse(text)
}

function getForm(table: HTMLElement): Element | null {
  const id = findPart(table, 'bar')?.dataset.form
  return id ? document.getElementById(id) : table.closest('form')
}

function getTable(part: Element): HTMLElement {
  return part.closest(tableSelector) as HTMLElement
}

function listBoxes(table: HTMLElement): HTMLInputElement[] {
  return queryAll<HTMLInputElement>('[data-select=row]', table).filter((box) => getTable(box) === table)
}

function findPart(table: HTMLElement, name: string): HTMLElement | undefined {
  return queryAll(`[data-select=${name}]`, table).find((part) => getTable(part) === table)
}
