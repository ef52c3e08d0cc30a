// Renders the notes that let an untouched control save exactly the value that it was given.

import { stringify } from '../../client/values.ts'
import { createFields } from '../../contract/codec/fields.ts'
import { readFields } from '../../contract/codec/text.ts'
import type { Shape } from '../../contract/shape.ts'
import type { Child, Props } from '../html/node.ts'
import { getNote, readNotedValue, renderNote, type ValueNote } from './control-notes.ts'
import {
  type FieldSchema,
  getChildSchema,
  hasOnlyKinds,
  isIndex,
  isInstant,
  listKeys,
  listLiterals,
  toFieldName,
} from './field-schema.ts'
import { type FormState, getInitialValue, showsSubmission } from './form-state.ts'
import { toSubmittedText } from './input-texts.ts'
import { fitsSchema } from './kept-values.ts'
import { findFields, readField } from './read-form.ts'

/** The value that a field starts with. */
export interface GivenValue {
  value: unknown
  /** False if the form says nothing about the field. True for an optional field that `values` leaves out. */
  isKnown: boolean
  /** False if the control shows the texts of an earlier submission, and not the value. */
  isShown: boolean
}

/** What a control does with its value. */
export interface ShownValue extends ValueNote {
  /** The note is needed even if the texts give the value back, such as when the value must pass the input's limits. */
  needsNote?: boolean
}

/** Every added option is rendered again after a failure, so a submission cannot ask for any number of them. */
const maxUnlisted = 100

/** After a submission, the value comes from the field's note, because the field's row may have moved. */
export function getGivenValue(state: FormState, schema: FieldSchema, isDisabled = false): GivenValue {
  const isSubmitted = showsSubmission(state, schema.path)
  const note = isSubmitted ? getSubmittedNote(state, schema) : undefined
  const isShown = !isSubmitted || isDisabled || note?.isDisabled === true
  const noted = note && readNotedValue(note)
  if (note?.json !== undefined && fitsSchema(noted, schema)) return { value: noted, isKnown: true, isShown }
  if (isSubmitted && schema.path.some(isIndex)) return { value: undefined, isKnown: false, isShown }

  const initial = getInitialValue(state, schema)
  // `values` accepts null for every field, so that a database row can be passed as it is.
  const value = initial === null && !fitsSchema(null, schema) ? undefined : initial
  const parent = schema.parent && getInitialValue(state, schema.parent)
  const isAbsent = schema.isOptional && typeof parent === 'object' && parent !== null
  return { value, isKnown: value !== undefined || isAbsent, isShown }
}

/** Returns the value of a control that shows its value, and the form's initial value for one that shows submitted text. */
export function getValueToShow(state: FormState, schema: FieldSchema, isDisabled: boolean): unknown {
  const { value, isShown } = getGivenValue(state, schema, isDisabled)
  return isShown ? value : getInitialValue(state, schema)
}

/** An unchecked box must be false for a parameter, because the parameter's default may be true. */
export function getCheckboxValue(state: FormState, schema: FieldSchema, isDisabled: boolean): GivenValue {
  const given = getGivenValue(state, schema, isDisabled)
  const [root] = state.root.members
  const parameters: unknown[] = state.endpoint.overloads[0]?.signature.parameters ?? []
  const isParameter = schema.path.length === 1 && root?.kind === 'object' && parameters.includes(root.properties[0])
  return isParameter && given.value === undefined ? { ...given, isKnown: false } : given
}

/** A list without rows reads as an empty list. Renders the note for a list that was null or absent instead. */
export function renderEmptyListNotes(state: FormState, list: FieldSchema, rowCount: number): Child {
  const given = getGivenValue(state, list)
  const isMissing = given.value === undefined || given.value === null
  if (isMissing) return renderValueNotes(state, list, given, { texts: [] })
  return rowCount === 0 && renderObjectNotes(state, list.parent)
}

/**
 * Renders the notes for a control of the UI kit that finds its own value, so that the form does not fill it. `own` is
 * the value of the control's `value` prop.
 */
export function renderOwnNotes(
  state: FormState,
  schema: FieldSchema,
  own: unknown,
  shown: ShownValue,
  control: Props,
): Child {
  const given = getGivenValue(state, schema, shown.isDisabled)
  state.generatedNames.add(toFieldName(schema.path))
  return renderValueNotes(
    state,
    schema,
    own === undefined ? given : { ...given, value: own, isKnown: true },
    shown,
    control,
  )
}

/** Lists the chosen texts that need an added option, because the app's options lack them. */
export function listUnlisted(
  state: FormState,
  schema: FieldSchema,
  { isShown }: GivenValue,
  chosen: string[],
  isListed: (text: string) => boolean,
): string[] {
  const texts = isShown ? chosen : (getSubmittedNote(state, schema)?.unlisted?.slice(0, maxUnlisted) ?? [])
  return [...new Set(texts)].filter((text) => text !== '' && !isListed(text))
}

