// Builds the request that a browser would send for a form. An entry that a person could not make is an error, so that a
// test cannot pass with a field that the page lacks.

import { parseFragment, serialize } from 'parse5'
import {
  type Element,
  getAttribute,
  hasAttribute,
  listAncestors,
  listElements,
  parsePage,
  readText,
} from './documents.ts'
import type { FormEntries, FormEntry, SubmitOptions } from './visitor.ts'

type Pair = [name: string, value: string | Blob]

/** The names of the buttons that Kingpost adds to a form. They are pressed only on request. */
const builtInButtons = ['_add', '_remove', '_kingpost-redraw']
const maxRows = 10_000

export function buildSubmission(
  html: string,
  pageUrl: URL,
  entries: FormEntries,
  options: SubmitOptions,
): [url: URL, init: RequestInit] {
  const page = parsePage(html)
  for (const name of Object.keys(entries)) addRows(listElements(page), name)

  const elements = listElements(page)
  const form = chooseForm(elements, Object.keys(entries), options)
  const controls = listControls(form, elements)
  const button = findButton(controls, options.button)
  const pairs = listPairs(controls.filter(isField), entries)
  const getSetting = (name: string): string | undefined =>
    (button && getAttribute(button, `form${name}`)) ?? getAttribute(form, name)

  if (button && getName(button)) pairs.push([getName(button), getAttribute(button, 'value') ?? ''])
  return encodeRequest(pairs, new URL(getSetting('action') ?? '', pageUrl), getSetting('method'), getSetting('enctype'))
}

function encodeRequest(pairs: Pair[], url: URL, method = 'get', type = ''): [URL, RequestInit] {
  const texts = new URLSearchParams(
    pairs.map(([name, value]): [string, string] => [name, typeof value === 'string' ? value : (value as File).name]),
  )
  if (method.toLowerCase() !== 'post') return [new URL(`?${texts}`, url), {}]
  if (type !== 'multipart/form-data') return [url, { method: 'POST', body: texts }]

  const body = new FormData()
  for (const [name, value] of pairs) body.append(name, value)
  return [url, { method: 'POST', body }]
}

/** Copies the blank row of each list until the list has the row that a name such as `items.2.price` needs. */
function addRows(elements: Element[], name: string): void {
  for (const list of elements.filter((element) => hasAttribute(element, 'data-rows'))) {
    const children = list.childNodes.filter((child) => 'tagName' in child)
    const addButton = children.find((child) => getName(child) === '_add')
    const template = children.find(({ tagName }) => tagName === 'template')
    const prefix = `${addButton && getAttribute(addButton, 'value')}.`
    if (!template || !name.startsWith(prefix)) continue

    const limit = Number(getAttribute(list, 'data-max') ?? maxRows)
    const count = Math.min(Number.parseInt(name.slice(prefix.length), 10) + 1, limit)
    for (let index = children.filter((child) => hasAttribute(child, 'data-row')).length; index < count; index++) {
      const [row] = parseFragment(serialize(template).replaceAll(`"${prefix}_`, `"${prefix}${index}`)).childNodes
      list.childNodes.push(Object.assign(row as Element, { parentNode: list }))
      addRows(listElements(row as Element), name)
    }
  }
}

function chooseForm(elements: Element[], names: string[], { form: id, button }: SubmitOptions): Element {
  const forms = elements.filter(({ tagName }) => tagName === 'form')
  const listNames = (form: Element): string[] => listControls(form, elements).filter(isEditable).map(getName)
  const matching = forms.filter(
    (form) =>
      (id === undefined || getAttribute(form, 'id') === id) &&
      (button === undefined || findButton(listControls(form, elements), button)) &&
      names.every((name) => listNames(form).includes(name)),
  )
  if (matching.length === 1) return matching[0] as Element

  const describe = (form: Element): string => {
    const buttons = listControls(form, elements).filter(isSubmitButton).map(getButtonText).filter(Boolean)
    const fields = [...new Set(listNames(form))]
    return `\n  ${getAttribute(form, 'id') ?? '(no id)'}: fields ${JSON.stringify(fields)}, buttons ${JSON.stringify(buttons)}`
  }
  const wanted = JSON.stringify({ form: id, button, fields: names })
  if (matching.length > 1)
    throw new Error(`Several forms match ${wanted}. Name a button or a form:${matching.map(describe).join('')}`)
  throw new Error(`No form matches ${wanted}. The page has:${forms.map(describe).join('') || ' no form.'}`)
}

