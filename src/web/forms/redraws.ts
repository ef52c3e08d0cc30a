import { translate } from '../../server/core/call/i18n.ts'
import { reservedFields } from '../browser/protocol.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { applyDerivedValue } from './derived-values.ts'
import { renderField } from './field.ts'
import type { FieldSchema } from './field-schema.ts'
import type { FieldProps } from './field-types.ts'
import type { FormState } from './form-state.ts'
import { formStyles } from './styles.ts'

/** Renders a field that the app placed, and handles its props `redraws` and `value`. */
export function renderPlacedField(state: FormState, schema: FieldSchema, props: FieldProps): Child {
  const { value: _, ...otherProps } = props
  const marker = 'value' in props && applyDerivedValue(state, schema, props)

  state.isReactive ||= Boolean(props.redraws)
  state.placed.push(otherProps)
  return [renderField(state, schema, otherProps), marker]
}

/**
 * Renders what a form needs for redraws. This goes at the end of the form, so that the fields have been rendered, and
 * so that the Enter key does not press the button.
 */
export function renderRedrawControls(state: FormState, writeSource: (() => string) | undefined): Child {
  return new Dynamic((writer) => {
    if (!state.isReactive || !writeSource) return undefined

    const button = { type: 'submit', name: reservedFields.redraw, value: 'true', formnovalidate: true }
    writer.requireScript('form-redraws')
    return [
      make('input', { type: 'hidden', name: reservedFields.source, value: writeSource() }),
      !state.isRedraw &&
        make(
          'button',
          { ...button, class: [formStyles.minor, 'not-noscript:hidden'] },
          translate('Update', state.call),
        ),
    ]
  })
}
