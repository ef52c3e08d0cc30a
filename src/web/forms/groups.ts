import { findTag, type Tag } from '../../contract/inspect.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { captionsOf } from './captions.ts'
import { drawField } from './field.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import { looks } from './looks.ts'
import { drawRows, listAttributes } from './rows.ts'
import { childOf, keysOf, literalsOf, type Slot } from './slots.ts'

/** A frame around the fields of an object, or the rows of a list. */
export function drawGroup(state: FormState, slot: Slot, kind: 'object' | 'rows', props: Partial<FieldProps>): Child {
  const { id, label, labelAttributes, notes, describedBy } = captionsOf(state, slot, kind, props)
  const attributes = {
    id,
    class: merge(looks.group, props.class),
    disabled: props.disabled,
    tabindex: -1,
    'aria-describedby': describedBy,
    ...(kind === 'rows' && listAttributes(state, slot)),
  }

  return make('fieldset', attributes, [
    make('legend', labelAttributes([looks.legend]), label),
    notes,
    kind === 'rows' ? drawRows(state, slot, props.children) : drawInside(state, slot),
  ])
}

/** The fields of an object. Of a tagged union, the tag comes first, and the others show as it says. */
export function drawInside(state: FormState, slot: Slot): Child {
  const fieldAt = (key: string, props?: Partial<FieldProps>): Child =>
    drawField(state, childOf(slot, key) as Slot, props)
  const tag = slot.members.length > 1 ? findTag(slot.members, slot.types) : undefined
  if (!tag) return keysOf(slot).map((key) => fieldAt(key))

  const others = keysOf(slot).filter((key) => key !== tag.name)
  return [
    fieldAt(tag.name, { type: 'select', class: 'peer' }),
    others.map((key) => inCase(fieldAt(key), key, tag, slot)),
  ]
}

/** It takes no script: the sheet shows the field while one of its options is chosen in the select before it. */
function inCase(field: Child, key: string, tag: Tag, union: Slot): Child {
  const all = literalsOf(childOf(union, tag.name) as Slot) ?? []
  const own = all.filter((value) => keysOf({ ...union, members: tag.cases.get(value) ?? [] }).includes(key))
  if (own.length === all.length) return field

  // Options are counted from the end, since a blank one may come first.
  const shown = own.map((value) => `peer-has-[option:nth-last-child(${all.length - all.indexOf(value)}):checked]:grid`)
  // A browser refuses to send a form with an invalid control, and says nothing if it cannot show it.
  const classes = ['hidden min-w-0 has-invalid:grid', shown]
  return make('div', { 'data-case': JSON.stringify(own.map(String)), class: classes }, field)
}
