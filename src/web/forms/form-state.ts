import type { Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { IssuePlace, LabelledIssue } from '../browser/form-issues.ts'
import type { Submission } from '../pages/page-rendering.ts'
import type { FieldProps } from './field-types.ts'
import { findFields } from './reading.ts'
import { type FieldSchema, getRootSchema, toFieldName } from './slots.ts'

/** What the fields of one form share while it is rendered. */
export interface FormState {
  id: string
  endpoint: Endpoint
  boundCount: number
  root: FieldSchema
  call: Call
  values: unknown
  labels: Record<string, string | undefined>
  /** What was typed, when the form is shown again with no script. */
  submittedFields: Fields | undefined
  issues: LabelledIssue[]
  /** Heads the summary, if the form was refused. */
  message: string | undefined
  /** The fields that have been drawn so far, by name. */
  renderedFields: Map<string, IssuePlace & { id: string }>
  /** Those that the form's author placed. */
  placed: FieldProps[]
  /** Chooses other controls than the usual ones, for the fields that draw themselves. */
  getFieldProps?: (schema: FieldSchema) => Partial<FieldProps>
}

interface FormStateOptions extends Pick<FormState, 'id' | 'endpoint' | 'boundCount' | 'call' | 'values'> {
  labels: FormState['labels'] | undefined
  submitted: Submission | undefined
}

export function createFormState({ labels = {}, submitted, ...options }: FormStateOptions): FormState {
  const { fields: submittedFields, issues = [], message } = submitted ?? {}
  const root = getRootSchema(options.endpoint, options.boundCount)
  return { ...options, root, labels, submittedFields, issues, message, renderedFields: new Map(), placed: [] }
}

/** Ids come from names, so that a morph finds the same element, and focus stays. */
export function getFieldId({ id }: FormState, path: string[]): string {
  return `${id}.${toFieldName(path).replace(/\s/g, '_')}`
}

/** What the form was given for a place. */
export function getInitialValue({ values }: FormState, { path }: FieldSchema): unknown {
  return path.reduce((value, key) => (value instanceof Set ? Array.from(value) : Object(value))[key], values)
}

/** What was typed there, or nothing if the form is not being shown again. */
export function getSubmittedTexts({ submittedFields }: FormState, path: string[]): string[] | undefined {
  return (
    submittedFields && (findFields(submittedFields, path)?.values ?? []).filter((value) => typeof value === 'string')
  )
}
