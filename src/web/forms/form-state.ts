import type { Fields } from '../../contract/codec/fields.ts'
import { maxIndex } from '../../contract/codec/text.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { IssueTarget, LabelledIssue } from '../browser/form-issues.ts'
import type { Props } from '../html/node.ts'
import type { Submission } from '../pages/page-rendering.ts'
import { getNote } from './control-notes.ts'
import { type FieldSchema, getRootSchema, isIndex, toFieldName } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { toSubmittedText } from './input-texts.ts'
import { findFields } from './read-form.ts'

/** The state that the fields of one form share during rendering. */
export interface FormState {
  id: string
  endpoint: Endpoint
  /** How many leading arguments `call()` has bound. The form supplies the remaining arguments. */
  boundCount: number
  root: FieldSchema
  call: Call
  /** The initial values, from the `values` prop. */
  values: unknown
  labels: Record<string, string | undefined>
  /** The submitted values, when the form is shown again after a submission without JavaScript. */
  submittedFields: Fields | undefined
  /** Whether the browser script asked for the form's new content. `submittedFields` then holds the current values. */
  isRedraw: boolean
  /** Whether the form's content depends on its values. */
  isReactive: boolean
  /** The fields that show their `value` prop, by name. */
  derivedValues: Map<string, unknown>
  /** Counts rows that the visitor added. Returns false if they exceed `limits.formRows`, and must not be rendered. */
  reserveRows(count: number): boolean
  issues: LabelledIssue[]
  /** The heading of the error summary, if the submission failed. */
  message: string | undefined
  /** The fields that have been rendered so far, by name. */
  renderedFields: Map<string, IssueTarget & { id: string }>
  /** The props of the fields that the app placed itself, with `<Field>` or as plain HTML controls. */
  placed: FieldProps[]
  /** The names of the fields whose controls have found their own values, and need no filling. */
  generatedNames: Set<string>
  /** The names of the fields whose value is already in a note. */
  notedNames: Set<string>
  /** The props of the app's first submit button. */
  defaultButton?: Props
  /** Returns default props for a field, to replace the control that its type would get. */
  getFieldProps?: (schema: FieldSchema) => Partial<FieldProps>
}

interface FormStateOptions extends Pick<FormState, 'id' | 'endpoint' | 'boundCount' | 'call' | 'values'> {
  labels: FormState['labels'] | undefined
  submitted: Submission | undefined
}

export function createFormState({ labels = {}, submitted, ...options }: FormStateOptions): FormState {
  const { fields: submittedFields, issues = [], message } = submitted ?? {}
  const root = getRootSchema(options.endpoint, options.boundCount)
  let rowsLeft = options.endpoint.settings.limits.formRows

  function reserveRows(count: number): boolean {
    if (!submitted?.fields) return true

    rowsLeft -= Math.max(count, 0)
    if (rowsLeft < 0) submitted.hasTooManyRows = true
    return rowsLeft >= 0
  }
  return {
    ...options,
    root,
    labels,
    submittedFields,
    isRedraw: submitted?.isRedraw === true,
    isReactive: false,
    derivedValues: new Map(),
    reserveRows,
    issues,
    message,
    renderedFields: new Map(),
    generatedNames: new Set(),
    notedNames: new Set(),
    placed: [],
  }
}

/**
 * Returns the id of a field. The id depends only on the name, so a morph finds the same element and keeps the focus.
 */
export function getFieldId({ id }: FormState, path: string[]): string {
  return `${id}.${toFieldName(path).replace(/\s/g, '_')}`
}

/** Returns the derived value of a field, or else its value in the form's `values` prop. */
export function getInitialValue({ values, derivedValues }: FormState, { path }: FieldSchema): unknown {
  if (derivedValues.size > 0 && derivedValues.has(toFieldName(path))) return derivedValues.get(toFieldName(path))
  return path.reduce((value, key) => (value instanceof Set ? Array.from(value) : Object(value))[key], values)
}

/** Whether a field shows what the browser sent for it, and not its initial value. */
export function showsSubmission({ submittedFields, isRedraw, derivedValues }: FormState, path: string[]): boolean {
  if (!submittedFields || derivedValues.has(toFieldName(path))) return false
  // A field that a redraw adds starts with its initial value, unless it is in a row, which may have moved.
  return !isRedraw || path.some(isIndex) || findFields(submittedFields, path) !== undefined
}

/** Returns the texts that were submitted for a field, or undefined if the field is not showing a submission. */
export function getSubmittedTexts(state: FormState, path: string[]): string[] | undefined {
  const { submittedFields } = state
  if (!showsSubmission(state, path)) return undefined

  // Each checkbox and option searches these texts, so their number is limited to that of a list's rows.
  const fields = findFields(submittedFields, path)
  const values = fields?.values.slice(0, maxIndex + 1) ?? []
  // A form changes some characters, and the text must match its option again.
  const originals = new Map(
    getNote(fields)
      ?.texts?.slice(0, values.length)
      .map((text) => [toSubmittedText(text), text]),
  )
  return values.filter((value) => typeof value === 'string').map((text) => originals.get(toSubmittedText(text)) ?? text)
}
