import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { localeOf, translate } from '../pages/wording.ts'
import type { ControlKind } from './field-kinds.ts'
import { type FormState, valueAt } from './form-state.ts'
import { icon, looks } from './looks.ts'
import { fieldsAt } from './reading.ts'
import { lengthRules, numberRules, passwordPurpose, patternOf } from './rules.ts'
import { isInstant, itemOf, literalsOf, type Slot } from './slots.ts'
import { appZoneOf, instantOf, type Option } from './texts.ts'

/** All that it takes to draw one control. */
export interface Control {
  state: FormState
  slot: Slot
  /** What it is to show. */
  texts: string[]
  options: Option[]
  /** Its id, its name and its author's own, which win over those that come from the type. */
  attributes: Props
  classes: ClassValue
}

/** The bare control of each kind, with no label. */
export const controls: Record<ControlKind, (control: Control) => Child> = {
  text: (control) => textInput(control, { type: 'text' }),
  email: (control) => textInput(control, { type: 'email' }),
  phone: (control) => textInput(control, { type: 'tel' }),
  url: (control) => textInput(control, { type: 'url' }),
  search: (control) => textInput(control, { type: 'search' }),
  password,
  number: (control) => input(control, numberRules(control.slot, localeOf(control.state.call))),
  date: (control) => input(control, { type: 'date' }),
  time: (control) => input(control, { type: 'time', step: stepFor(control) }),
  datetime: dateTime,
  textarea: (control) => textArea(control, {}, looks.textarea),
  json: (control) => textArea(control, { placeholder: 'JSON', spellcheck: false }, `${looks.textarea} font-mono`),
  select,
  checkbox: (control) => (itemOf(control.slot) ? choices(control, 'checkbox') : tick(control)),
  radio: (control) => choices(control, 'radio'),
  file,
  hidden,
  value: readOnlyValue,
}

function input({ texts, attributes, classes }: Control, byType: Props, look: string = looks.input): Child {
  return make('input', { ...byType, value: texts[0], ...attributes, class: merge(look, classes) })
}

function textInput(control: Control, byType: Props): Child {
  return input(control, { ...byType, ...lengthRules(control.slot), pattern: patternOf(control.slot) })
}

function password(control: Control): Child {
  const autocomplete = passwordPurpose(control.slot, control.state.endpoint.name)
  return textInput({ ...control, texts: [] }, { type: 'password', autocomplete })
}

function textArea({ slot, texts, attributes, classes }: Control, byType: Props, look: string): Child {
  return make('textarea', { ...byType, ...lengthRules(slot), ...attributes, class: merge(look, classes) }, texts[0])
}

function dateTime(control: Control): Child {
  const { state, slot } = control
  const instant = state.typed ? undefined : instantOf(valueAt(state, slot))

  return [
    input(control, { type: 'datetime-local', step: stepFor(control), 'data-instant': instant }),
    make('noscript', {}, make('p', { class: looks.hint }, appZoneOf(state.call))),
  ]
}

/** With a finer step, a time that has seconds is valid, and is sent back as it came. */
function stepFor({ texts: [text = ''] }: Control): string | undefined {
  return /:\d\d:\d\d/.test(text) ? 'any' : undefined
}

function select({ slot, texts, options, attributes, classes }: Control): Child {
  const items = options.map(({ value, label }) => make('option', { value, selected: texts.includes(value) }, label))
  if (itemOf(slot))
    return make('select', { ...attributes, multiple: true, class: merge(looks.input, 'h-auto py-2', classes) }, items)

  // With no blank, a browser would choose the first option for the visitor.
  const { placeholder, ...own } = attributes
  const has = (text: string | undefined): boolean => options.some(({ value }) => value === text)
  const blank = !has('') && !(own.required && has(texts[0])) && make('option', { value: '' }, placeholder as Child)

  return make('div', { class: 'relative' }, [
    make('select', { ...own, class: merge(looks.input, 'appearance-none pe-9', classes) }, [blank, items]),
    icon('chevron', 'pointer-events-none absolute end-3 top-1/2 -translate-y-1/2 text-muted-foreground'),
  ])
}

function tick(control: Control): Child {
  const checked = control.texts[0] === 'true'
  return input({ ...control, texts: ['true'] }, { type: 'checkbox', checked }, looks.checkbox)
}

function choices(control: Control, type: 'checkbox' | 'radio'): Child {
  const { id, required, ...shared } = control.attributes

  return control.options.map(({ value, label }, index) => {
    // On a box, `required` would mean that this very one must be ticked.
    const attributes = { ...shared, id: `${id}-${index}`, required: type === 'radio' && required }
    const checked = control.texts.includes(value)
    const box = input({ ...control, texts: [value], attributes }, { type, checked }, looks[type])
    return make('label', { class: looks.choice }, [box, label])
  })
}

function file(control: Control): Child {
  const { call, typed } = control.state
  const label = translate('Upload', call)
  // No page can put a file back, and an optional one would be left out unnoticed.
  const isLost = fieldsAt(typed, control.slot.path)?.values.some((value) => value instanceof Blob)

  return [
    input({ ...control, texts: [] }, { type: 'file', multiple: itemOf(control.slot) !== undefined }, looks.file),
    make('progress', { 'data-upload': true, hidden: true, 'aria-label': label, class: looks.progress }),
    isLost && make('p', { class: looks.error }, translate('Choose the file again.', call)),
  ]
}

function hidden({ slot, texts, attributes }: Control): Child {
  const { id, required, ...own } = attributes
  const literals = literalsOf(slot)
  const values = texts.length === 0 && literals?.length === 1 ? literals.map(String) : texts
  return values.map((value) => make('input', { type: 'hidden', value, ...own }))
}

/** It is sent too, so that the function gets all its input. Like a hidden field, it is the visitor's word. */
function readOnlyValue(control: Control): Child {
  const { slot, texts, attributes, classes } = control
  const { name, required, ...own } = attributes
  const instant = isInstant(slot) ? instantOf(texts[0]) : undefined
  const text = texts.map((each) => displayOf(each, control)).join(', ')

  return [
    make('output', { ...own, class: merge('text-sm', classes), 'data-instant': instant }, text),
    hidden({ ...control, attributes: { name } }),
  ]
}

function displayOf(text: string, { state: { call }, slot, options }: Control): string {
  const instant = isInstant(slot) && instantOf(text)
  if (!instant) return options.find(({ value }) => value === text)?.label ?? text

  const timeZone = appZoneOf(call)
  return `${instant.toLocaleString(localeOf(call), { dateStyle: 'medium', timeStyle: 'short', timeZone })} ${timeZone}`
}
