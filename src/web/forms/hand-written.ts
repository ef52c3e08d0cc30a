// Support for plain `<input>`, `<select>` and `<textarea>` elements that the app writes inside a `<Form>`.

import { splitName } from '../../contract/codec/field-names.ts'
import { getInputType } from '../../server/core/input/sent-fields.ts'
import { findIssueTarget } from '../browser/form-issues.ts'
import { type Child, Markup, type Props } from '../html/node.ts'
import { isSecret } from './field-kinds.ts'
import { findSchema, toFieldName } from './field-schema.ts'
import type { FieldType } from './field-types.ts'
import { type FormState, getFieldId, getSubmittedTexts } from './form-state.ts'
import { getOptionText, mapElements } from './map-elements.ts'

/**
 * Puts the submitted values back into hand-written controls, and records those controls in the form's state. With
 * JavaScript the browser keeps the values itself, but without JavaScript the server must restore them.
 */
export function restoreHandWritten(fields: Child, state: FormState): Child {
  return mapControls(fields, state, (element, name) => {
    const { type } = element.props
    const keepsType = type === 'hidden' || type === 'password'
    if (findSchema(state.root, name) && !state.placed.some((each) => each.name === name))
      state.placed.push({ name, ...(keepsType && { type: type as FieldType }) })
    return type === 'hidden' ? element : restoreControl(element, splitName(name, getInputType(state.endpoint)), state)
  })
}

/** Applies `change` to each named control that was not rendered by `Field`. */
function mapControls(fields: Child, state: FormState, change: (element: Markup, name: string) => Markup): Child {
  return mapElements(fields, (element) => {
    const { name, id, type } = element.props
    if (!/^(input|select|textarea)$/.test(element.tag as string) || typeof name !== 'string') return element
    // A control can name another form as its owner, as a table's search field does.
    if ((element.props.form ?? state.id) !== state.id) return element

    const belongsToField = typeof id === 'string' && id.startsWith(`${state.id}.`)
    return belongsToField || /^(submit|button|image|reset)$/.test(type as string) ? element : change(element, name)
  })
}

function restoreControl({ tag, props }: Markup, path: string[], state: FormState): Markup {
  const name = toFieldName(path)
  const isFirst = !state.renderedFields.has(name)
  const field = { name, label: undefined, id: (props.id as string | undefined) ?? getFieldId(state, path) }
  if (isFirst) state.renderedFields.set(name, field)

  const texts = props.disabled ? undefined : getSubmittedTexts(state, path)
  const isInvalid = state.issues.some((issue) => findIssueTarget(issue.name, [field]))
  return new Markup(tag, {
    ...props,
    ...(texts && getValueProps(texts, tag as string, props, path)),
    ...(isFirst && { id: field.id }),
    ...(isInvalid && { 'aria-invalid': true }),
  })
}

/** Returns the props that make a control show `texts`. Secrets and files are never written back. */
function getValueProps(texts: string[], tag: string, { type, value, children }: Props, path: string[]): Props {
  if (type === 'checkbox' || type === 'radio') return { checked: texts.includes(String(value ?? 'on')) }
  if (type === 'password' || type === 'file' || isSecret(path)) return { value: undefined }
  // When several controls share a name, there is no way to tell which text belongs to which control.
  if (tag !== 'select') return texts.length > 1 ? {} : { value: texts[0] ?? '' }

  const markSelected = (option: Markup): Markup =>
    new Markup('option', { ...option.props, selected: texts.includes(getOptionText(option)) })
  return { children: mapElements(children as Child, (each) => (each.tag === 'option' ? markSelected(each) : each)) }
}
