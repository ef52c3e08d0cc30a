// The markup for selecting rows. Each row has a plain checkbox, so a form sends the keys without any script. The
// `ui-selection` script adds the rest: the count, select-all, and the selected rows that are on other pages.

import { createCaptions } from '../forms/captions.ts'
import { findFormField } from '../forms/form-scope.ts'
import { getInitialValue, getSubmittedTexts } from '../forms/form-state.ts'
import { formStyles } from '../forms/styles.ts'
import { make } from '../html/make.ts'
import { type Child, type Props, raw } from '../html/node.ts'
import { type Writer, writeTree } from '../html/writer.ts'
import { Button } from './button.ts'
import { renderPresenceField } from './choices.ts'
import { translateText } from './i18n.ts'
import { requireScripts } from './scripts.ts'
import { formatKey, getRowKey } from './table-keys.ts'
import type { TableProps } from './table-types.ts'

/** The keys of a longer table would make each response too large. */
const maxListedKeys = 2000

/** The keys that a form gives a table. */
export interface FormSelection {
  /** The keys in the form's `values`, if it has any for the table. */
  initial: string[] | undefined
  /** The keys to show as selected. After a failed submit without JavaScript, these are the submitted keys. */
  selected: Set<string>
}

export function getFormSelection(name: string, writer: Writer): FormSelection {
  const field = findFormField(writer, name)
  if (!field) return { initial: undefined, selected: new Set() }

  const { state, schema } = field
  const value = getInitialValue(state, schema) as Iterable<unknown> | null | undefined
  const initial = value ? Array.from(value, formatKey) : undefined
  return { initial, selected: new Set(getSubmittedTexts(state, schema.path) ?? initial) }
}

export function renderSelectAll(writer: Writer): Child {
  const box = renderBox({
    'data-select': 'page',
    'aria-label': translateText('Select all', writer),
    // This box is not a field, so it names a form that does not exist.
    form: 'kingpost-none',
    class: [formStyles.checkbox, mixedClasses, 'noscript:hidden'],
  })
  const text = make('span', { class: 'sr-only not-noscript:hidden' }, translateText('Select', writer))
  return make('th', { scope: 'col', class: boxCellClasses }, [box, text])
}

export function renderRowBox<Row>(
  { key, name, checked }: { key: string; name: string; checked: boolean },
  { select, form }: TableProps<Row>,
  writer: Writer,
): Child {
  const label = `${translateText('Select', writer)} ${name || key}`
  const attributes = { name: select, value: key, checked, form, 'data-select': 'row', 'aria-label': label }
  return make('td', { class: boxCellClasses }, renderBox({ ...attributes, class: formStyles.checkbox }))
}

/** The label fills the cell, which makes the box easy to hit on a touch screen. */
function renderBox(attributes: Props): Child {
  return make('label', { class: 'flex h-10 items-center px-3' }, make('input', { type: 'checkbox', ...attributes }))
}

/** Renders the count and the bulk actions. `matching` has the rows of all pages, if the table knows them. */
export function renderSelectionBar<Row>(
  props: TableProps<Row>,
  { matching, visibleRows }: { matching?: readonly Row[] | undefined; visibleRows: readonly Row[] },
  { initial, selected }: FormSelection,
  writer: Writer,
): Child {
  const { select, form, bulkActions } = props
  const keys = matching && listKeys(props, matching)
  const shown = new Set(visibleRows.map((row) => getRowKey(row, props)))
  const elsewhere = [...selected]
    .filter((key) => !shown.has(key))
    .map((value) => make('input', { type: 'hidden', name: select, value, form }))
  const renderLink = (role: string, text: string): Child =>
    Button({ variant: 'link', size: 'sm', class: 'px-0', hidden: true, 'data-select': role, children: text })

  const attributes = {
    'data-select': 'bar',
    'data-name': select,
    'data-form': form,
    'data-initial': initial && JSON.stringify(initial),
    'data-keys': keys && JSON.stringify(keys),
    'data-selected-text': translateCount('selected', writer),
    'data-elsewhere-text': translateCount('not shown', writer),
  }
  return make('div', { ...attributes, class: 'flex min-h-9 flex-wrap items-center gap-x-3 gap-y-2 text-sm' }, [
    requireScripts('ui-selection'),
    make('p', { role: 'status', 'data-select': 'count', 'hx-morph-skip': true, class: 'text-muted-foreground' }),
    keys && renderLink('matching', translateText(`Select all ${matching.length}`, writer)),
    renderLink('none', translateText('Clear selection', writer)),
    // The inputs are rendered here, so that the form does not fill them as if the app had written them.
    make(
      'span',
      { hidden: true, 'data-select': 'elsewhere', 'hx-morph-skip': true },
      raw(writeTree(elsewhere, writer.rendering) as string),
    ),
    renderPresenceField({ name: select, form }),
    bulkActions &&
      make('fieldset', { 'data-select': 'actions', class: 'ms-auto flex min-w-0 flex-wrap gap-2' }, bulkActions),
    renderSelectionError(select, writer),
  ])
}

/** Renders the place for the selection's error, which would otherwise be named after its parameter, as in "Ids". */
function renderSelectionError(name: string | undefined, writer: Writer): Child {
  const field = findFormField(writer, name)
  if (!field) return undefined

  const { state, schema } = field
  const ownLabel = state.labels[name as string] ?? 'The selection'
  const { id, label, describedBy, notes } = createCaptions(state, schema, 'checkbox', { label: ownLabel, hint: false })
  const attributes = { id, tabindex: -1, 'aria-label': label, 'aria-describedby': describedBy }
  return make('fieldset', { ...attributes, class: 'basis-full outline-hidden has-[>[hidden]]:hidden' }, notes)
}

/** Lists the keys of the rows that match the query, and of the other rows. A key in neither list has been deleted. */
function listKeys<Row>(props: TableProps<Row>, matching: readonly Row[]): unknown[][] | undefined {
  if (props.rows.length > maxListedKeys) return undefined

  const matched = new Set(matching)
  const others = props.rows.filter((row) => !matched.has(row))
  return [matching, others].map((rows) => rows.map((row) => getRowKey(row, props)))
}

/** Translates a text such as `{0} selected`, and keeps its placeholder for the browser to fill. */
function translateCount(words: string, writer: Writer): string {
  const sample = '987654321'
  return translateText(`${sample} ${words}`, writer).replace(sample, '{0}')
}

const boxCellClasses = 'w-px p-0'
const mixedClasses =
  'indeterminate:border-primary indeterminate:bg-primary indeterminate:before:block! indeterminate:before:[clip-path:inset(42%_10%)]'
