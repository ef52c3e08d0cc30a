import type { Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { IssuePlace, LabelledIssue } from '../browser/form-issues.ts'
import type { Submission } from '../pages/page-rendering.ts'
import type { FieldProps } from './field-types.ts'
import { fieldsAt } from './reading.ts'
import { nameOf, rootOf, type Slot } from './slots.ts'

/** What the fields of one form share while it is rendered. */
export interface FormState {
  id: string
  endpoint: Endpoint
  boundCount: number
  root: Slot
  call: Call
  values: unknown
  labels: Record<string, string | undefined>
  /** What was typed, when the form is shown again with no script. */
  typed: Fields | undefined
  issues: LabelledIssue[]
  /** Heads the summary, if the form was refused. */
  message: string | undefined
  /** The fields that have been drawn so far, by name. */
  places: Map<string, IssuePlace & { id: string }>
  /** Those that the form's author placed. */
  placed: FieldProps[]
  /** Chooses other controls than the usual ones, for the fields that draw themselves. */
  propsFor?: (slot: Slot) => Partial<FieldProps>
}

interface FormStart extends Pick<FormState, 'id' | 'endpoint' | 'boundCount' | 'call' | 'values'> {
  labels: FormState['labels'] | undefined
  sent: Submission | undefined
}

export function createFormState({ labels = {}, sent, ...start }: FormStart): FormState {
  const { fields: typed, issues = [], message } = sent ?? {}
  const root = rootOf(start.endpoint, start.boundCount)
  return { ...start, root, labels, typed, issues, message, places: new Map(), placed: [] }
}

/** Ids come from names, so that a morph finds the same element, and focus stays. */
export function idOf({ id }: FormState, path: string[]): string {
  return `${id}.${nameOf(path).replace(/\s/g, '_')}`
}

/** What the form was given for a place. */
export function valueAt({ values }: FormState, { path }: Slot): unknown {
  return path.reduce((value, key) => (value instanceof Set ? Array.from(value) : Object(value))[key], values)
}

/** What was typed there, or nothing if the form is not being shown again. */
export function typedAt({ typed }: FormState, path: string[]): string[] | undefined {
  return typed && (fieldsAt(typed, path)?.values ?? []).filter((value) => typeof value === 'string')
}
