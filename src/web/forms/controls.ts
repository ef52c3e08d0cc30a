import { getLocale, translate } from '../../server/core/call/i18n.ts'
import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { type ControlOption, getAppTimeZone, toInstant } from './control-values.ts'
import type { ControlKind } from './field-kinds.ts'
import { type FieldSchema, getItemSchema, isInstant, listLiterals } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import type { GivenValue } from './given-values.ts'
import { renderImagePreview } from './image-preview.ts'
import { type CurrencyProps, formatMoneyField, renderMoneyField } from './money-control.ts'
import { findNumberSchema, getNumberAttributes } from './number-inputs.ts'
import { findFields } from './read-form.ts'
import { formStyles, renderIcon } from './styles.ts'
import { choosePasswordAutocomplete, getLengthAttributes, getPatternAttribute } from './validation-attributes.ts'

/** Everything that is needed to render one control. */
export interface ControlSpec {
  state: FormState
  schema: FieldSchema
  given: GivenValue
  /** The control's current values, as text. */
  texts: string[]
  options: ControlOption[]
  /** The id, the name and the attributes that the app passed. They override the attributes derived from the type. */
  attributes: Props
  classes: ClassValue
  money: CurrencyProps
  preview: FieldProps['preview']
}

/** Renders the control for each kind of field, without its label. */
export const controlRenderers: Record<ControlKind, (control: ControlSpec) => Child> = {
  text: (control) => renderTextInput(control, { type: 'text' }),
  email: (control) => renderTextInput(control, { type: 'email' }),
  phone: (control) => renderTextInput(control, { type: 'tel' }),
  url: (control) => renderTextInput(control, { type: 'url' }),
  search: (control) => renderTextInput(control, { type: 'search' }),
  password: renderPassword,
  number: renderNumber,
  money: renderMoneyField,
  date: (control) => renderInput(control, { type: 'date' }),
  time: (control) => renderInput(control, { type: 'time' }),
  datetime: renderDateTime,
  textarea: (control) => renderTextArea(control, {}, formStyles.textarea),
  json: (control) =>
    renderTextArea(control, { placeholder: 'JSON', spellcheck: false }, `${formStyles.textarea} font-mono`),
  select: renderSelect,
  checkbox: (control) => (getItemSchema(control.schema) ? renderChoices(control, 'checkbox') : renderCheckbox(control)),
  radio: (control) => renderChoices(control, 'radio'),
  file: renderFileInput,
  hidden: renderHidden,
  value: renderReadOnlyValue,
}

function renderInput(
  { texts, attributes, classes }: ControlSpec,
  typeAttributes: Props,
  baseClasses: string = formStyles.input,
): Child {
  return make('input', { ...typeAttributes, value: texts[0], ...attributes, class: merge(baseClasses, classes) })
}

function renderTextInput(control: ControlSpec, typeAttributes: Props): Child {
  return renderInput(control, {
    ...typeAttributes,
    ...getLengthAttributes(control.schema),
    pattern: getPatternAttribute(control.schema),
  })
}

function renderPassword(control: ControlSpec): Child {
  const autocomplete = choosePasswordAutocomplete(control.schema, control.state.endpoint.name)
  return renderTextInput({ ...control, texts: [] }, { type: 'password', autocomplete })
}

function renderTextArea(
  { schema, texts, attributes, classes }: ControlSpec,
  typeAttributes: Props,
  baseClasses: string,
): Child {
  return make(
    'textarea',
    { ...typeAttributes, ...getLengthAttributes(schema), ...attributes, class: merge(baseClasses, classes) },
    texts[0],
  )
}

function renderDateTime(control: ControlSpec): Child {
  const { state, schema, given } = control
  const instant = given.isShown && isInstant(schema) ? toInstant(given.value) : undefined

  return [
    renderInput(control, { type: 'datetime-local', 'data-instant': instant }),
    make('noscript', {}, make('p', { class: formStyles.hint }, getAppTimeZone(state.call))),
  ]
}

function renderNumber(control: ControlSpec): Child {
  const schema = findNumberSchema(control.schema)
  return renderInput(
    control,
    schema ? getNumberAttributes(control.state, schema, control.attributes) : { type: 'number', step: 'any' },
  )
}

