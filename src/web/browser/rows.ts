import { formEvents } from './form-events.ts'
import { clearProblem } from './form-problems.ts'
import { htmx } from './htmx.ts'
import { reservedFields } from './protocol.ts'

const nameAttributes = ['name', 'data-row', 'data-error']
const idAttributes = ['id', 'for', 'aria-describedby', 'aria-controls']

/** Lists whose rows differ from the rows that the server rendered. A morph must skip these lists. */
const editedLists = new WeakSet<Element>()

/**
 * Handles the buttons that add and remove rows. Without JavaScript, these buttons submit the form, and the server
 * renders it again with one row more or fewer.
 */
export function watchRows(): void {
  document.addEventListener(formEvents.refilled, (event) => {
    const list = event.target as Element
    renumber(list)
    htmx.process(list)
    if ((event as CustomEvent).detail.isEdited) editedLists.add(list)
    else editedLists.delete(list)
  })

  document.addEventListener('click', (event) => {
    const button = (event.target as Element).closest(
      `button:is([name=${reservedFields.add}], [name=${reservedFields.remove}])`,
    )
    const list = button?.closest('[data-rows]')
    if (!button || !list) return
    event.preventDefault()

    const form = list.closest('form') as HTMLFormElement
    const added = button === getAddButton(list) ? addRow(list) : void button.closest('[data-row]')?.remove()
    renumber(list)
    editedLists.add(list)
    if (added) htmx.process(added)

    clearProblem(form)
    form.dispatchEvent(new Event('change', { bubbles: true }))
    ;(added?.querySelector<HTMLElement>('input:not([type=hidden]), select, textarea') ?? getAddButton(list)).focus()
  })
}

export function hasEditedRows(element: Element): boolean {
  return editedLists.has(element)
}

/** Lets a morph update the form's lists again, because the server has now received their rows. */
export function markRowsSaved(form: Element): void {
  for (const list of form.querySelectorAll('[data-rows]')) editedLists.delete(list)
}

/** Runs a morph that may update the edited lists, because its markup was rendered from their rows. */
export async function withEditedRows(form: Element, morph: () => Promise<void>): Promise<void> {
  const edited = [...form.querySelectorAll('[data-rows]')].filter(hasEditedRows)
  markRowsSaved(form)
  await morph()
  for (const list of edited) editedLists.add(list)
}

/** After a form is reset, removes the rows that were added to each list, except rows that contain new text. */
export function dropBlankRows(form: Element): void {
  for (const list of form.querySelectorAll<HTMLElement>('[data-rows]:not([data-filled], [data-filled] *)')) {
    const added = listRows(list).slice(Number(list.dataset.rows))
    for (const row of added) {
      const fields = [...row.querySelectorAll<HTMLInputElement>('input, textarea')]
      if (fields.every(({ value, defaultValue }) => value === defaultValue)) row.remove()
      else editedLists.add(list)
    }
    renumber(list)
  }
}

function addRow(list: Element): Element {
  const template = list.querySelector(':scope > template') as HTMLTemplateElement
  const row = document.importNode(template.content.firstElementChild as Element, true)
  template.before(row)
  return row
}

/** Renumbers the rows, because the server numbers rows without gaps and uses those numbers in its issues. */
function renumber(list: Element): void {
  const formId = list.closest('form')?.getAttribute('id') as string
  const [rows, addButton] = [listRows(list), getAddButton(list)]

  for (const [index, row] of rows.entries())
    rename(row, row.dataset.row as string, `${addButton.value}.${index}`, formId)
  addButton.disabled = rows.length >= Number(list.getAttribute('data-max') ?? Infinity)
}

function rename(element: Element, from: string, to: string, formId: string): void {
  const valueIsFieldName = Object.values<string>(reservedFields).includes(element.getAttribute('name') as string)

  for (const { name, value } of [...element.attributes]) {
    if (idAttributes.includes(name))
      element.setAttribute(name, value.replaceAll(`${formId}.${from}`, `${formId}.${to}`))
    else if ((nameAttributes.includes(name) || (valueIsFieldName && name === 'value')) && value.startsWith(from))
      element.setAttribute(name, to + value.slice(from.length))
  }
  for (const child of (element instanceof HTMLTemplateElement ? element.content : element).children)
    rename(child, from, to, formId)
}

function listRows(list: Element): HTMLElement[] {
  return [...list.querySelectorAll<HTMLElement>(':scope > [data-row]')]
}

function getAddButton(list: Element): HTMLButtonElement {
  return list.querySelector(`:scope > [name=${reservedFields.add}]`) as HTMLButtonElement
}
