// The controls of a `Combobox`. The visitor types in the first, and the second is submitted. Without JavaScript only
// the second is visible.

import { merge } from '../css/merge.ts'
import { renderPlainNote } from '../forms/fill-choices.ts'
import { findFormField } from '../forms/form-scope.ts'
import { getSubmittedTexts } from '../forms/form-state.ts'
import { getGivenValue, getValueToShow, renderOwnNotes } from '../forms/given-values.ts'
import { formStyles } from '../forms/styles.ts'
import { make } from '../html/make.ts'
import { type Child, type Directive, Dynamic, Markup, type Props } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import type { ControlRenderProps } from './captions.ts'
import { renderPresenceField } from './choices.ts'
import { focusRing } from './focus-ring.ts'
import { renderGlyph } from './glyphs.ts'
import { translateAttribute, translateText } from './i18n.ts'
import { includeHiddenField } from './include-hidden-field.ts'

export interface LabelledValue {
  value: string | number
  label: string
}

interface ChosenProps {
  name: string
  value: LabelledValue | readonly LabelledValue[] | undefined
  options: readonly LabelledValue[]
  multiple: boolean
  disabled?: unknown
}

/** Returns the options to show as chosen: those that were submitted, or else `value`, or else the form's `values`. */
export function findChosen(
  props: ChosenProps,
  writer: Writer,
): { chosen: LabelledValue[]; isFilled: boolean; notes: Child } {
  const { name, value, options, multiple, disabled } = props
  const field = findFormField(writer, name)
  const own = value ? [value].flat() : undefined
  const initial =
    own?.map((each) => each.value) ??
    (field && getValueToShow(field.state, field.schema, Boolean(disabled))) ??
    undefined
  const isShown = !field || getGivenValue(field.state, field.schema, Boolean(disabled)).isShown
  const submitted = isShown ? undefined : getSubmittedTexts(field.state, field.schema.path)

  const values = submitted ?? (initial instanceof Set ? [...initial] : [initial ?? []].flat())
  if (values.length > 1 && !multiple && !submitted)
    throw new TypeError(`The <Combobox> ${name} has ${values.length} values. Give it the prop multiple.`)

  const labels = new Map([...options, ...(own ?? [])].map((each) => [String(each.value), each.label]))
  const texts = values.map(String).filter((text) => text !== '')
  const shown = {
    texts: multiple ? texts : [(texts[0] ?? '').replace(/[\r\n]/g, '')],
    isDisabled: Boolean(disabled),
    isUnordered: multiple,
  }
  const ownValue = multiple ? own?.map((each) => each.value) : own?.[0]?.value
  return {
    notes: field && [
      renderOwnNotes(field.state, field.schema, ownValue, shown, {}),
      renderPlainNote(field.schema, field.state, { disabled }),
    ],
    chosen: texts.map((text) => ({ value: text, label: labels.get(text) ?? text })),
    isFilled: initial !== undefined,
  }
}

export function renderSearchInput(
  { attributes, controlClass }: ControlRenderProps,
  chosen: LabelledValue | undefined,
  search: object,
): Child {
  const { placeholder, disabled, readonly, required, id } = attributes

  return make('input', {
    ...Object.fromEntries(Object.entries(attributes).filter(([key]) => isSearchInputAttribute(key))),
    ...{ placeholder, disabled, readonly, autocomplete: 'off', spellcheck: false, value: chosen?.label ?? '' },
    'data-chosen': chosen?.value,
    ...{ role: 'combobox', 'aria-autocomplete': 'list', 'aria-expanded': false, 'aria-controls': `${id}_list` },
    // A hidden input that is `required` would block the form, so the browser script sets `required` itself.
    'aria-required': required ? true : undefined,
    class: [merge(formStyles.input, controlClass), 'pe-9 noscript:hidden pending:opacity-100!'],
    ...search,
    '~list': targetOwnList,
  })
}

