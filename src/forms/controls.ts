import { stringify } from '../client/values.ts'
import type { BigintShape, NumberShape, StringShape } from '../contract/shape.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { localeOf, translate } from '../pages/wording.ts'
import type { Surround } from './field.ts'
import { type FieldKind, itemOf, literalsOf } from './field-kinds.ts'
import type { FieldOption, FieldProps } from './field-types.ts'
import { asWords, type FormState, idOf, typedAt, valueAt } from './form-state.ts'
import { looks } from './looks.ts'
import { usesPoint, writeNumber } from './numbers.ts'
import { keysOf, nameOf, type Slot } from './slots.ts'
import { writeLocalTime } from './times.ts'

/** One control in the making. */
interface Drawing {
  state: FormState
  slot: Slot
  kind: FieldKind
  /** What it is to show, as text. */
  texts: string[]
  options: { value: string; label: string }[] | undefined
  attributes: Props
}

export function drawControl(
  state: FormState,
  slot: Slot,
  kind: FieldKind,
  props: Partial<FieldProps>,
  around: Surround | undefined,
): Child {
  const { name: _, type, label, hideLabel, hint, options, class: boxClass, controlClass, children, ...own } = props
  const value = valueAt(state, slot)
  const id = idOf(state, slot)
  const isSecret = kind === 'password' || kind === 'file'
  const texts = isSecret ? [] : (typedAt(state, slot) ?? textsOf(value, kind, slot, state))
  const attributes = { id, name: nameOf(slot.path), required: isRequired(slot), ...around?.aria, ...own }
  const drawing: Drawing = { state, slot, kind, texts, options: optionsOf(options, slot, state), attributes }
  if (!around) return hiddenInputs(drawing)

  const styled = (look: string): Drawing => ({
    ...drawing,
    attributes: { ...attributes, class: merge(look, controlClass) },
  })
  const box = { class: merge(looks.field, boxClass), 'data-filled': value !== undefined && !isSecret }
  const isGroup = kind === 'radio' || (kind === 'checkbox' && itemOf(slot))

  if (isGroup) {
    const group = {
      ...box,
      id,
      tabindex: -1,
      role: kind === 'radio' && 'radiogroup',
      ...around.aria,
      ...(kind !== 'radio' && { 'aria-invalid': undefined }),
    }
    return make('fieldset', group, [
      make('legend', { class: [around.labelClass, 'mb-1.5'] }, around.label),
      around.shown,
      choices(styled(looks.box)),
      around.notes,
    ])
  }
  if (kind === 'checkbox') {
    const mustTick = String(literalsOf(slot)) === 'true' && attributes.required
    const input = make('input', {
      ...styled(looks.box).attributes,
      type: kind,
      value: 'true',
      checked: texts[0] === 'true',
      required: own.required ?? mustTick,
    })
    return make('div', box, [
      around.shown,
      make('label', { class: looks.choice }, [input, make('span', { class: around.labelClass }, around.label)]),
      around.notes,
    ])
  }

  const control =
    kind === 'select'
      ? [itemOf(slot) && around.shown, select(styled(looks.input))]
      : kind === 'file'
        ? fileInput(styled(looks.file))
        : kind === 'value'
          ? shownValue(styled('text-sm'), value)
          : kind === 'textarea' || kind === 'json'
            ? make('textarea', { ...lengthsOf(slot), ...styled(looks.textarea).attributes }, texts[0])
            : textInput(styled(looks.input), value)
  return make('div', box, [make('label', { for: id, class: around.labelClass }, around.label), control, around.notes])
}

/** Inside something that may be left out as a whole, or that a union may lack, only the server can tell. */
function isRequired(slot: Slot): boolean {
  const { parent, path, isOptional, isNullable } = slot
  if (isOptional || isNullable) return false
  if (!parent || parent.members.every(({ kind }) => kind === 'array' || kind === 'set')) return true
  return (
    parent.members.every((member) => keysOf({ ...parent, members: [member] }).includes(path.at(-1) as string)) &&
    isRequired(parent)
  )
}

function textInput({ state, slot, kind, texts, attributes }: Drawing, value: unknown): Child {
  const shared = { value: texts[0], ...attributes }
  if (kind === 'number') return make('input', { ...numberAttributes(slot, state), ...shared })
  if (kind !== 'datetime')
    return make('input', { type: kind === 'phone' ? 'tel' : kind, ...lengthsOf(slot), ...shared })

  const instant = state.typed ? undefined : instantOf(value)
  const zone = state.call.endpoint.settings.timeZone ?? 'UTC'
  return [
    // With a finer step, a value that has seconds is valid, and is sent back as it came.
    make('input', {
      type: 'datetime-local',
      step: (texts[0]?.length ?? 0) > 16 && 'any',
      'data-instant': instant,
      ...shared,
    }),
    make('noscript', {}, make('p', { class: looks.hint }, zone)),
  ]
}

