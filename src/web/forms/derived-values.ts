// `<Field value>` derives a field's value from other fields, such as a row's price from its product. The visitor can
// overwrite it, so it replaces the field's text only when it changes. A hidden input holds a hash of the last value.

import { stringify } from '../../client/values.ts'
import { digest } from '../../server/core/app/secrets.ts'
import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { chooseFieldKind } from './field-kinds.ts'
import { type FieldSchema, toFieldName } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, getInitialValue, getSubmittedTexts } from './form-state.ts'
import { findFields } from './read-form.ts'

const sentMarkers = new WeakMap<FormState, Map<string, string>>()

/** Decides whether a field shows its `value` prop, and records that in the state. Returns the hidden input. */
export function applyDerivedValue(state: FormState, schema: FieldSchema, props: FieldProps): Child {
  const { value, disabled } = props
  const name = toFieldName(schema.path)
  if (['object', 'rows'].includes(chooseFieldKind(schema, props)))
    throw new TypeError(
      `The field ${name} has a value, but holds other fields. Set value on each field inside it instead.`,
    )

  const hash = digest(typeof value === 'object' ? stringify(value) : String(value)).slice(0, 12)
  const isShown = disabled || shouldShowValue(state, schema, hash)
  if (isShown) state.derivedValues.set(name, value)

  const attributes = { type: 'hidden', name: reservedFields.derived, value: `${name} ${hash}` }
  return make('input', { ...attributes, 'data-changed': state.isRedraw && isShown })
}

function shouldShowValue(state: FormState, schema: FieldSchema, hash: string): boolean {
  const previous = readMarkers(state).get(toFieldName(schema.path))
  if (previous !== undefined) return previous !== hash

  // A stored value comes first, so that an untouched form saves what it was given.
  const wasSent = findFields(state.submittedFields, schema.path)?.values.length
  return !wasSent && getInitialValue(state, schema) === undefined
}

function readMarkers(state: FormState): Map<string, string> {
  const parse = (marker: string): [string, string] => [marker.replace(/ \S*$/, ''), marker.replace(/^.* /s, '')]
  const markers = sentMarkers.get(state) ?? new Map(getSubmittedTexts(state, [reservedFields.derived])?.map(parse))
  sentMarkers.set(state, markers)
  return markers
}
