// Fills the checkboxes, radio buttons and selects that the app wrote itself, or took from the UI kit.

import { readScalar } from '../../contract/codec/text-scalars.ts'
import { isBoolean } from '../../contract/codec/text-shapes.ts'
import { getLocale } from '../../server/core/call/i18n.ts'
import { make } from '../html/make.ts'
import { type Child, Markup, type Props } from '../html/node.ts'
import { renderNote } from './control-notes.ts'
import { toControlTexts } from './control-values.ts'
import { type FieldSchema, getItemSchema, toFieldName } from './field-schema.ts'
import { type FormState, getSubmittedTexts } from './form-state.ts'
import { type GivenValue, getCheckboxValue, getGivenValue, listUnlisted, renderValueNotes } from './given-values.ts'
import { getOptionText, mapElements, renderThen } from './map-elements.ts'
import { findNumberSchema } from './number-inputs.ts'
import { getDecimalSeparator } from './numbers.ts'

export function fillCheckable(element: Markup, schema: FieldSchema, state: FormState): Child {
  const { tag, props } = element
  const text = String(props.value ?? 'on')
  const isList = getItemSchema(schema) !== undefined
  const isSwitch = props.type === 'checkbox' && !isList && isBoolean(schema.members)
  const isDisabled = Boolean(props.disabled)
  const plainNote = renderPlainNote(schema, state, props)

  if (props.checked !== undefined) {
    if (!isDisabled || isList || !(isSwitch || props.checked)) return [element, plainNote]
    const value = isSwitch ? Boolean(props.checked) : readScalar(text, schema.members)
    return [element, renderOwnDisabled(value, schema, state, props)]
  }

  const given = (isSwitch ? getCheckboxValue : getGivenValue)(state, schema, isDisabled)
  const checked = listChosen(given, schema, state).includes(toChoiceKey(text, schema))
  const control = new Markup(tag, { ...props, checked, ...markFilled(given) })
  const shown = {
    texts: checked && !isDisabled ? [text] : [],
    isDisabled: isDisabled && isSwitch,
    isUnordered: isList,
    isPartial: isList,
    needsNote: true,
  }
  return [control, renderValueNotes(state, schema, given, shown, props), plainNote]
}

export function fillSelect(element: Markup, schema: FieldSchema, state: FormState): Child {
  const { tag, props } = element
  const isDisabled = Boolean(props.disabled)
  const given = getGivenValue(state, schema, isDisabled)
  const own = findSelectedText(props.children)
  const plainNote = renderPlainNote(schema, state, props)

  // A selected option without a value is a placeholder, and not a value of the app's own.
  if (own || (given.isShown && !given.isKnown))
    return [
      element,
      own && isDisabled ? renderOwnDisabled(readScalar(own, schema.members), schema, state, props) : plainNote,
    ]

  const keys = listChosen(given, schema, state)
  const wanted = props.multiple ? [...new Set(keys)] : [keys[0] ?? '']
  const missing = new Set(wanted)
  const listed = new Set<string>()
  let hasOwnChoice = false

  function select(option: Markup): Child {
    if (option.tag === 'optgroup' && option.props.disabled) return moveDisabledToOptions(option)
    if (option.tag !== 'option') return option

    const key = toChoiceKey(getOptionText(option), schema)
    listed.add(key)
    hasOwnChoice ||= Boolean(option.props.selected) && key !== ''
    // A browser does not submit a disabled option.
    if (missing.delete(key)) return new Markup('option', { ...option.props, selected: true, disabled: false })
    return key === '' ? new Markup('option', { ...option.props, selected: false }) : option
  }

  const options = renderThen(mapElements(props.children as Child, select), (html) => {
    if (hasOwnChoice) return html
    const unlisted = listUnlisted(state, schema, given, wanted, (text) => listed.has(text))
    // Without a selected option, the browser would select the first option on the visitor's behalf.
    const needsBlank = !props.multiple && [...missing].some((text) => !unlisted.includes(text))
    return [
      needsBlank && make('option', { value: '', selected: true }),
      html,
      unlisted.map((value) => make('option', { value, selected: missing.has(value) }, value)),
    ]
  })

  // The options that components return are not known yet, so their texts count as unlisted in the note.
  const unlisted = wanted.filter((text) => text !== '' && !listed.has(text))
  const shown = { texts: wanted, unlisted, isDisabled, isUnordered: Boolean(props.multiple) }
  return [
    new Markup(tag, { ...props, children: options, ...markFilled(given) }),
    renderValueNotes(state, schema, given, shown, props),
    plainNote,
  ]
}

/** The app writes the value of an option in JavaScript notation, in which 1.125 is not the 1125 of German. */
export function renderPlainNote(schema: FieldSchema, { call }: FormState, props: Props): Child {
  const mayBeMisread = findNumberSchema(schema) && getDecimalSeparator(getLocale(call)) !== '.' && !props.disabled
  return mayBeMisread && renderNote(toFieldName(schema.path), { isPlain: true }, props)
}

function renderOwnDisabled(value: unknown, schema: FieldSchema, state: FormState, props: Props): Child {
  return renderValueNotes(state, schema, { value, isKnown: true, isShown: true }, { isDisabled: true }, props)
}

function listChosen({ value, isShown }: GivenValue, schema: FieldSchema, state: FormState): string[] {
  if (!isShown) return (getSubmittedTexts(state, schema.path) ?? []).map((text) => toChoiceKey(text, schema))

  const items = Array.isArray(value) || value instanceof Set ? [...value] : [value]
  const toTexts = (item: unknown): string[] =>
    typeof item === 'number'
      ? [String(item)]
      : toControlTexts(item, 'select', getItemSchema(schema) ?? schema, state.call)
  return items.flatMap(toTexts)
}

/** Returns one spelling for the texts that mean the same value, such as `on`, `1` and `true`, or `1.50` and `1.5`. */
function toChoiceKey(text: string, schema: FieldSchema): string {
  const value = readScalar(text, (getItemSchema(schema) ?? schema).members)
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : text
}

function markFilled({ value }: GivenValue): Props {
  return value === undefined ? {} : { 'data-filled': true }
}

function findSelectedText(child: unknown): string | undefined {
  if (Array.isArray(child)) return child.map(findSelectedText).find(Boolean)
  if (!(child instanceof Markup)) return undefined
  return child.props.selected ? getOptionText(child) : findSelectedText(child.props.children)
}

function moveDisabledToOptions({ tag, props }: Markup): Markup {
  const disable = (option: Markup): Markup =>
    option.tag === 'option' && !option.props.selected ? option.attr('disabled') : option
  return new Markup(tag, { ...props, disabled: false, children: mapElements(props.children as Child, disable) })
}