/** A browser reads `type="number"` by its own locale and not the page's, so where the two could differ it is text. */
function numberAttributes({ members }: Slot, { call }: FormState): Props {
  const { min, max, ...shape } = members[0] as NumberShape | BigintShape
  const isWhole = shape.kind === 'bigint' || ('integer' in shape && shape.integer)

  if (shape.kind !== 'bigint' && (isWhole || usesPoint(localeOf(call))))
    return { type: 'number', min, max, step: isWhole ? 1 : 'any' }
  // The number pads of phones have no minus sign.
  return { type: 'text', inputmode: Number(min) >= 0 && (isWhole ? 'numeric' : 'decimal') }
}

function lengthsOf({ members }: Slot): Props {
  const { minLength, maxLength } =
    members.length === 1 && members[0]?.kind === 'string' ? members[0] : ({} as StringShape)
  return { minlength: minLength, maxlength: maxLength }
}

function select({ slot, texts, options = [], attributes }: Drawing): Child {
  const multiple = itemOf(slot) !== undefined
  const hasBlank =
    !multiple &&
    !options.some(({ value }) => value === '') &&
    (!attributes.required || !options.some(({ value }) => value === texts[0]))
  const own = multiple ? { multiple, required: false, class: merge(attributes.class as string, 'h-auto py-2') } : {}

  return make('select', { ...attributes, ...own }, [
    hasBlank && make('option', { value: '' }),
    options.map(({ value, label }) => make('option', { value, selected: texts.includes(value) }, label)),
  ])
}

function choices({ kind, texts, options = [], attributes }: Drawing): Child {
  const { id, required, 'aria-describedby': _, 'aria-invalid': __, ...shared } = attributes

  return options.map(({ value, label }, index) =>
    make('label', { class: looks.choice }, [
      make('input', {
        ...shared,
        type: kind,
        id: `${id}-${index}`,
        value,
        checked: texts.includes(value),
        required: kind === 'radio' && required,
      }),
      label,
    ]),
  )
}

function fileInput({ state, slot, attributes }: Drawing): Child {
  return [
    make('input', { type: 'file', ...attributes, ...(itemOf(slot) && { multiple: true, required: false }) }),
    make('progress', {
      'data-upload': true,
      hidden: true,
      'aria-label': translate('Upload', state.call),
      class: 'h-2 w-full accent-primary',
    }),
  ]
}

function hiddenInputs({ slot, texts, attributes: { name } }: Drawing): Child {
  const literals = literalsOf(slot)
  const values = texts.length === 0 && literals?.length === 1 ? literals.map(String) : texts
  return values.map((value) => make('input', { type: 'hidden', name, value }))
}

/** It is sent too, so that the function gets all its input. Like a hidden field, it is the visitor's word. */
function shownValue(drawing: Drawing, value: unknown): Child {
  const { state, texts, options, attributes } = drawing
  const { timeZone = 'UTC' } = state.call.endpoint.settings
  const locale = localeOf(state.call)

  const text =
    value instanceof Date
      ? `${value.toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short', timeZone })} ${timeZone}`
      : typeof value === 'number' || typeof value === 'bigint'
        ? value.toLocaleString(locale, { maximumFractionDigits: 20 })
        : texts.map((each) => options?.find((option) => option.value === each)?.label ?? each).join(', ')
  const { id, class: classes } = attributes
  return [
    make('output', { id, class: classes, 'data-instant': value instanceof Date && value }, text),
    hiddenInputs(drawing),
  ]
}

function optionsOf(given: readonly FieldOption[] | undefined, slot: Slot, { call }: FormState): Drawing['options'] {
  // Options that were given are data, and only those of the type are put into words.
  if (given)
    return given.map((each) =>
      typeof each === 'object' ? { ...each, value: String(each.value) } : { value: String(each), label: String(each) },
    )

  const wordsOf = (value: unknown): string =>
    typeof value === 'string' ? asWords(value) : value === true ? 'Yes' : value === false ? 'No' : String(value)
  return literalsOf(itemOf(slot) ?? slot)?.map((value) => ({
    value: String(value),
    label: translate(wordsOf(value), call),
  }))
}

function textsOf(value: unknown, kind: FieldKind, slot: Slot, state: FormState): string[] {
  if (value === undefined || value === null) return []
  if (kind === 'json' && typeof value !== 'string') return [stringify(value) as string]
  if (Array.isArray(value) || value instanceof Set)
    return [...value].flatMap((item) => textsOf(item, kind, slot, state))

  const instant = kind === 'datetime' || value instanceof Date ? instantOf(value) : undefined
  if (instant && kind === 'datetime') return [writeLocalTime(instant, state.call.endpoint.settings.timeZone ?? 'UTC')]
  if (instant) return [instant.toISOString().slice(0, kind === 'date' ? 10 : undefined)]
  if (typeof value === 'number' && kind !== 'select' && kind !== 'radio' && kind !== 'checkbox')
    return [writeNumber(value, localeOf(state.call))]
  return [
    typeof value === 'object' && !(value instanceof URL)
      ? (stringify(value) as string).replace(/^"(.*)"$/, '$1')
      : String(value),
  ]
}

function instantOf(value: unknown): Date | undefined {
  const date = value instanceof Date || typeof value === 'string' ? new Date(value) : undefined
  return date && !Number.isNaN(date.getTime()) ? date : undefined
}
