// Fills the controls that the app wrote itself, or took from the UI kit, from the form's `values`.

import { reservedFields } from '../browser/protocol.ts'
import { type Child, Dynamic, Markup, type Props } from '../html/node.ts'
import { toControlTexts, toInstant } from './control-values.ts'
import { isOwnSubmitButton, recordDefaultButton } from './default-button.ts'
import { isSecret } from './field-kinds.ts'
import { type FieldSchema, findSchema, getItemSchema, isInstant, toFieldName } from './field-schema.ts'
import { fillCheckable, fillSelect, renderPlainNote } from './fill-choices.ts'
import { type FormState, getSubmittedTexts } from './form-state.ts'
import { type GivenValue, getGivenValue, renderValueNotes } from './given-values.ts'
import { fitInput, toNumber } from './input-texts.ts'
import { isNamedControl, mapElements, renderThen } from './map-elements.ts'
import { findNumberSchema, getNumberAttributes, hasLimits, renderNumberSupport } from './number-inputs.ts'

/** The fields that were found inside the disabled fieldset around a node. */
const disabledFieldsKey = /* @__PURE__ */ Symbol('disabled fields')
const reservedNames: unknown[] = Object.values(reservedFields)

/** Puts the form's `values` in each control that has no value of its own. */
export function fillControls(fields: Child, state: FormState): Child {
  /** How many inputs of each name have been filled. Several inputs with one name show the items of a list. */
  const counts = new Map<string, number>()

  function fill(element: Markup): Child {
    const { tag, props } = element
    if (isOwnSubmitButton(element, state)) return recordDefaultButton(element, state)
    if (tag === 'fieldset' && props.disabled) return keepDisabledFields(element, state)

    const schema = findControlSchema(element, state)
    const name = schema && toFieldName(schema.path)
    if (!schema || !name || state.generatedNames.has(name)) return element

    if (tag === 'select') return fillSelect(element, schema, state)
    if (props.type === 'checkbox' || props.type === 'radio') return fillCheckable(element, schema, state)

    const position = counts.get(name) ?? 0
    counts.set(name, position + 1)
    return fillTextControl(element, schema, state, getItemSchema(schema) ? position : 0)
  }
  return mapElements(fields, fill)
}

function findControlSchema(element: Markup, { id, root }: FormState): FieldSchema | undefined {
  const { name, form = id } = element.props
  if (form !== id) return undefined
  return isNamedControl(element) && !reservedNames.includes(name) ? findSchema(root, name as string) : undefined
}

function fillTextControl(element: Markup, schema: FieldSchema, state: FormState, position: number): Child {
  const { tag, props } = element
  const own = props.value ?? props.children
  const hasOwn = own !== undefined && own !== null
  const found = getGivenValue(state, schema, Boolean(props.disabled))
  // A redraw may have changed the app's own value. If it has not, the browser script keeps the visitor's text.
  const fromValues = hasOwn && state.isRedraw ? { ...found, isShown: true } : found

  // A secret and a file are never written into the page. Only their absence is noted.
  if (props.type === 'password' || props.type === 'file' || isSecret(schema.path)) {
    if (hasOwn || fromValues.value !== undefined || props.disabled) return element
    return [element, renderValueNotes(state, schema, fromValues, { texts: props.type === 'file' ? [] : [''] }, props)]
  }
  if (hasOwn && typeof own === 'object' && !(own instanceof Date)) return element

  const numberSchema = findNumberSchema(schema)
  // A script that is bound to the input expects the browser's own number input, and JavaScript notation.
  const isConverted = props.type === 'number' && numberSchema !== undefined && !Object.keys(props).some(isBinding)
  const isNative = props.type === 'range' || (props.type === 'number' && !isConverted)
  const type = isConverted ? 'text' : props.type

  const given = hasOwn ? readOwnValue(own, props, schema, fromValues) : fromValues
  const texts = listTexts(given, hasOwn, { ...props, type }, schema, state, isNative)
  const text = texts[hasOwn && given.isShown ? 0 : position]
  const isFilled = hasOwn || text !== undefined || given.isKnown
  const fitted = tag === 'textarea' ? { value: text ?? '' } : fitInput({ ...props, type }, text)
  const showsInstant = type === 'datetime-local' && isInstant(schema) && given.isShown && typeof own !== 'string'

  const control = new Markup(tag, {
    ...props,
    ...(isConverted && getNumberAttributes(state, numberSchema, props)),
    ...(isFilled && { ...fitted, children: undefined }),
    ...(!hasOwn && fromValues.value !== undefined && { 'data-filled': true }),
    ...(showsInstant && { 'data-instant': toInstant(given.value) }),
  })
  const isList = getItemSchema(schema) !== undefined
  const shown = {
    texts: props.disabled ? [] : [fitted.value],
    isDisabled: Boolean(props.disabled) && !isList,
    isPartial: isList,
    isRounded: type === 'range' && !isList,
    needsNote: isConverted && hasLimits(props),
  }
  return [
    control,
    renderValueNotes(state, schema, given, shown, props),
    isConverted && renderNumberSupport(schema, props, given.value),
    (isNative || (type === 'hidden' && typeof own === 'string')) && renderPlainNote(schema, state, props),
  ]
}

