import { ownFields, sentenceOf } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { translate } from '../pages/wording.ts'
import type { FieldKind } from './field-kinds.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, getFieldId } from './form-state.ts'
import { getLabel } from './labels.ts'
import { looks } from './looks.ts'
import { type FieldSchema, toFieldName } from './slots.ts'

/** The words that every kind of field has around its control. */
export interface FieldCaptions {
  id: string
  label: string
  /** For the element that holds the label, with the classes that it has when it is visible. */
  labelAttributes(classes: string[]): Props
  /** The hint, and the place for errors. */
  notes: Child
  /** The ids of the notes. */
  describedBy: string
  isInvalid: boolean
}

export function createCaptions(
  state: FormState,
  schema: FieldSchema,
  kind: FieldKind,
  props: Partial<FieldProps>,
): FieldCaptions {
  const [id, name] = [getFieldId(state, schema.path), toFieldName(schema.path)]
  const label = getLabel(state, schema, props.label)
  const hint = props.hint ?? schema.description
  state.renderedFields.set(name, { id, name, label })

  const holdsFields = kind === 'object' || kind === 'rows'
  const error = state.issues
    .filter((issue) => issue.name === name || (!holdsFields && issue.name.startsWith(`${name}.`)))
    .map(({ message }) => sentenceOf(label, message, false))
    .join(' ')
  const errorAttributes = { id: `${id}-error`, 'data-error': name, 'data-label': label, hidden: error === '' }

  const mayBeOmitted =
    (schema.isOptional || schema.isNullable) && !props.required && !['checkbox', 'value'].includes(kind)
  const optional = mayBeOmitted && translate('optional', state.call)

  return {
    id,
    label,
    labelAttributes: (classes) =>
      props.hideLabel ? { class: 'sr-only' } : { class: classes, 'data-optional': optional },
    notes: [
      hint && make('p', { id: `${id}-hint`, class: looks.hint }, translate(hint, state.call)),
      make('p', { ...errorAttributes, class: looks.error }, error),
    ],
    describedBy: hint ? `${id}-hint ${id}-error` : `${id}-error`,
    isInvalid: error !== '',
  }
}

/** Tells the server that something was on the page, in case the browser sends nothing for it. */
export function renderShownMarker({ path }: FieldSchema): Child {
  return make('input', { type: 'hidden', name: ownFields.shown, value: toFieldName(path) })
}
