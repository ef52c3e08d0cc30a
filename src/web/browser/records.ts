// Says which record a form, a list's row or a control is for. `record-matching.ts` and `page-memory.ts` use this to keep
// the visitor's input with its record.
import { pickRecordKeys } from './record-keys.ts'

export interface RecordIdentity {
  /** What the element is, whatever its record is: a form's function, or a control's name. */
  kind: string
  /** The key that the server made from the bound arguments. */
  key: string
  /** The hidden fields that identify the record, as JSON. */
  fields: string
}

export const groupSelector = 'form, [data-row]'
export const visibleControlSelector = 'input:not([type=hidden], [type=submit], [type=button]), select, textarea'

const rowIndex = /[.[]\d+(?=[.\]]|$)/

/** Ids that are numbered by position, or that differ in each render, and so identify nothing. */
const generatedId = /^(ui-|kp-|(row-)?form-[\w-]{8}(-\d+)?($|\.)|t-[\da-f]{18}$)/

/**
 * Notes the identifying fields of each form and row in an attribute. This must happen as the markup arrives, because
 * scripts can change hidden fields later.
 */
export function markRecords(root: ParentNode): void {
  for (const group of root.querySelectorAll(groupSelector)) {
    const fields = readRecordFields(group)
    if (fields) group.setAttribute('data-record', fields)
  }

  // Hand-written rows have no element of their own, so each of their controls is marked.
  for (const input of root.querySelectorAll<HTMLInputElement>('[type=hidden]:is([name$=".id"], [name$="[id]"])')) {
    const rowName = input.name.replace(/id]?$/, '')
    if (input.closest('[data-row]') || !rowIndex.test(rowName)) continue

    for (const control of input.closest('form')?.querySelectorAll(`[name^="${CSS.escape(rowName)}"]`) ?? [])
      control.setAttribute('data-record', JSON.stringify({ id: input.value }))
  }
}

/** Returns the identifying fields inside an element as JSON, or an empty string if there is none. */
export function readRecordFields(root: Element | DocumentFragment): string {
  const owner = root instanceof Element ? root.closest(groupSelector) : null
  const entries = [...root.querySelectorAll('input[type=hidden][name]:not([form], [data-select] *), input[name=id]')]
    .filter((input) => input.closest(groupSelector) === owner)
    .map((input): [string, string] => [getRelativeName(input), input.getAttribute('value') ?? ''])
    .filter(([name, value]) => value !== '' && !/^_(?!id$)/.test(name) && !rowIndex.test(name))

  // A repeated name is a list of values, and not a key.
  const names = entries.map(([name]) => name)
  const keys = pickRecordKeys(entries.filter(([name]) => names.indexOf(name) === names.lastIndexOf(name)))
  return keys.length > 0 ? JSON.stringify(Object.fromEntries(keys)) : ''
}

export function identify(element: Element): RecordIdentity {
  const read = (name: string): string => element.getAttribute(name) ?? ''
  const isBox = element.matches('[type=checkbox], [type=radio]')
  const name = element.matches('[data-row]') ? read('data-row').replace(/\d+/g, '') : getRelativeName(element)
  const address = read('hx-post') || (element.matches('form') ? read('action').split('?')[0] : '')

  // A control's name and id may include the position of its row, which is not needed if the row has a key.
  const isInKeyedRow = element.matches(':is(input, select, textarea):is([data-record], tr[id] *)')
  const names = [name, getAppId(element)].map((each) => (isInKeyedRow ? each.replace(rowIndex, '') : each))

  const kind = [element.localName, ...names, address, isBox ? read('value') : ''].join(' ')
  return { kind, key: read('data-key'), fields: read('data-record') }
}

/** Returns the id of the nearest ancestor whose id the app set, such as a table's row. The search stops at `boundary`. */
export function findContainerId(element: Element, boundary?: Element | null): string {
  for (let each = element.parentElement; each && each !== boundary; each = each.parentElement) {
    if (each.localName !== 'body' && getAppId(each)) return getAppId(each)
  }
  return ''
}

/** Reads the attribute, because a field named `id` hides the `id` property of its form. */
export function getId(element: Element): string {
  return element.getAttribute('id') ?? ''
}

function getAppId(element: Element): string {
  return generatedId.test(getId(element)) ? '' : getId(element)
}

/** Returns a control's name without the name of its row, which changes when the row moves. */
function getRelativeName(control: Element): string {
  const name = control.getAttribute('name') ?? ''
  const row = control.closest('[data-row]')?.getAttribute('data-row')
  return row && name.startsWith(row) ? name.slice(row.length + 1) : name
}
