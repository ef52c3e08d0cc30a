import { translate } from '../../server/core/call/i18n.ts'
import { formatIssueMessage, reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import type { FieldKind } from './field-kinds.ts'
import { type FieldSchema, toFieldName } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, getFieldId } from './form-state.ts'
import { getLabel } from './labels.ts'
import { formStyles } from './styles.ts'

/** The texts that every kind of field has around its control: the label, the hint and the error message. */
export interface FieldCaptions {
  id: string
  label: string
  /** Returns the attributes of the label's element. `classes` apply only if the label is visible. */
  labelAttributes(classes: string[]): Props
  /** The hint, and the element that shows errors. */
  notes: Child
  /** The ids of the notes, for `aria-describedby`. */
  describedBy: string
  isInvalid: boolean
}

/** Creates the captions of a field, and records the field in `state.renderedFields` for the error summary. */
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
    .map(({ message }) => formatIssueMessage(label, message, false))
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
      hint && make('p', { id: `${id}-hint`, class: formStyles.hint }, translate(hint, state.call)),
      make('p', { ...errorAttributes, class: formStyles.error }, error),
    ],
    describedBy: hint ? `${id}-hint ${id}-error` : `${id}-error`,
    isInvalid: error !== '',
  }
}

/** Renders a hidden input which tells the server that a field was shown, even if the browser sends no value for it. */
export function renderShownMarker({ path }: FieldSchema): Child {
  return make('input', { type: 'hidden', name: reservedFields.shown, value: toFieldName(path) })
}
