import type { ArrayShape } from '../../contract/shape.ts'
import { translate } from '../../server/core/call/i18n.ts'
import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { renderShownMarker } from './captions.ts'
import { renderDefaultButton } from './default-button.ts'
import { renderField } from './field.ts'
import { chooseFieldKind } from './field-kinds.ts'
import { type FieldSchema, getChildSchema, isIndex, templateIndex, toFieldName } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { type FormState, getInitialValue, getSubmittedTexts } from './form-state.ts'
import { renderEmptyListNotes } from './given-values.ts'
import { renderObjectFields } from './groups.ts'
import { findFields } from './read-form.ts'
import { listRows } from './row-changes.ts'
import { formStyles, renderIcon } from './styles.ts'

type RenderRow = FieldProps['children']

/** Without JavaScript, the row buttons submit the form, and the server renders it again with the changed rows. */
const rowButton = { type: 'submit', formnovalidate: true }

/** Renders the rows of a list, a template row for the browser script to copy, and the button that adds a row. */
export function renderRows(state: FormState, list: FieldSchema, renderCustomRow: RenderRow): Child {
  const name = toFieldName(list.path)
  const indexes = listRowIndexes(state, list)
  const isFull = indexes.length >= (getListShape(list).maxLength ?? Infinity)

  // Without JavaScript, a row button reloads the page, so `autofocus` must bring the visitor back to the list.
  const wasAdded = getSubmittedTexts(state, [reservedFields.add])?.[0] === name
  const wasRemoved = getSubmittedTexts(state, [reservedFields.remove])?.[0]?.replace(/\.\d+$/, '') === name
  const addButton = { ...rowButton, name: reservedFields.add, value: name, disabled: isFull, autofocus: wasRemoved }
  const renderRowAt = (index: string): Child =>
    renderRow(state, getChildSchema(list, index) as FieldSchema, renderCustomRow, wasAdded && index === indexes.at(-1))

  return [
    renderDefaultButton(state),
    renderShownMarker(list),
    renderEmptyListNotes(state, list, indexes.length),
    indexes.map(renderRowAt),
    make('template', {}, renderRowAt(templateIndex)),
    make('button', { ...addButton, class: formStyles.minor }, [
      renderIcon('plus', '-ms-1'),
      translate('Add', state.call),
    ]),
  ]
}

/** Returns the attributes that tell the browser script the number of rows in an empty form, and the maximum number. */
export function getListAttributes(state: FormState, list: FieldSchema): Props {
  const isFilled = getInitialValue(state, list) !== undefined
  return { 'data-rows': getMinRows(list), 'data-max': getListShape(list).maxLength, 'data-filled': isFilled }
}

function renderRow(state: FormState, row: FieldSchema, renderCustomRow: RenderRow, isNew: boolean): Child {
  const name = toFieldName(row.path)
  const isWide = renderCustomRow !== undefined || chooseFieldKind(row) === 'object'
  const fields =
    renderCustomRow?.(name as never, row.path.at(-1) === templateIndex ? -1 : Number(row.path.at(-1))) ??
    (isWide ? renderObjectFields(state, row) : renderField(state, row, { hideLabel: true }))
  const removeButton = {
    ...rowButton,
    name: reservedFields.remove,
    value: name,
    'aria-label': translate('Remove', state.call),
  }

  return make(
    'div',
    { 'data-row': name, tabindex: -1, autofocus: isNew, class: [formStyles.row, isWide && 'border-b pb-4'] },
    [
      make('div', { class: formStyles.cells }, fields),
      // Next to labelled fields, the margin aligns the button with the controls and not with the labels.
      make('button', { ...removeButton, class: [formStyles.remove, isWide && 'mt-6.5'] }, renderIcon('cross')),
      renderShownMarker(row),
    ],
  )
}

function listRowIndexes(state: FormState, list: FieldSchema): string[] {
  const initialItems = [...((getInitialValue(state, list) as Iterable<unknown> | undefined) ?? [])]
  const initialCount = Math.max(initialItems.length, getMinRows(list))
  const submittedFields = findFields(state.submittedFields, list.path)
  const indexes = submittedFields
    ? listRows(submittedFields).map(([index]) => index)
    : Array.from({ length: initialCount }, (_, index) => String(index))

  // An inner list's minimum comes with every outer row that the visitor adds, so that minimum is not free.
  const freeCount = list.path.some(isIndex) ? initialItems.length : initialCount
  return state.reserveRows(indexes.length - freeCount) ? indexes : []
}

function getMinRows(list: FieldSchema): number {
  return list.isOptional || list.isNullable ? 0 : (getListShape(list).minLength ?? 0)
}

function getListShape({ members }: FieldSchema): ArrayShape {
  return members[0] as ArrayShape
}