/**
 * Renders the notes for one control, if its text alone would not give its value back. `shown.texts` are the texts that
 * the control submits.
 */
export function renderValueNotes(
  state: FormState,
  schema: FieldSchema,
  given: GivenValue,
  shown: ShownValue,
  control: Props = {},
): Child {
  const note = given.isShown ? createNote(state, schema, given, shown) : carryNote(state, schema)
  return [note && renderNote(toFieldName(schema.path), note, control), renderObjectNotes(state, schema.parent)]
}

function createNote(
  state: FormState,
  schema: FieldSchema,
  given: GivenValue,
  { needsNote, ...shown }: ShownValue,
): ValueNote | undefined {
  const json = given.isKnown ? toJson(given.value) : undefined
  if (json === undefined || !fitsSchema(readNotedValue({ json }), schema)) return undefined
  if (shown.isDisabled) return { json, isDisabled: true }
  if (!shown.texts) return undefined
  if (!needsNote && isExact(json, shown, schema, state)) return undefined

  // Of the controls that share a name, only the first repeats the value.
  const name = toFieldName(schema.path)
  if (state.notedNames.has(name)) return shown.texts?.length ? { texts: shown.texts } : undefined
  state.notedNames.add(name)
  return { ...shown, json, unlisted: shown.unlisted?.length ? shown.unlisted : undefined }
}

function carryNote(state: FormState, schema: FieldSchema): ValueNote | undefined {
  const name = toFieldName(schema.path)
  const { json, texts, unlisted, isUnordered, isPartial, isRounded } = getSubmittedNote(state, schema) ?? {}
  if (json === undefined || state.notedNames.has(name)) return undefined

  state.notedNames.add(name)
  return { json, texts, unlisted, isUnordered, isPartial, isRounded }
}

/** Whether reading the control's texts gives the same JSON, whatever the visitor's browser and time zone are. */
function isExact(json: string, shown: ValueNote, schema: FieldSchema, { call, endpoint }: FormState): boolean {
  const { texts = [], unlisted = [], isPartial, isRounded, isUnordered } = shown
  if (texts.length === 0 || unlisted.length > 0 || isPartial || isRounded) return false
  if (isInstant(schema) || (isUnordered && texts.length > 1)) return false

  const fields = readField(createFields(texts.map(toSubmittedText)), schema, call)
  const { nesting } = endpoint.settings.limits
  const context = { types: schema.types, nesting, blankIsMissing: true, missingListIsEmpty: true, issues: [] }
  const shapes: Shape[] = schema.isNullable ? [...schema.members, { kind: 'null' }] : schema.members
  return toJson(fields && readFields(fields, shapes, context)) === json
}

/** An optional object whose fields are all blank counts as left out, and a nullable one as null. These notes say otherwise. */
function renderObjectNotes(state: FormState, schema: FieldSchema | undefined): Child {
  if (!schema?.parent) return undefined

  const mayCollapse = hasOnlyKinds(schema, 'object', 'tuple') && (schema.isOptional || schema.isNullable)
  const note = mayCollapse ? createObjectNote(state, schema) : undefined
  return [note && renderNote(toFieldName(schema.path), note), renderObjectNotes(state, schema.parent)]
}

function createObjectNote(state: FormState, schema: FieldSchema): ValueNote | undefined {
  if (showsSubmission(state, schema.path)) {
    const { isPresent, json } = getSubmittedNote(state, schema) ?? {}
    if (isPresent) return { isPresent }
    return json === '' || json === 'null' ? { json } : undefined
  }

  const { value, isKnown } = getGivenValue(state, schema)
  if (value === undefined) return isKnown && schema.isNullable ? { json: '' } : undefined
  if (value === null) return { json: 'null' }
  return isBlankValue(value, schema) ? { isPresent: true } : undefined
}

function isBlankValue(value: unknown, schema: FieldSchema): boolean {
  if (value === undefined || value === null || value === false) return true
  if (listLiterals(schema)?.length === 1 && !schema.isOptional && !schema.isNullable) return true
  if (typeof value === 'string') return value.trim() === ''

  const items = value instanceof Set || value instanceof Map ? [...value] : value
  if (!Array.isArray(items) && !hasOnlyKinds(schema, 'object')) return false

  const keys = Array.isArray(items) ? Object.keys(items) : listKeys(schema)
  if (keys.length === 0) return Array.isArray(items) || Object.keys(items).length === 0
  return keys.every((key) => isBlankValue(Object(items)[key], getChildSchema(schema, key) ?? schema))
}

function getSubmittedNote({ submittedFields }: FormState, { path }: FieldSchema): ValueNote | undefined {
  return getNote(findFields(submittedFields, path))
}

/** Returns an empty string for an absent value, and undefined for a value that has no JSON form, such as `NaN`. */
function toJson(value: unknown): string | undefined {
  if (Object.is(value, -0)) return '-0'
  try {
    return stringify(value) ?? ''
  } catch {
    return undefined
  }
}
