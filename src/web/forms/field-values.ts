// Decides what the control of a `Field` shows, and renders the notes that keep its value exact.

import type { Child, Props } from '../html/node.ts'
import { type ControlOption, toControlTexts } from './control-values.ts'
import type { ControlKind } from './field-kinds.ts'
import { acceptsEmptyString, type FieldSchema, getItemSchema, toFieldName } from './field-schema.ts'
import { type FormState, getInitialValue, getSubmittedTexts } from './form-state.ts'
import { type GivenValue, getCheckboxValue, getGivenValue, listUnlisted, renderValueNotes } from './given-values.ts'
import { fitInput } from './input-texts.ts'
import { findNumberSchema, hasLimits, renderNumberSupport } from './number-inputs.ts'

export interface FieldValue {
  given: GivenValue
  texts: string[]
  options: ControlOption[]
  /** The attributes that the value needs, which override the attributes derived from the type. */
  attributes: Props
  notes: Child
}

/** What a `Field` knows about its control before the value is considered. */
interface ControlBasics {
  kind: ControlKind
  options: ControlOption[]
  /** The attributes that the app passed. */
  own: Props
}

const inputTypes: Partial<Record<ControlKind, string>> = {
  ...{ text: 'text', email: 'email', phone: 'tel', url: 'url', search: 'search' },
  ...{ number: 'number', date: 'date', time: 'time', datetime: 'datetime-local' },
}

export function resolveFieldValue(state: FormState, schema: FieldSchema, control: ControlBasics): FieldValue {
  const { kind, own } = control
  const isList = getItemSchema(schema) !== undefined
  const isDisabled = Boolean(own.disabled) && kind !== 'value'
  const given = (kind === 'checkbox' && !isList ? getCheckboxValue : getGivenValue)(state, schema, isDisabled)
  const allTexts = listTexts(state, schema, kind, given)
  state.generatedNames.add(toFieldName(schema.path))

  const isNumber = kind === 'number' && findNumberSchema(schema) !== undefined
  const type = isNumber ? 'text' : inputTypes[kind]
  const { value, ...attributes } = type ? fitInput({ ...own, type }, allTexts[0]) : { value: undefined }
  const texts = value === undefined || allTexts.length === 0 ? allTexts : [value]

  const isChoice = kind === 'select' || kind === 'radio' || (kind === 'checkbox' && isList)
  const listed = new Set(control.options.map((option) => option.value))
  const unlisted = isChoice ? listUnlisted(state, schema, given, texts, (text) => listed.has(text)) : []
  const options = [...unlisted.map((text) => ({ value: text, label: text })), ...control.options]

  // The browser would refuse to submit an empty string that was given, although the type allows it.
  const isBlankValid = typeof given.value === 'string' && given.value.trim() === '' && acceptsEmptyString(schema)
  const shown = {
    texts: listSubmittedTexts(kind, texts, options, isList),
    unlisted,
    isDisabled,
    isUnordered: isChoice && isList,
    needsNote: isBlankValid || (isNumber && hasLimits(own)),
  }
  // A secret and a file are never written into the page. Only their absence is noted.
  const isWithheld = (kind === 'password' || kind === 'file') && given.value !== undefined

  return {
    given,
    texts,
    options,
    attributes: { ...attributes, ...(isBlankValid && !isWithheld && { required: false }) },
    notes: [
      // A money control renders its own notes.
      !isWithheld && kind !== 'money' && renderValueNotes(state, schema, given, shown, own),
      isNumber && renderNumberSupport(schema, own, given.value),
    ],
  }
}

/** Whether a field's text has line breaks, which only a text area can show. */
export function hasSeveralLines(state: FormState, schema: FieldSchema): boolean {
  const texts = [getGivenValue(state, schema).value, getSubmittedTexts(state, schema.path)?.[0]]
  return texts.some((text) => typeof text === 'string' && /[\r\n]/.test(text))
}

/** Lists the texts that a control submits while it is untouched. */
function listSubmittedTexts(kind: ControlKind, texts: string[], options: ControlOption[], isList: boolean): string[] {
  if (kind === 'hidden' || kind === 'value') return texts
  if (kind === 'file') return []
  if (kind === 'checkbox' && !isList) return texts[0] === 'true' ? ['true'] : []
  if (kind !== 'radio' && kind !== 'checkbox' && !(kind === 'select' && isList)) return [texts[0] ?? '']

  const chosen = new Set(texts)
  return options.map(({ value }) => value).filter((value) => chosen.has(value))
}

function listTexts(state: FormState, schema: FieldSchema, kind: ControlKind, given: GivenValue): string[] {
  const initial = toControlTexts(getInitialValue(state, schema), kind, schema, state.call)
  const texts = given.isShown
    ? toControlTexts(given.value, kind, schema, state.call)
    : (getSubmittedTexts(state, schema.path) ?? [])
  if (kind !== 'hidden' && kind !== 'value') return texts

  // These kinds render an input for each text, so each further text counts as a row.
  return state.reserveRows(texts.length - Math.max(initial.length, 1)) ? texts : []
}
