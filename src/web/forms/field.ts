import { defaultsToFalse } from '../../contract/codec/text-shapes.ts'
import type { ArrayShape } from '../../contract/shape.ts'
import { translate } from '../../server/core/call/i18n.ts'
import { merge } from '../css/merge.ts'
import { make } from '../html/make.ts'
import type { Child, Props } from '../html/node.ts'
import { createCaptions, type FieldCaptions, renderShownMarker } from './captions.ts'
import { resolveOptions } from './control-values.ts'
import { type ControlSpec, controlRenderers } from './controls.ts'
import { type ControlKind, chooseFieldKind, type FieldKind } from './field-kinds.ts'
import { type FieldSchema, getItemSchema, toFieldName } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import { hasSeveralLines, resolveFieldValue } from './field-values.ts'
import { type FormState, getFieldId, getInitialValue } from './form-state.ts'
import { renderGroup } from './groups.ts'
import { formStyles } from './styles.ts'
import { isRequired } from './validation-attributes.ts'

/** Renders a control with its label, hint and errors. For an object or a list, renders all the fields inside. */
export function renderField(state: FormState, schema: FieldSchema, ownProps: Partial<FieldProps> = {}): Child {
  const props = { ...state.getFieldProps?.(schema), ...ownProps }
  const kind = chooseKind(state, schema, props)
  if (kind === 'object' || kind === 'rows') return renderGroup(state, schema, kind, props)

  if (!Object.hasOwn(controlRenderers, kind)) {
    const types = Object.keys(controlRenderers).filter((each) => each !== 'json' && each !== 'money')
    throw new TypeError(`The field ${props.name} has the unknown type ${kind}. Use one of: ${types.join(', ')}.`)
  }

  const control = createControlSpec(state, schema, kind, props)
  if (kind === 'hidden') return [controlRenderers.hidden(control), control.notes]

  const captions = createCaptions(state, schema, kind, props)
  const wrapper = {
    class: merge(formStyles.field, props.class),
    'data-filled': getInitialValue(state, schema) !== undefined,
  }
  const isList = getItemSchema(schema) !== undefined
  const maySendNothing = kind === 'checkbox' || (kind === 'select' && isList)
  const shownMarker = [maySendNothing && !props.disabled && renderShownMarker(schema), control.notes]

  if (kind === 'radio' || (kind === 'checkbox' && isList))
    return renderChoiceGroup(control, kind, captions, wrapper, shownMarker)

  const controlMarkup = controlRenderers[kind]({
    ...control,
    attributes: { ...getAriaAttributes(captions), ...control.attributes },
  })
  const { id, label, labelAttributes, notes } = captions
  const labelled =
    kind === 'checkbox'
      ? make('label', { class: formStyles.choice }, [
          controlMarkup,
          make('span', labelAttributes([formStyles.label]), label),
        ])
      : [make('label', { for: id, ...labelAttributes([formStyles.label]) }, label), controlMarkup]
  return make('div', wrapper, [labelled, notes, shownMarker])
}

/** A string with line breaks gets a text area, unless the app has chosen a type. */
function chooseKind(state: FormState, schema: FieldSchema, props: Partial<FieldProps>): FieldKind {
  const kind = chooseFieldKind(schema, props)
  const isLine = !props.type && (kind === 'text' || kind === 'phone')
  return isLine && hasSeveralLines(state, schema) ? 'textarea' : kind
}

function renderChoiceGroup(
  control: ControlSpec,
  kind: 'radio' | 'checkbox',
  captions: FieldCaptions,
  wrapper: Props,
  shownMarker: Child,
): Child {
  const { id, label, labelAttributes, notes, describedBy } = captions
  // ARIA allows `aria-invalid` on a radio group, but not on a plain group.
  const aria =
    kind === 'radio' ? { role: 'radiogroup', ...getAriaAttributes(captions) } : { 'aria-describedby': describedBy }

  return make('fieldset', { ...wrapper, id, tabindex: -1, ...aria }, [
    make('legend', labelAttributes([formStyles.label, 'mb-1.5']), label),
    make('div', { class: 'grid gap-1' }, controlRenderers[kind](control)),
    notes,
    shownMarker,
  ])
}

function createControlSpec(
  state: FormState,
  schema: FieldSchema,
  kind: ControlKind,
  props: Partial<FieldProps>,
): ControlSpec & { notes: Child } {
  const {
    name,
    type,
    label,
    hideLabel,
    hint,
    options,
    class: _,
    controlClass,
    children,
    redraws,
    placeholder,
    currency,
    currencyField,
    preview,
    ...otherProps
  } = props
  const { call } = state
  const { attributes, ...value } = resolveFieldValue(state, schema, {
    kind,
    options: resolveOptions(options, schema, call),
    own: otherProps,
  })

  return {
    state,
    schema,
    ...value,
    classes: controlClass,
    money: { currency, currencyField },
    preview,
    attributes: {
      id: getFieldId(state, schema.path),
      name: toFieldName(schema.path),
      'data-redraws': redraws,
      required: mustBeFilled(schema, kind),
      ...(placeholder && { placeholder: translate(placeholder, call) }),
      ...attributes,
      ...otherProps,
    },
  }
}

/** Whether a control gets `required`. An unchecked checkbox and an empty list both count as valid answers. */
function mustBeFilled(schema: FieldSchema, kind: ControlKind): boolean {
  if (getItemSchema(schema)) return isRequired(schema) && Boolean((schema.members[0] as ArrayShape).minLength)
  return isRequired(schema) && !(kind === 'checkbox' && defaultsToFalse(schema.members))
}

function getAriaAttributes({ describedBy, isInvalid }: FieldCaptions): Props {
  return { 'aria-describedby': describedBy, 'aria-invalid': isInvalid || undefined }
}