/** Lists the enabled controls of a form, including those outside it that name it as their owner. */
function listControls(form: Element, elements: Element[]): Element[] {
  return elements.filter((element) => {
    if (!/^(input|select|textarea|button)$/.test(element.tagName)) return false

    const [owner, ancestors] = [getAttribute(element, 'form'), listAncestors(element)]
    const isOwned = owner === undefined ? ancestors.includes(form) : owner === getAttribute(form, 'id')
    return isOwned && ![element, ...ancestors].some((each) => hasAttribute(each, 'disabled'))
  })
}

function findButton(controls: Element[], text: string | undefined): Element | undefined {
  const buttons = controls.filter(isSubmitButton)
  if (text !== undefined) return buttons.find((button) => getButtonText(button) === text)
  return buttons.find((button) => !hasAttribute(button, 'aria-hidden') && !builtInButtons.includes(getName(button)))
}

function listPairs(fields: Element[], entries: FormEntries): Pair[] {
  const untouched = fields.filter((field) => !Object.hasOwn(entries, getName(field)) || !isEditable(field))
  const entered = Object.entries(entries).flatMap(([name, entry]) => {
    const controls = fields.filter((field) => getName(field) === name && isEditable(field))
    return enter(controls, [entry].flat()).map((value): Pair => [name, value])
  })
  return [...untouched.flatMap((field) => readDefaults(field).map((text): Pair => [getName(field), text])), ...entered]
}

/** Returns what the controls of one name submit after a person has entered `values`. */
function enter(controls: Element[], values: FormEntry[]): (string | Blob)[] {
  const [first] = controls as [Element]
  const [name, type] = [getName(first), getType(first)]
  if (values.some((value) => value instanceof Blob !== (type === 'file')))
    throw new TypeError(`The field ${name} ${type === 'file' ? 'takes only files' : 'takes no file'}.`)
  if (type === 'file') return values as Blob[]
  if (type === 'checkbox' && controls.length === 1 && typeof values[0] === 'boolean')
    return values[0] ? [getChoiceValue(first)] : []

  const texts = values.map(String)
  // A combobox for several values has a text input beside its select, so a person can enter any value.
  if (controls.some((control) => !/^(checkbox|radio|select)$/.test(getType(control)))) return texts

  const choices = type === 'select' ? listOptions(first).filter((each) => !hasAttribute(each, 'disabled')) : controls
  const offered = choices.map(getChoiceValue)
  const missing = texts.find((text) => !offered.includes(text))
  if (missing === undefined) return texts
  throw new TypeError(`The field ${name} does not offer "${missing}". It offers ${JSON.stringify(offered)}.`)
}

function readDefaults(field: Element): string[] {
  const type = getType(field)
  if (type === 'file') return []
  if (type === 'textarea') return [field.childNodes.map((child) => ('value' in child ? child.value : '')).join('')]
  if (type === 'checkbox' || type === 'radio') return hasAttribute(field, 'checked') ? [getChoiceValue(field)] : []
  if (type !== 'select') return [getAttribute(field, 'value') ?? '']

  const options = listOptions(field)
  const selected = options.filter((option) => hasAttribute(option, 'selected'))
  const chosen = hasAttribute(field, 'multiple') ? selected : [selected.at(-1) ?? options[0] ?? []].flat()
  return chosen.filter((option) => !hasAttribute(option, 'disabled')).map(getChoiceValue)
}

function listOptions(select: Element): Element[] {
  return listElements(select).filter(({ tagName }) => tagName === 'option')
}

function getChoiceValue(choice: Element): string {
  return getAttribute(choice, 'value') ?? (choice.tagName === 'option' ? readText(choice) : 'on')
}

function getButtonText(button: Element): string {
  if (hasAttribute(button, 'aria-hidden')) return ''
  return getAttribute(button, 'aria-label') ?? (readText(button) || (getAttribute(button, 'value') ?? ''))
}

function getName(control: Element): string {
  return getAttribute(control, 'name') ?? ''
}

function getType(control: Element): string {
  const { tagName } = control
  if (tagName === 'select' || tagName === 'textarea') return tagName
  return getAttribute(control, 'type') ?? (tagName === 'button' ? 'submit' : 'text')
}

function isSubmitButton(control: Element): boolean {
  return getType(control) === 'submit'
}

function isField(control: Element): boolean {
  return getName(control) !== '' && !/^(submit|button|reset|image)$/.test(getType(control))
}

function isEditable(control: Element): boolean {
  return isField(control) && getType(control) !== 'hidden' && !hasAttribute(control, 'readonly')
}