function isBinding(attribute: string): boolean {
  return /^(~|x-model|(x-bind)?:(value|min|max|step)$)/.test(attribute) && attribute !== '~call'
}

/** A blank is how an app writes "no value" in an attribute, so a blank is read like a blank that was typed. */
function readOwnValue(own: unknown, { type }: Props, schema: FieldSchema, { isShown }: GivenValue): GivenValue {
  const isNumberText = (type === 'number' || type === 'range') && findNumberSchema(schema) && typeof own === 'string'
  const value = isNumberText && String(toNumber(own)) === own ? Number(own) : own
  return { value, isKnown: own !== '', isShown: isShown || type === 'hidden' }
}

function listTexts(
  { value, isShown }: GivenValue,
  hasOwn: boolean,
  { type }: Props,
  schema: FieldSchema,
  state: FormState,
  isNative: boolean,
): string[] {
  if (!isShown) return getSubmittedTexts(state, schema.path) ?? []
  if (hasOwn && typeof value === 'string') return [value]

  const items = Array.isArray(value) || value instanceof Set ? [...value] : [value]
  // Number and range inputs take a number in JavaScript notation, whatever the locale is.
  if (isNative && items.every((item) => typeof item === 'number')) return items.map(String)
  if (type === 'datetime-local') return toControlTexts(value, 'datetime', schema, state.call)
  return toControlTexts(value, type === 'date' ? 'date' : 'text', schema, state.call)
}

/**
 * Nothing inside a disabled `<fieldset>` is submitted, not even a hidden input. The notes for its fields are therefore
 * rendered after the outermost disabled fieldset.
 */
function keepDisabledFields(fieldset: Markup, state: FormState): Child {
  function collect(element: Markup, all: FieldSchema[]): Markup {
    const { name, type, value } = element.props
    // A field without a value may have only a marker, and no control.
    const isMarker = name === reservedFields.shown || name === reservedFields.note
    const marked = isMarker ? findSchema(state.root, String(value).split('\t')[0] as string) : undefined
    const schema = marked && hasNoItems(getGivenValue(state, marked).value) ? marked : findControlSchema(element, state)
    if (schema && type !== 'password' && type !== 'file' && !isSecret(schema.path)) all.push(schema)
    return element
  }

  function renderNotes(all: FieldSchema[]): Child {
    const schemas = new Map(all.map((schema) => [toFieldName(schema.path), schema]))
    return [...schemas.values()].map((schema) =>
      renderValueNotes(state, schema, getGivenValue(state, schema, true), { isDisabled: true }),
    )
  }

  return new Dynamic(({ scope }) => {
    const outer = scope[disabledFieldsKey] as FieldSchema[] | undefined
    const all = outer ?? []
    const collected = mapElements(fieldset, (element) => collect(element, all))
    const inside = new Dynamic((writer) => writer.writeWithin({ [disabledFieldsKey]: all }, collected))
    return renderThen(inside, (html) => [html, !outer && renderNotes(all)])
  })
}

function hasNoItems(value: unknown): boolean {
  if (value === undefined || value === null) return true
  return (Array.isArray(value) || value instanceof Set) && [...value].length === 0
}