/** The list is found by its position, because its id changes when the rows of a form are renumbered. */
const targetOwnList: Directive = {
  '~apply': ({ tag, props }) => new Markup(tag, { ...props, 'hx-target': 'next [role=listbox]' }),
}

/** Without JavaScript there is no search, so the plain input suggests the `options`. */
export function renderSuggestions(id: string, options: readonly LabelledValue[]): Child {
  const items = options.map(({ value, label }) => make('option', { value }, label))
  return make('noscript', {}, make('datalist', { id }, items))
}

export function renderValueInput(
  control: ControlRenderProps,
  chosen: LabelledValue | undefined,
  name: unknown,
  list: string | undefined,
): Child {
  return make('input', {
    list,
    ...getValueAttributes(control),
    value: chosen?.value ?? '',
    'aria-label': name,
    class: [merge(formStyles.input, control.controlClass), 'not-noscript:hidden'],
  })
}

/** Renders a select that has only the chosen values. Without JavaScript, an input below the select adds a value. */
export function renderValueList(
  control: ControlRenderProps,
  chosen: LabelledValue[],
  name: unknown,
  list: string | undefined,
): Child {
  const { placeholder, readonly, ...attributes } = getValueAttributes(control)
  const { disabled, form } = attributes
  const classes = merge(formStyles.input, control.controlClass, 'mb-1.5 h-auto py-2 not-noscript:hidden empty:hidden')
  const addInput = { name: attributes.name, disabled, readonly, form, placeholder, list, 'aria-label': name }

  return [
    make(
      'select',
      {
        ...attributes,
        ...includeHiddenField(attributes),
        id: `${control.attributes.id}_values`,
        multiple: true,
        'aria-label': name,
        class: classes,
      },
      chosen.map(({ value, label }) => make('option', { value, selected: true }, label)),
    ),
    renderPresenceField(attributes),
    // The input is written directly, so that a `Form` does not refill it with a value that the select already has.
    new Dynamic((writer): undefined => {
      writer.write(make('noscript', {}, make('input', { ...addInput, class: formStyles.input })))
    }),
  ]
}

/** Renders the list in which the browser script shows the chosen values, and a template for one of them. */
export function renderChips({ attributes }: ControlRenderProps, name: unknown, writer: Writer): Child {
  const isLocked = Boolean(attributes.disabled || attributes.readonly)
  const button = make(
    'button',
    {
      type: 'button',
      'aria-label': translateAttribute('Remove'),
      class: [
        '-me-2 grid size-6 shrink-0 cursor-pointer place-items-center rounded-md hover:bg-foreground/10',
        focusRing,
      ],
    },
    renderGlyph('cross', 'size-3.5'),
  )
  const chipClasses =
    'flex min-h-6 max-w-full items-center gap-0.5 rounded-md bg-secondary px-2 text-sm text-secondary-foreground'
  const listAttributes = {
    'data-chips': true,
    'hx-morph-skip': true,
    'aria-label': `${name}: ${translateText('Chosen', writer)}`,
    class: 'mt-1.5 flex flex-wrap gap-1.5 empty:hidden',
  }

  return [
    make('ul', listAttributes),
    make(
      'template',
      {},
      make('li', { class: chipClasses }, [make('span', { class: 'truncate' }), !isLocked && button]),
    ),
    make('span', {
      role: 'status',
      'hx-morph-skip': true,
      'data-added-text': translateAttribute('Added'),
      'data-removed-text': translateAttribute('Removed'),
      class: 'sr-only',
    }),
  ]
}

function getValueAttributes({ attributes }: ControlRenderProps): Props {
  return Object.fromEntries(
    Object.entries(attributes).filter(([key]) => key !== 'required' && !isSearchInputAttribute(key)),
  )
}

function isSearchInputAttribute(key: string): boolean {
  return /^(id$|autofocus$|aria-)/.test(key)
}
