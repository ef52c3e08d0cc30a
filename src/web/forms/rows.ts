import type { ArrayShape } from '../../contract/shape.ts'
import { ownFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { translate } from '../pages/wording.ts'
import { shownMark } from './captions.ts'
import { drawField } from './field.ts'
import { kindOf } from './field-kinds.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, typedAt, valueAt } from './form-state.ts'
import { drawInside } from './groups.ts'
import { icon, looks } from './looks.ts'
import { fieldsAt } from './reading.ts'
import { rowsOf } from './row-changes.ts'
import { anyIndex, childOf, nameOf, type Slot } from './slots.ts'

type DrawRow = FieldProps['children']

/** With no script these submit the form, and the server draws it again. */
const rowButton = { type: 'submit', formnovalidate: true }

/** The rows of a list, a blank one for a script to copy, and the button that adds one. */
export function drawRows(state: FormState, list: Slot, drawOwn: DrawRow): Child {
  const name = nameOf(list.path)
  const indexes = indexesOf(state, list)
  const isFull = indexes.length >= (limitsOf(list).maxLength ?? Infinity)

  // After such a press the page has loaded anew, and the visitor must be taken back to the list.
  const wasAdded = typedAt(state, [ownFields.add])?.[0] === name
  const wasRemoved = typedAt(state, [ownFields.remove])?.[0]?.replace(/\.\d+$/, '') === name
  const adder = { ...rowButton, name: ownFields.add, value: name, disabled: isFull, autofocus: wasRemoved }
  const rowAt = (index: string): Child =>
    drawRow(state, childOf(list, index) as Slot, drawOwn, wasAdded && index === indexes.at(-1))

  return [
    // Enter presses a form's first submit button, which must not be one that changes rows.
    make('input', { type: 'submit', class: 'sr-only', tabindex: -1, 'aria-hidden': true }),
    shownMark(list),
    indexes.map(rowAt),
    make('template', {}, rowAt(anyIndex)),
    make('button', { ...adder, class: looks.minor }, [icon('plus', '-ms-1'), translate('Add', state.call)]),
  ]
}

/** For the script: how many rows an empty form has, and how many it may have. */
export function listAttributes(state: FormState, list: Slot): Props {
  const isFilled = valueAt(state, list) !== undefined
  return { 'data-rows': fewestRows(list), 'data-max': limitsOf(list).maxLength, 'data-filled': isFilled }
}

function drawRow(state: FormState, row: Slot, drawOwn: DrawRow, isNew: boolean): Child {
  const name = nameOf(row.path)
  const isWide = drawOwn !== undefined || kindOf(row) === 'object'
  const fields =
    drawOwn?.(name as never) ?? (isWide ? drawInside(state, row) : drawField(state, row, { hideLabel: true }))
  const remover = { ...rowButton, name: ownFields.remove, value: name, 'aria-label': translate('Remove', state.call) }

  return make(
    'div',
    { 'data-row': name, tabindex: -1, autofocus: isNew, class: [looks.row, isWide && 'border-b pb-4'] },
    [
      make('div', { class: looks.cells }, fields),
      // Beside fields with labels, it moves down to the line of their controls.
      make('button', { ...remover, class: [looks.remove, isWide && 'mt-6.5'] }, icon('cross')),
      shownMark(row),
    ],
  )
}

function indexesOf(state: FormState, list: Slot): string[] {
  const typed = fieldsAt(state.typed, list.path)
  if (typed) return rowsOf(typed).map(([index]) => index)

  const given = [...((valueAt(state, list) as Iterable<unknown> | undefined) ?? [])]
  return Array.from({ length: Math.max(given.length, fewestRows(list)) }, (_, index) => String(index))
}

function fewestRows(list: Slot): number {
  return list.isOptional || list.isNullable ? 0 : (limitsOf(list).minLength ?? 0)
}

function limitsOf({ members }: Slot): ArrayShape {
  return members[0] as ArrayShape
}
