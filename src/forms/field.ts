import { ownFields, sentenceOf } from '../browser/protocol.ts'
import { findTag } from '../contract/inspect.ts'
import type { ArrayShape } from '../contract/shape.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { translate } from '../pages/wording.ts'
import { drawControl } from './controls.ts'
import { kindOf } from './field-kinds.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, idOf, labelOf, valueAt } from './form-state.ts'
import { looks } from './looks.ts'
import { fieldsAt } from './reading.ts'
import { anyIndex, childOf, keysOf, nameOf, type Slot } from './slots.ts'

/** The parts that every kind of field has around its control. */
export interface Surround {
  label: string
  labelClass: string
  /** The hint, and the place for errors. */
  notes: Child
  /** Ties the control to its notes. */
  aria: Props
  /** Tells the server that this was on the page, in case nothing is sent for it. */
  shown: Child
}

/** A control with its label, hint and errors; or, for an object or a list, all the fields in it. */
export function drawField(state: FormState, slot: Slot, props: Partial<FieldProps> = {}): Child {
  const kind = kindOf(slot, props)
  if (kind === 'hidden') return drawControl(state, slot, kind, props, undefined)

  const around = surround(state, slot, props)
  if (kind !== 'object' && kind !== 'rows') return drawControl(state, slot, kind, props, around)

  const { maxLength = '' } = slot.members[0] as ArrayShape
  const attributes = {
    id: idOf(state, slot),
    class: merge(looks.group, props.class),
    'aria-describedby': around.aria['aria-describedby'],
    tabindex: -1,
  }
  return make('fieldset', { ...attributes, 'data-rows': kind === 'rows' && String(maxLength) }, [
    make('legend', { class: props.hideLabel ? 'sr-only' : looks.legend }, around.label),
    kind === 'object' ? drawInside(state, slot) : [around.shown, drawRows(state, slot, props)],
    around.notes,
  ])
}

/** The fields of an object. Those that only some members of a union have are marked with the tags of these. */
export function drawInside(state: FormState, slot: Slot): Child {
  const tag = slot.members.length > 1 ? findTag(slot.members, slot.types) : undefined

  return keysOf(slot).map((key) => {
    const field = drawField(state, childOf(slot, key) as Slot)
    const cases = [...(tag?.cases ?? [])].filter(([, members]) => keysOf({ ...slot, members }).includes(key))
    if (!tag || cases.length === tag.cases.size) return field

    const values = JSON.stringify(cases.map(([value]) => String(value)))
    return make(
      'fieldset',
      { 'data-case': nameOf([...slot.path, tag.name]), 'data-values': values, role: 'none', class: 'min-w-0' },
      field,
    )
  })
}

function drawRows(state: FormState, list: Slot, { children }: Partial<FieldProps>): Child {
  const { minLength = 0, maxLength = Infinity } = list.members[0] as ArrayShape
  const given = valueAt(state, list) as Iterable<unknown> | undefined
  const typed = state.typed && fieldsAt(state.typed, list.path)
  const indexes = typed
    ? [...(typed.children?.keys() ?? [])].filter((key) => /^\d{1,4}$/.test(key))
    : Array.from({ length: Math.max([...(given ?? [])].length, minLength) }, (_, index) => String(index))

  const button = (name: string, value: string, text: string, disabled = false): Child =>
    make(
      'button',
      { type: 'submit', formnovalidate: true, name, value, disabled, class: looks.minor },
      translate(text, state.call),
    )

  const rowAt = (index: string): Child => {
    const slot = childOf(list, index) as Slot
    const name = nameOf(slot.path)
    const fields =
      children?.(name as never) ??
      (kindOf(slot, {}) === 'object' ? drawInside(state, slot) : drawField(state, slot, { hideLabel: true }))

    return make('div', { 'data-row': name, class: looks.row }, [
      make('div', { class: 'grid min-w-0 flex-1 grid-cols-[repeat(auto-fit,minmax(8rem,1fr))] gap-4' }, fields),
      button(ownFields.remove, name, 'Remove'),
    ])
  }

  return [
    // Enter presses a form's first submit button, which must not be one of these.
    make('button', { type: 'submit', class: 'sr-only', tabindex: -1, 'aria-hidden': true }),
    indexes.map(rowAt),
    make('template', {}, rowAt(anyIndex)),
    button(ownFields.add, nameOf(list.path), 'Add', indexes.length >= maxLength),
  ]
}

function surround(state: FormState, slot: Slot, props: Partial<FieldProps>): Surround {
  const [id, name] = [idOf(state, slot), nameOf(slot.path)]
  const label = labelOf(state, slot, props.label)
  const hint = props.hint ?? slot.description
  const holdsFields = ['object', 'rows'].includes(kindOf(slot, props))
  const messages = state.issues
    .filter((issue) => issue.name === name || (!holdsFields && issue.name.startsWith(`${name}.`)))
    .map(({ message }) => sentenceOf(label, message, false))
  state.drawn.set(name, label)

  return {
    label,
    labelClass: props.hideLabel ? 'sr-only' : looks.label,
    notes: [
      hint && make('p', { id: `${id}-hint`, class: looks.hint }, translate(hint, state.call)),
      make(
        'p',
        {
          id: `${id}-error`,
          'data-error': name,
          'data-label': label,
          hidden: messages.length === 0,
          class: looks.error,
        },
        messages.join(' '),
      ),
    ],
    aria: {
      'aria-describedby': `${hint ? `${id}-hint ` : ''}${id}-error`,
      'aria-invalid': messages.length > 0 || undefined,
    },
    shown: !props.disabled && make('input', { type: 'hidden', name: ownFields.shown, value: name }),
  }
}
