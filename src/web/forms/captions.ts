import { ownFields, sentenceOf } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { translate } from '../pages/wording.ts'
import type { FieldKind } from './field-kinds.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, idOf } from './form-state.ts'
import { labelOf } from './labels.ts'
import { looks } from './looks.ts'
import { nameOf, type Slot } from './slots.ts'

/** The words that every kind of field has around its control. */
export interface Captions {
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

export function captionsOf(state: FormState, slot: Slot, kind: FieldKind, props: Partial<FieldProps>): Captions {
  const [id, name] = [idOf(state, slot.path), nameOf(slot.path)]
  const label = labelOf(state, slot, props.label)
  const hint = props.hint ?? slot.description
  state.places.set(name, { id, name, label })

  const holdsFields = kind === 'object' || kind === 'rows'
  const error = state.issues
    .filter((issue) => issue.name === name || (!holdsFields && issue.name.startsWith(`${name}.`)))
    .map(({ message }) => sentenceOf(label, message, false))
    .join(' ')
  const errorAttributes = { id: `${id}-error`, 'data-error': name, 'data-label': label, hidden: error === '' }

  const mayBeLeft = (slot.isOptional || slot.isNullable) && !props.required && !['checkbox', 'value'].includes(kind)
  const optional = mayBeLeft && translate('optional', state.call)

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
export function shownMark({ path }: Slot): Child {
  return make('input', { type: 'hidden', name: ownFields.shown, value: nameOf(path) })
}
