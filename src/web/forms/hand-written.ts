// Support for plain `<input>`, `<select>` and `<textarea>` elements that the app writes inside a `<Form>`.

import { splitName } from '../../contract/codec/field-names.ts'
import { getInputType } from '../../server/core/input/sent-fields.ts'
import { findIssueTarget } from '../browser/form-issues.ts'
import { type Child, Dynamic, Markup, type Props } from '../html/node.ts'
import { toControlTexts, toInstant } from './control-values.ts'
import { isSecret } from './field-kinds.ts'
import { type FieldSchema, findSchema, toFieldName } from './field-schema.ts'
import type { FieldType } from './field-types.ts'
import { type FormState, getFieldId, getInitialValue, getSubmittedTexts } from './form-state.ts'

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

/** Puts the form's `values` in each control that has no value of its own. */
export function fillHandWritten(fields: Child, state: FormState): Child {
  if (state.values === undefined) return fields

  return mapControls(fields, state, (element, name) => {
    const schema = findSchema(state.root, name)
    const value = schema && getInitialValue(state, schema)
    if (!schema || value === undefined || hasOwnValue(element)) return element

    const { tag, props } = element
    const kind = chooseDateKind(props)
    const texts = toHandWrittenTexts(value, props, schema, state)

    return new Markup(tag, {
      ...props,
      ...getValueProps(texts, tag as string, props, schema.path),
      'data-filled': true,
      'data-instant': kind === 'datetime' && !state.submittedFields ? toInstant(value) : undefined,
    })
  })
}

/** Returns how a control shows a `Date`, by its `type` attribute. */
function chooseDateKind({ type }: Props): 'datetime' | 'date' | 'text' {
  if (type === 'datetime-local') return 'datetime'
  return type === 'date' ? 'date' : 'text'
}

function toHandWrittenTexts(value: unknown, props: Props, schema: FieldSchema, { call }: FormState): string[] {
  // A checkbox without a `value` attribute has the value `on`.
  if (props.type === 'checkbox' && props.value === undefined && value === true) return ['on']
  // Number and range inputs take a number in JavaScript notation, whatever the locale is.
  if ((props.type === 'number' || props.type === 'range') && typeof value === 'number') return [String(value)]
  return toControlTexts(value, chooseDateKind(props), schema, call)
}

function hasOwnValue({ tag, props }: Markup): boolean {
  if (props.type === 'checkbox' || props.type === 'radio') return props.checked !== undefined
  return tag === 'select' ? hasSelectedOption(props.children) : (props.value ?? props.children) !== undefined
}

function hasSelectedOption(child: unknown): boolean {
  if (Array.isArray(child)) return child.some(hasSelectedOption)
  return child instanceof Markup && (Boolean(child.props.selected) || hasSelectedOption(child.props.children))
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

  const markSelected = ({ props }: Markup): Markup => {
    const text = String(props.value ?? [props.children].flat().join(''))
    return new Markup('option', { ...props, selected: texts.includes(text) })
  }
  return { children: mapElements(children as Child, (each) => (each.tag === 'option' ? markSelected(each) : each)) }
}

/**
 * Returns a copy of a tree with `change` applied to each element, including the elements that components return later.
 */
function mapElements(child: Child, change: (element: Markup) => Markup): Child {
  const mapInside = (inner: unknown): Child => mapElements(inner as Child, change)

  if (child instanceof Promise) return child.then(mapInside) as Child
  if (child instanceof Dynamic) return new Dynamic((writer) => mapInside(child['~write'](writer)))
  if (!(child instanceof Markup))
    return typeof child === 'object' && child && Symbol.iterator in child ? Array.from(child, mapInside) : child

  const { tag, props } = child
  if (typeof tag === 'function')
    return new Markup((componentProps: never, ctx: never) => mapInside(tag(componentProps, ctx)), props)
  return change(
    props.children === undefined ? child : new Markup(tag, { ...props, children: mapInside(props.children) }),
  )
}
