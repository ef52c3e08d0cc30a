// Reads, compares and writes what a form holds.
import {
  addMissingOptions,
  announceChange,
  type Control,
  groupByName,
  readTexts,
  writeTexts,
} from '../control-values.ts'
import { formEvents } from '../form-events.ts'
import { reservedFields } from '../protocol.ts'
import { queryAll } from '../ui/delegation.ts'

/** The texts of each field, by name. A list also has an entry for its number of rows. */
export type Values = Map<string, string[]>

/** Groups a form's controls by name. Disabled controls are included, because they may be enabled later. */
export function groupControls(form: HTMLFormElement): Map<string, Control[]> {
  const selector = ':is(input, select, textarea):not([type=submit], [type=button], [type=reset], noscript *)'
  const controls = [...form.elements].filter((element): element is Control => element.matches(selector))
  return groupByName(controls.filter(({ name }) => name))
}

export function readValues(form: HTMLFormElement, read: (control: Control) => string[] = readTexts): Values {
  const values: Values = new Map([...groupControls(form)].map(([name, controls]) => [name, controls.flatMap(read)]))
  for (const [list, rows] of findRows(form)) values.set(`${getListName(list)}.#`, [String(rows.length)])
  return values
}

/** Reads a form as the server rendered it. The visitor or the browser may have filled it before the script ran. */
export function readDefaults(form: HTMLFormElement): Values {
  return readValues(form, (control) => {
    // Alpine, and not the markup, gives a bound control its first value.
    if ('_x_model' in control || Object(Reflect.get(control, '_x_bindings')).value !== undefined)
      return readTexts(control)

    const [scratch, copy] = [document.createElement('form'), control.cloneNode(true) as Control]
    for (const name of ['form', 'name', 'id']) copy.removeAttribute(name)
    scratch.append(copy)
    scratch.reset()
    return readTexts(copy)
  })
}

/** Lists the names whose values differ. A blank field equals a missing field. */
export function listDifferences(one: Values, other: Values): string[] {
  const write = (texts: string[] = []): string => JSON.stringify(texts.filter(Boolean))
  return [...new Set([...one.keys(), ...other.keys()])].filter(
    (name) => write(one.get(name)) !== write(other.get(name)),
  )
}

/** Returns the rows of each list. An outer list comes before the lists inside it. */
export function findRows(root: Element): Map<HTMLElement, HTMLElement[]> {
  return new Map(queryAll('[data-rows]', root).map((list) => [list, listRows(list)]))
}

export function listRows(list: Element): HTMLElement[] {
  return queryAll(':scope > [data-row]', list)
}

export function getListName(list: Element): string {
  return list.querySelector(`:scope > [name=${reservedFields.add}]`)?.getAttribute('value') ?? ''
}

/** Replaces the rows of a list. `undefined` stands for a new, blank row. */
export function setRows(list: Element, rows: (Element | undefined)[], isEdited: boolean): void {
  const template = list.querySelector(':scope > template') as HTMLTemplateElement
  const createRow = (): Element => document.importNode(template.content.firstElementChild as Element, true)

  for (const row of listRows(list)) row.remove()
  template.before(...rows.map((row) => row ?? createRow()))
  list.dispatchEvent(new CustomEvent(formEvents.refilled, { bubbles: true, detail: { isEdited } }))
}

/** Writes values into a form, and announces each change as if the visitor had made it. */
export function writeValues(form: HTMLFormElement, values: Values): void {
  const changed: Control[] = []

  for (const [name, controls] of groupControls(form)) {
    const texts = values.get(name)
    for (const [index, control] of texts ? controls.entries() : []) {
      const before = String(readTexts(control))
      if (control instanceof HTMLSelectElement) addMissingOptions(control, texts as string[])
      writeTexts(control, texts as string[], index)
      if (String(readTexts(control)) !== before && (control.type !== 'radio' || readTexts(control).length > 0))
        changed.push(control)
    }
  }
  for (const control of changed) announceChange(control)
  form.dispatchEvent(new Event('change', { bubbles: true }))
}