function renderSelect({ schema, texts, options, attributes, classes }: ControlSpec): Child {
  const chosen = new Set(texts.length > 0 || getItemSchema(schema) ? texts : [''])
  const items = options.map(({ value, label }) => make('option', { value, selected: chosen.has(value) }, label))
  if (getItemSchema(schema))
    return make(
      'select',
      { ...attributes, multiple: true, class: merge(formStyles.input, 'h-auto py-2', classes) },
      items,
    )

  // Without an empty option, the browser would select the first option on the visitor's behalf.
  const { placeholder, ...otherAttributes } = attributes
  const hasOption = (text: string | undefined): boolean => options.some(({ value }) => value === text)
  const blank =
    !hasOption('') &&
    !(otherAttributes.required && hasOption(texts[0])) &&
    make('option', { value: '' }, placeholder as Child)

  return make('div', { class: 'relative' }, [
    make('select', { ...otherAttributes, class: merge(formStyles.input, 'appearance-none pe-9', classes) }, [
      blank,
      items,
    ]),
    renderIcon('chevron', 'pointer-events-none absolute end-3 top-1/2 -translate-y-1/2 text-muted-foreground'),
  ])
}

function renderCheckbox(control: ControlSpec): Child {
  const checked = control.texts[0] === 'true'
  return renderInput({ ...control, texts: ['true'] }, { type: 'checkbox', checked }, formStyles.checkbox)
}

function renderChoices(control: ControlSpec, type: 'checkbox' | 'radio'): Child {
  const { id, required, ...shared } = control.attributes
  const chosen = new Set(control.texts)

  return control.options.map(({ value, label }, index) => {
    // On a checkbox, `required` would mean that this particular checkbox must be checked.
    const attributes = { ...shared, id: `${id}-${index}`, required: type === 'radio' && required }
    const checked = chosen.has(value)
    const input = renderInput({ ...control, texts: [value], attributes }, { type, checked }, formStyles[type])
    return make('label', { class: formStyles.choice }, [input, label])
  })
}

function renderFileInput(control: ControlSpec): Child {
  const { call, submittedFields } = control.state
  const label = translate('Upload', call)
  // A page cannot refill a file input. Without a warning, an optional file would be left out unnoticed.
  const wasFileSent = findFields(submittedFields, control.schema.path)?.values.some((value) => value instanceof Blob)

  return [
    renderInput(
      { ...control, texts: [] },
      { type: 'file', multiple: getItemSchema(control.schema) !== undefined },
      formStyles.file,
    ),
    make('progress', { 'data-upload': true, hidden: true, 'aria-label': label, class: formStyles.progress }),
    renderImagePreview(control.preview, translate('Current image', call)),
    wasFileSent &&
      !control.state.isRedraw &&
      make('p', { class: formStyles.error }, translate('Choose the file again.', call)),
  ]
}

function renderHidden({ schema, texts, attributes }: ControlSpec): Child {
  const { id, required, ...otherAttributes } = attributes
  const literals = listLiterals(schema)
  const values = texts.length === 0 && literals?.length === 1 ? literals.map(String) : texts
  return values.map((value) => make('input', { type: 'hidden', value, ...otherAttributes }))
}

/**
 * Shows a value as text. A hidden input also submits the value, so that the function gets its complete input. As with
 * any hidden field, the visitor can change the value.
 */
function renderReadOnlyValue(control: ControlSpec): Child {
  const { schema, texts, attributes, classes } = control
  const { name, required, ...otherAttributes } = attributes
  const instant = isInstant(schema) ? toInstant(texts[0]) : undefined
  const text = texts.map((each) => formatMoneyField(each, control) ?? formatForDisplay(each, control)).join(', ')

  return [
    make('output', { ...otherAttributes, class: merge('text-sm', classes), 'data-instant': instant }, text),
    renderHidden({ ...control, attributes: { name } }),
  ]
}

function formatForDisplay(text: string, { state: { call }, schema, options }: ControlSpec): string {
  const instant = isInstant(schema) && toInstant(text)
  if (!instant) return options.find(({ value }) => value === text)?.label ?? text

  const timeZone = getAppTimeZone(call)
  return `${instant.toLocaleString(getLocale(call), { dateStyle: 'medium', timeStyle: 'short', timeZone })} ${timeZone}`
}
